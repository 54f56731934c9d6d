import Delaunator from 'delaunator';
import { createRequire } from 'node:module';
import { boxOf, nextCorner, signedArea } from '../geometry.ts';
import { edgeKey, type Network } from './network.ts';
import { NONE, Triangulation } from './triangulation.ts';

// The package offers its source as its types, and that does not compile under this project's settings.
type Constrainer = new (delaunay: unknown, edges: [number, number][]) => { delaunify(deep: boolean): void };

/** The constrained Delaunay triangulation of those faces of the network that are inside. */
export function triangulate(network: Network, isInside: (x: number, y: number) => boolean): Triangulation {
  const points = framed(Float64Array.from(network.vertices.flat()));
  // With y mirrored, Delaunator's triangles run counter-clockwise.
  const delaunay = new Delaunator(points.map((coordinate, i) => (i % 2 ? -coordinate : coordinate)));
  // Loaded only when needed: Node aborts the process if a thread is ended while it requires an ES module, as this does.
  const Constrainautor = createRequire(import.meta.url)('@kninnug/constrainautor') as Constrainer;
  new Constrainautor(
    delaunay,
    network.segments.map(({ from, to }) => [from, to]),
  ).delaunify(true);

  const corners = Int32Array.from(delaunay.triangles);
  const numbers = new Map(network.segments.map(({ from, to }, segment) => [edgeKey(from, to), segment]));
  const segments = corners.map((from, edge) => numbers.get(edgeKey(from, corners[nextCorner(edge)])) ?? NONE);
  const whole = new Triangulation(points, corners, delaunay.halfedges, segments);
  const kept = facesOf(whole).filter((face) => isInside(...wellInside(whole, face)));
  return subset(whole, kept.flat());
}

/** Adds four far corners, so that no nearly straight run of points lies on the hull, where flat triangles would form. */
function framed(points: Float64Array): Float64Array {
  const { minX, minY, maxX, maxY } = boxOf(points);
  const margin = Math.max(maxX - minX, maxY - minY);
  const [left, bottom, right, top] = [minX - margin, minY - margin, maxX + margin, maxY + margin];
  return Float64Array.from([...points, left, bottom, right, bottom, right, top, left, top]);
}

/** The groups of triangles that no segment divides. */
function facesOf({ triangleCount, twins, segments }: Triangulation): number[][] {
  const faces: number[][] = [];
  const isSeen = new Uint8Array(triangleCount);
  for (let first = 0; first < triangleCount; first++) {
    if (isSeen[first]) continue;
    isSeen[first] = 1;
    const face = [first];
    for (const triangle of face) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const beyond = Math.floor(twins[edge] / 3);
        if (twins[edge] === NONE || segments[edge] !== NONE || isSeen[beyond]) continue;
        isSeen[beyond] = 1;
        face.push(beyond);
      }
    }
    faces.push(face);
  }
  return faces;
}

/** The centroid of the face's largest triangle. */
function wellInside({ points, corners }: Triangulation, face: number[]): [number, number] {
  const area = (t: number): number => signedArea(points, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]);
  const largest = face.reduce((best, triangle) => (area(triangle) > area(best) ? triangle : best));
  const [a, b, c] = corners.subarray(3 * largest, 3 * largest + 3);
  const mean = (axis: number): number => (points[2 * a + axis] + points[2 * b + axis] + points[2 * c + axis]) / 3;
  return [mean(0), mean(1)];
}

function subset(whole: Triangulation, triangles: number[]): Triangulation {
  const edges = Int32Array.from(triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]));
  const renumbered = new Int32Array(whole.corners.length).fill(NONE);
  edges.forEach((edge, number) => (renumbered[edge] = number));
  return new Triangulation(
    whole.points,
    edges.map((edge) => whole.corners[edge]),
    edges.map((edge) => renumbered[whole.twins[edge]]),
    edges.map((edge) => whole.segments[edge]),
  );
}
