import { distance, nextCorner, previousCorner } from '../mesh/geometry.ts';
import { type Locator, createLocator } from '../mesh/locate.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import type { FineGround } from '../terrain/fine-ground.ts';

/** The base mesh and its ground, in world coordinates, for placing structures. */
export class Site {
  readonly mesh: Mesh;
  readonly ground: FineGround;
  readonly locate: Locator;

  constructor(ground: FineGround) {
    this.mesh = ground.model.mesh;
    this.ground = ground;
    this.locate = createLocator(this.mesh);
  }

  /** NaN outside the mesh. */
  heightAt([x, y]: Point, root: number = this.locate(x, y)): number {
    return root < 0 ? NaN : this.ground.trueHeight(root, x - this.mesh.origin[0], y - this.mesh.origin[1]);
  }

  cornersOf(triangle: number): [Point, Point, Point] {
    const { origin, points, triangles } = this.mesh;
    const corner = (k: number): Point => {
      const at = 2 * triangles[3 * triangle + k];
      return [origin[0] + points[at], origin[1] + points[at + 1]];
    };
    return [corner(0), corner(1), corner(2)];
  }

  /** Of the side `4 * triangle + k`, with the triangle on the left. */
  endsOf(side: number): [Point, Point] {
    const corners = this.cornersOf(side >> 2);
    return [corners[((side & 3) + 1) % 3], corners[((side & 3) + 2) % 3]];
  }

  longestSide(triangle: number): number {
    return Math.max(...[0, 1, 2].map((k) => distance(...this.endsOf(4 * triangle + k))));
  }

  /** The side that a side meets, or -1 on the outline and at a periodic join. */
  across(side: number): number {
    const { neighbours, triangles } = this.mesh;
    const index = (each: number): number => 3 * (each >> 2) + (each & 3);
    const other = neighbours[index(side)];
    return other >= 0 && triangles[nextCorner(index(side))] === triangles[previousCorner(index(other))] ? other : -1;
  }
}
