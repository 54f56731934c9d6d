import { sharedArray } from '../support/shared.ts';
import { MeshFaults } from './faults.ts';
import { type Box, emptyBox, include, localOrigin, nextCorner, previousCorner, signedArea } from './geometry.ts';
import { curveThrough, sortByKey } from './hilbert-order.ts';
import type { Mesh, Point, RawMesh } from './mesh.ts';
import { connectSides } from './neighbours.ts';
import { describeOutline, joinPeriodic, type OutlineEdge } from './outline.ts';
import { edgesAlong, endsAlong } from './stretch.ts';

export type { OutlineEdge };

export interface BuildOptions {
  /** What messages call the mesh, such as its file's name. */
  source?: string;
  /** Whether to keep a triangle of the raw mesh. Edges that this lays bare join the outline. */
  keep?: (triangle: number) => boolean;
  /** More named boundaries: the stretches of the outline along lines drawn in world coordinates. */
  stretches?: ReadonlyMap<string, readonly Point[]>;
  /** Those stretches that also take the edges which they cover by less than half, unless another stretch has them. */
  inlets?: ReadonlySet<string>;
  /** Pairs of opposite boundaries to join. */
  periodic?: readonly (readonly [string, string])[];
  /** An edge that is not periodic gets the index of its first name that is in this map, or else 0. */
  boundaryIndex?: ReadonlyMap<string, number>;
}

export interface BuiltMesh {
  mesh: Mesh;
  /** The raw mesh's index of each point. */
  sourcePoints: Int32Array;
  /** The raw mesh's index of each triangle. */
  sourceTriangles: Int32Array;
  /** Every edge of the outline, periodic ones too. */
  outline: OutlineEdge[];
}

/** Checks, orders and connects a raw mesh, in time and memory that are linear in its size. */
export function buildMesh(raw: RawMesh, options: BuildOptions = {}): BuiltMesh {
  const faults = new MeshFaults(raw, options.source ?? 'mesh');
  const { sourceTriangles, box } = selectTriangles(raw, options.keep, faults);
  const neighbours = sharedArray(Int32Array, 3 * sourceTriangles.length);
  sortByKey(sourceTriangles, placeOnCurve(raw, box), neighbours);

  const { triangles, sourcePoints } = renumber(raw, sourceTriangles);
  const origin = localOrigin(box);
  const points = sharedArray(Float64Array, 2 * sourcePoints.length);
  for (let point = 0; point < sourcePoints.length; point++) {
    points[2 * point] = raw.points[2 * sourcePoints[point]] - origin[0];
    points[2 * point + 1] = raw.points[2 * sourcePoints[point] + 1] - origin[1];
  }

  const rawPointAt = (corner: number): number => sourcePoints[triangles[corner]];
  const outlineSides = connectSides(triangles, sourcePoints.length, neighbours, (sides) =>
    faults.badEdge(
      sides.map((side) => sourceTriangles[Math.floor(side / 3)]),
      rawPointAt(nextCorner(sides[0])),
      rawPointAt(previousCorner(sides[0])),
    ),
  );
  const outline = describeOutline(raw, outlineSides, rawPointAt);
  nameStretches(outline, options);
  for (const names of options.periodic ?? []) joinPeriodic(outline, names, neighbours, faults);
  for (const edge of outline) {
    if (neighbours[edge.side] < 0) neighbours[edge.side] = -1 - boundaryOf(edge, options);
  }
  return { mesh: { origin, points, triangles, neighbours }, sourcePoints, sourceTriangles, outline };
}

function nameStretches(outline: OutlineEdge[], { stretches = new Map(), inlets }: BuildOptions): void {
  const drawn = [...stretches].map(([name, line]) => ({ name, line, edges: edgesAlong(outline, line) }));
  for (const { name, edges } of drawn) for (const edge of edges) edge.names.unshift(name);
  for (const { name, line, edges } of drawn.filter((stretch) => inlets?.has(stretch.name))) {
    for (const { names } of endsAlong(outline, edges, line).keys()) if (!stretches.has(names[0])) names.unshift(name);
  }
}

function selectTriangles(
  { points, triangles }: RawMesh,
  keep: BuildOptions['keep'],
  faults: MeshFaults,
): { sourceTriangles: Int32Array; box: Box } {
  const kept = new Int32Array(Math.floor(triangles.length / 3));
  if (kept.length === 0) throw faults.error('the mesh has no triangles. Export its surface elements too.');
  const box = emptyBox();
  let count = 0;
  for (let triangle = 0; triangle < kept.length; triangle++) {
    faults.checkCorners(triangle);
    if (keep && !keep(triangle)) continue;
    faults.checkArea(triangle);
    kept[count++] = triangle;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      include(box, points[2 * triangles[corner]], points[2 * triangles[corner] + 1]);
    }
  }
  if (count === 0) throw faults.error('every cell was left out. Check that the mesh and the terrain overlap.');
  return { sourceTriangles: kept.subarray(0, count), box };
}

/** A triangle stands at the centre of its bounding box, which keeps the two halves of a grid square together. */
function placeOnCurve({ points, triangles }: RawMesh, box: Box): (triangle: number) => number {
  const curve = curveThrough(box);
  const middle = (a: number, b: number, c: number): number => (Math.min(a, b, c) + Math.max(a, b, c)) / 2;
  return (triangle) => {
    const a = 2 * triangles[3 * triangle];
    const b = 2 * triangles[3 * triangle + 1];
    const c = 2 * triangles[3 * triangle + 2];
    return curve(middle(points[a], points[b], points[c]), middle(points[a + 1], points[b + 1], points[c + 1]));
  };
}

/** Turns the triangles counter-clockwise, and numbers the points in the order of their first use. */
function renumber(raw: RawMesh, sourceTriangles: Int32Array): { triangles: Int32Array; sourcePoints: Int32Array } {
  const triangles = sharedArray(Int32Array, 3 * sourceTriangles.length);
  const numbers = new Int32Array(raw.points.length / 2).fill(-1);
  const sourcePoints = new Int32Array(numbers.length);
  let count = 0;
  const numberOf = (point: number): number => {
    if (numbers[point] < 0) {
      sourcePoints[count] = point;
      numbers[point] = count++;
    }
    return numbers[point];
  };
  for (let triangle = 0; triangle < sourceTriangles.length; triangle++) {
    const a = raw.triangles[3 * sourceTriangles[triangle]];
    const b = raw.triangles[3 * sourceTriangles[triangle] + 1];
    const c = raw.triangles[3 * sourceTriangles[triangle] + 2];
    const isClockwise = signedArea(raw.points, a, b, c) < 0;
    triangles[3 * triangle] = numberOf(a);
    triangles[3 * triangle + 1] = numberOf(isClockwise ? c : b);
    triangles[3 * triangle + 2] = numberOf(isClockwise ? b : c);
  }
  return { triangles, sourcePoints: sourcePoints.subarray(0, count) };
}

function boundaryOf(edge: OutlineEdge, { boundaryIndex }: BuildOptions): number {
  return edge.names.map((name) => boundaryIndex?.get(name)).find((index) => index !== undefined) ?? 0;
}
