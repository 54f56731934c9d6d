import Flatbush from 'flatbush';
import { boundsOf, signedArea, type Triangles } from '../figures/triangles.ts';

/** Directed sides between numbered points. A side and its reverse cancel. */
class Sides {
  readonly targets: Map<number, number[]> = new Map();

  add(from: number, to: number): void {
    const reverse = this.targets.get(to);
    const position = reverse?.indexOf(from) ?? -1;
    if (reverse && position >= 0) {
      reverse.splice(position, 1);
      if (reverse.length === 0) this.targets.delete(to);
    } else if (from !== to) {
      this.targets.set(from, [...(this.targets.get(from) ?? []), to]);
    }
  }
}

/** Joins points that coincide and cuts sides at the points that lie on them, as where fine cells meet a coarse one. */
function conform(sides: Sides, points: ArrayLike<number>): Sides {
  const { left, bottom, right, top } = boundsOf(points);
  const tolerance = 64 * Number.EPSILON * Math.max(-left, -bottom, right, top);
  const used = [...sides.targets.keys()];
  const index = new Flatbush(used.length);
  for (const point of used) index.add(points[2 * point], points[2 * point + 1]);
  index.finish();
  const within = (a: number, b: number): number[] => {
    const box = boundsOf([points[2 * a], points[2 * a + 1], points[2 * b], points[2 * b + 1]]);
    const found = index.search(
      box.left - tolerance,
      box.bottom - tolerance,
      box.right + tolerance,
      box.top + tolerance,
    );
    return found.map((i) => used[i]);
  };
  const joined = new Map(used.map((point) => [point, Math.min(...within(point, point))]));

  const conforming = new Sides();
  for (const [from, targets] of sides.targets) {
    for (const to of targets) {
      const [dx, dy] = [points[2 * to] - points[2 * from], points[2 * to + 1] - points[2 * from + 1]];
      const stops = within(from, to)
        .map((point) => {
          const [x, y] = [points[2 * point] - points[2 * from], points[2 * point + 1] - points[2 * from + 1]];
          return { point: joined.get(point) as number, along: x * dx + y * dy, across: x * dy - y * dx };
        })
        .filter(({ across }) => Math.abs(across) <= tolerance * Math.hypot(dx, dy))
        .sort((a, b) => a.along - b.along);
      for (let i = 1; i < stops.length; i++) conforming.add(stops[i - 1].point, stops[i].point);
    }
  }
  return conforming;
}

/** For each point on the boundary of the chosen triangles, the points that follow it, with the inside on the left. */
export function boundarySides(mesh: Triangles, isInside: (cell: number) => boolean): Map<number, number[]> {
  const { points, triangles } = mesh;
  const sides = new Sides();
  for (let cell = 0; 3 * cell < triangles.length; cell++) {
    if (!isInside(cell)) continue;
    const turn = signedArea(mesh, cell) > 0 ? 1 : 2;
    for (let k = 0; k < 3; k++) sides.add(triangles[3 * cell + k], triangles[3 * cell + ((k + turn) % 3)]);
  }
  return sides.targets.size === 0 ? sides.targets : conform(sides, points).targets;
}
