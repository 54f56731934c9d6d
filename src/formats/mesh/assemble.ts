import { angleAt, nextCorner, pointAt, previousCorner } from '../../mesh/geometry.ts';
import type { Point, RawMesh } from '../../mesh/mesh.ts';
import type { ReadOptions } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';
import { splitPolygon } from './split-polygon.ts';

export interface MeshOptions extends ReadOptions {
  /** The name of the variable that holds the bed, with a minus sign before it if it holds depths. */
  bedVariable?: string;
  /** The system of the points, in place of what the file says. */
  crs?: string;
  /** Nothing else gives the bed, so a file without one is worth a warning. */
  needsBed?: boolean;
}

export interface MeshFile extends RawMesh {
  format: 'gmsh' | '2dm' | 'selafin' | 'ugrid';
  /** Elements in the file, before they were split into triangles. */
  elementCount: number;
  /** The variable that the bed came from, in formats that have several. */
  bedVariable?: string;
  /** The file gave the heights a unit, and they are in metres. */
  hasHeightUnit?: boolean;
  /** Metres in a unit of the points, where the file states that apart from its system. */
  pointUnit?: number;
  /** The bed of each triangle, where the file gives one per element. `elevations` then holds means at the points. */
  elementElevations?: Float64Array;
}

/** A list of numbers that grows outside the JavaScript heap. */
class NumberList {
  length = 0;
  private store = new Float64Array(1024);

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}

/** Gathers nodes and elements under the file's own numbers, in any order, and makes triangles of them. */
export class MeshAssembler {
  private readonly file: string;
  private readonly nodeIds = new NumberList();
  private readonly points = new NumberList();
  private readonly heights = new NumberList();
  /** For each element: its id, material, bed, number of corners, and the corners. */
  private readonly elements = new NumberList();
  private readonly edges = new Map<string, number[]>();
  private elementCount = 0;
  private triangleCount = 0;

  constructor(file: string) {
    this.file = file;
  }

  addNode(id: number, x: number, y: number, z: number): void {
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < 1e12)) {
      refuse(this.file, `(${x}, ${y}, ${z}) is not a position. Export the mesh again.`, `node ${id}`);
    }
    this.nodeIds.push(id);
    this.points.push(x);
    this.points.push(y);
    this.heights.push(z);
  }

  /** `corners` run around the element. A corner that repeats its neighbour pads a triangle to a quadrilateral. */
  addElement(id: number, corners: readonly number[], material: number = 0, bed: number = NaN): void {
    const distinct = corners.length > 3 ? corners.filter((node, index) => node !== corners.at(index - 1)) : corners;
    if (distinct.length < 3 || distinct.length > limits.elementCorners) {
      const allowed = `An element needs 3 to ${limits.elementCorners}.`;
      refuse(this.file, `it has ${distinct.length} different corners. ${allowed}`, `element ${id}`);
    }
    this.elements.push(id);
    this.elements.push(material);
    this.elements.push(bed);
    this.elements.push(distinct.length);
    for (const node of distinct) this.elements.push(node);
    this.elementCount++;
    this.triangleCount += distinct.length - 2;
  }

  addBoundaryEdge(name: string, from: number, to: number): void {
    if (!this.edges.get(name)?.push(from, to)) this.edges.set(name, [from, to]);
  }

  /** From the file's node numbers to indices; -1 for a number that no node has. */
  private nodeLookup(): (id: number) => number {
    const ids = this.nodeIds.values();
    if (ids.every((id, index) => id === ids[0] + index)) {
      return (id) => (ids[id - ids[0]] === id ? id - ids[0] : -1);
    }
    const order = Int32Array.from(ids.keys()).sort((a, b) => ids[a] - ids[b]);
    const twice = order.find((index, rank) => ids[index] === ids[order[rank + 1]]);
    if (twice !== undefined) refuse(this.file, 'two nodes have this number. Renumber the mesh.', `node ${ids[twice]}`);
    return (id) => {
      let low = 0;
      for (let high = order.length - 1; low < high;) {
        const middle = (low + high) >> 1;
        if (ids[order[middle]] < id) low = middle + 1;
        else high = middle;
      }
      return ids[order[low]] === id ? order[low] : -1;
    };
  }

  private missingNode(id: number, place: string): never {
    return refuse(this.file, `it uses node ${id}, which is not in the file. Is the file cut short?`, place);
  }

  /** `hasHeights` is false when the nodes' heights are placeholders. */
  finish(format: MeshFile['format'], hasHeights: boolean = true): MeshFile {
    if (this.elementCount === 0) refuse(this.file, 'it holds no triangles or other 2D elements. Export a 2D mesh.');
    const lookUp = this.nodeLookup();
    const points = this.points.values().slice();
    const triangles = new Int32Array(3 * this.triangleCount);
    const materials = new Int32Array(this.triangleCount);
    const elementIds = new Int32Array(this.triangleCount);
    const beds = new Float64Array(this.triangleCount);
    const elements = this.elements.values();
    for (let at = 0, triangle = 0; at < elements.length; at += 4 + elements[at + 3]) {
      const id = elements[at];
      const corners: number[] = [];
      for (let corner = 0; corner < elements[at + 3]; corner++) {
        const index = lookUp(elements[at + 4 + corner]);
        corners.push(index < 0 ? this.missingNode(elements[at + 4 + corner], `element ${id}`) : index);
      }
      const pieces = splitPolygon(points, corners);
      if (!pieces) refuse(this.file, 'its sides cross, or it has no area. Put its corners in order.', `element ${id}`);
      triangles.set(pieces, 3 * triangle);
      for (let piece = 2; piece < corners.length; piece++, triangle++) {
        elementIds[triangle] = id;
        materials[triangle] = elements[at + 1];
        beds[triangle] = elements[at + 2];
      }
    }
    const boundaries = new Map<string, Int32Array>();
    for (const [name, ids] of this.edges) {
      const indices = Int32Array.from(ids, lookUp);
      if (indices.includes(-1)) this.missingNode(ids[indices.indexOf(-1)], `boundary "${name}"`);
      boundaries.set(name, indices);
    }
    const mesh: MeshFile = { format, elementCount: this.elementCount, points, triangles, elementIds, boundaries };
    if (materials.some((material) => material !== 0)) mesh.materials = materials;
    const heights = this.heights.values();
    if (heights.every((z) => z === 0) && beds.every(Number.isFinite) && beds.some((z) => z !== 0)) {
      return { ...mesh, elevations: meansAtPoints(mesh, beds), elementElevations: beds };
    }
    return hasHeights ? { ...mesh, elevations: heights.slice() } : mesh;
  }
}

/** Weighted by each triangle's angle at the point, so that the way an element was split does not matter. */
function meansAtPoints({ points, triangles }: RawMesh, values: Float64Array): Float64Array {
  const sums = new Float64Array(points.length / 2);
  const angles = new Float64Array(points.length / 2);
  const positionOf = (corner: number): Point => pointAt(points, triangles[corner]);
  for (let corner = 0; corner < triangles.length; corner++) {
    const angle = angleAt(positionOf(corner), positionOf(nextCorner(corner)), positionOf(previousCorner(corner)));
    sums[triangles[corner]] += angle * values[Math.floor(corner / 3)];
    angles[triangles[corner]] += angle;
  }
  return sums.map((sum, point) => (angles[point] > 0 ? sum / angles[point] : values[0]));
}
