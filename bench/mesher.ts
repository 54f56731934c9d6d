// Times the mesher on a town: a wavy outline on map coordinates, rows of turned buildings, streets and a finer centre.
import { buildMesh } from '../src/mesh/build.ts';
import { signedArea, squaredDistance } from '../src/mesh/geometry.ts';
import type { Mesh, Point, Polygon } from '../src/mesh/mesh.ts';
import { estimateTriangles, type MeshPlan, meshOutline } from '../src/mesh/mesher/index.ts';
import { type BenchFlags, markdownTable, runBench } from './support/index.ts';

const [EAST, NORTH] = [382_000, 6_354_000];
const BLOCKS = 50;
const BLOCK_SIZE = 30;

function ring([x, y]: Point, corners: number, radius: (angle: number) => number, turn: number = 0): Polygon {
  const angles = Array.from({ length: corners }, (_, i) => turn + (2 * Math.PI * i) / corners);
  return {
    rings: [Float64Array.from(angles.flatMap((a) => [x + radius(a) * Math.cos(a), y + radius(a) * Math.sin(a)]))],
  };
}

function town(maxArea: number): MeshPlan {
  const at = (column: number, row: number): Point => [
    EAST + BLOCK_SIZE * (column - BLOCKS / 2),
    NORTH + BLOCK_SIZE * (row - BLOCKS / 2),
  ];
  return {
    outline: [ring([EAST, NORTH], 2000, (angle) => 1200 + 80 * Math.sin(9 * angle))],
    holes: Array.from({ length: BLOCKS ** 2 }, (_, i) => ring(at(i % BLOCKS, Math.floor(i / BLOCKS)), 4, () => 9, i)),
    breaklines: Array.from({ length: BLOCKS }, (_, i) => [at(0, i + 0.5), at(BLOCKS, i + 0.5)]),
    regions: [{ polygon: ring([EAST, NORTH], 40, () => 400), maxArea: maxArea / 3 }],
    maxArea,
  };
}

function worstShapes({ points, triangles }: Mesh): { smallestAngle: number; smallestInradius: number } {
  let [smallestSine, smallestInradius] = [1, Infinity];
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const [a, b, c] = triangles.subarray(corner, corner + 3);
    const sides = [squaredDistance(points, a, b), squaredDistance(points, b, c), squaredDistance(points, c, a)];
    const [short, middle, long] = sides.map(Math.sqrt).sort((p, q) => p - q);
    const twiceArea = 2 * signedArea(points, a, b, c);
    smallestSine = Math.min(smallestSine, twiceArea / (middle * long));
    smallestInradius = Math.min(smallestInradius, twiceArea / (short + middle + long));
  }
  return { smallestAngle: (Math.asin(smallestSine) * 180) / Math.PI, smallestInradius };
}

function mesher({ quick }: BenchFlags): Promise<string> {
  const plan = town(estimateTriangles(town(1)) / (quick ? 5e4 : 1e6));
  const started = performance.now();
  const raw = meshOutline(plan);
  const meshed = performance.now();
  const { mesh } = buildMesh(raw);
  const seconds = [meshed - started, performance.now() - meshed].map((each) => (each / 1000).toFixed(2));
  const { smallestAngle, smallestInradius } = worstShapes(mesh);
  const header = ['triangles', 'meshing (s)', 'connecting (s)', 'smallest angle (degrees)', 'smallest inradius (m)'];
  const row = [mesh.triangles.length / 3, ...seconds, smallestAngle.toFixed(1), smallestInradius.toPrecision(2)];
  return Promise.resolve(markdownTable(header, [row]));
}

await runBench({ page: 'docs/contributing.md', parts: { mesher } });
