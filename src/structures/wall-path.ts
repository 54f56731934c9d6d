// Puts a wall on the base mesh's edges between triangles whose centroids lie on opposite sides of its line.
// Refinement never moves those edges, and each stands for its own stretch of the line.
import Flatbush from 'flatbush';
import { MOST_PIECES } from '../kernel/structure-layout.ts';
import { clipSegment, cross } from '../mesh/clip.ts';
import { between, boxOf, centreOf, distance, samePoint } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { WallEdge } from '../model/structures.ts';
import { StationedLine } from './line.ts';
import type { Site } from './site.ts';

type Knot = WallEdge['knots'][number];

/** The crest at a station, over this ground. */
export type Crest = (station: number, ground: number) => number;

/** An edge that runs square to the line still gets this share of its length, to tell when the wall is covered. */
const LEAST_SHARE = 1e-3;
const [FEWEST_STEPS, MOST_STEPS] = [4, 16];

/** An end that is tied into high ground runs on for two cells, since the edges may stop short of it. */
function tiedIn(site: Site, line: StationedLine, crest: Crest): StationedLine {
  if (samePoint(line.points[0], line.points.at(-1)!)) return line;
  const [before, after] = [-1, 1].map((way) => {
    const end = way < 0 ? 0 : line.end;
    const root = site.locate(...line.pointAt(end));
    if (root < 0) return 0;
    const [size, ground] = [site.longestSide(root), site.heightAt(line.pointAt(end))];
    const top = Math.max(ground, crest(end, ground));
    const isHigh = (offset: number): boolean => site.heightAt(line.pointAt(end + way * offset * size)) >= top;
    return (isHigh(0) && !isHigh(-1)) || isHigh(0.5) ? 2 * size : 0;
  });
  const points = [line.pointAt(-before), ...line.points.slice(1, -1), line.pointAt(line.end + after)];
  return new StationedLine(points, -before);
}

/** The base triangles near each segment of a line: those whose bounds, and their neighbours' centroids, meet its own. */
function* nearSegments(site: Site, { points }: StationedLine): Generator<[triangle: number, segments: number[]]> {
  const index = new Flatbush(points.length - 1);
  points.slice(1).forEach(([x, y], i) => {
    const [px, py] = points[i];
    index.add(Math.min(x, px), Math.min(y, py), Math.max(x, px), Math.max(y, py));
  });
  index.finish();
  const { origin, triangles, neighbours, points: places } = site.mesh;
  const whole = boxOf(Float64Array.from(points.flat()));
  const box = new Float64Array(4);
  for (let triangle = 0; triangle < triangles.length / 3; triangle++) {
    box.fill(Infinity, 0, 2).fill(-Infinity, 2);
    for (let k = 0; k < 6; k++) {
      const beyond = k < 3 ? -1 : neighbours[3 * triangle + k - 3];
      const point = triangles[beyond < 0 ? 3 * triangle + (k % 3) : 3 * (beyond >> 2) + (beyond & 3)];
      for (let axis = 0; axis < 2; axis++) {
        box[axis] = Math.min(box[axis], origin[axis] + places[2 * point + axis]);
        box[2 + axis] = Math.max(box[2 + axis], origin[axis] + places[2 * point + axis]);
      }
    }
    if (box[0] > whole.maxX || box[1] > whole.maxY || box[2] < whole.minX || box[3] < whole.minY) continue;
    const segments = index.search(box[0], box[1], box[2], box[3]);
    if (segments.length > 0) yield [triangle, segments.sort((a, b) => a - b)];
  }
}

/** The station at which the way between two points crosses the line, with the sign of left to right; if it does. */
function crossingOf(line: StationedLine, segments: number[], from: Point, to: Point): [number, number] | undefined {
  let [station, sign] = [NaN, 0];
  for (const i of segments) {
    const [a, b] = [line.points[i], line.points[i + 1]];
    const [offA, offB] = [cross(from, to, a), cross(from, to, b)];
    const step = Number(cross(a, b, from) > 0) - Number(cross(a, b, to) > 0);
    if (step === 0 || offA > 0 === offB > 0) continue;
    sign += step;
    station = line.stations[i] + (offA / (offA - offB)) * (line.stations[i + 1] - line.stations[i]);
  }
  return sign === 0 ? undefined : [station, sign];
}

function isStraight(a: Knot, b: Knot, c: Knot): boolean {
  const share = (b.station - a.station) / (c.station - a.station);
  return (['crest', 'ground', 'drop'] as const).every(
    (key) => Math.abs(a[key] + share * (c[key] - a[key]) - b[key]) < 1e-6,
  );
}

function knotsOf(site: Site, line: StationedLine, crest: Crest, left: number, from: number, to: number): Knot[] {
  const steps = Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, 2 ** site.ground.depthOf(left >> 2)));
  const margin = 1e-6 * (to - from);
  const bends = line.stations.slice(line.segmentAt(from), line.segmentAt(to) + 1);
  const every = Math.ceil(bends.length / (MOST_PIECES - MOST_STEPS));
  const stations = [
    ...Array.from({ length: steps + 1 }, (_, step) => from + (step / steps) * (to - from)),
    ...bends.filter((station, i) => i % every === 0 && station > from + margin && station < to - margin),
  ].sort((a, b) => a - b);
  const knots: Knot[] = [];
  for (const station of stations) {
    if (station - (knots.at(-1)?.station ?? -Infinity) < margin) continue;
    const onEdge = site.heightAt(between(...site.endsOf(left), (station - from) / (to - from)), left >> 2);
    const onLine = site.heightAt(line.pointAt(station));
    const ground = Number.isNaN(onLine) ? onEdge : onLine;
    const knot = {
      station,
      ground,
      crest: Math.max(ground, crest(station, ground)),
      drop: Math.max(0, ground - onEdge),
    };
    if (knots.length > 1 && isStraight(knots.at(-2)!, knots.at(-1)!, knot)) knots.pop();
    knots.push(knot);
  }
  return knots;
}

interface Crossing {
  station: number;
  left: number;
  right: number;
}

/** How far the line runs on from a station toward another before it ends or leaves the mesh. */
function lastInside(site: Site, line: StationedLine, from: number, toward: number): number {
  const isInside = (station: number): boolean => site.locate(...line.pointAt(station)) >= 0;
  let [inside, outside] = [from, Math.min(line.end, Math.max(line.stations[0], toward))];
  if (isInside(outside)) return outside;
  for (let i = 0; i < 30; i++) {
    if (isInside((inside + outside) / 2)) inside = (inside + outside) / 2;
    else outside = (inside + outside) / 2;
  }
  return inside;
}

/** Each edge stands for the stretch beside it, and the last of a run for what is left of the line there. */
function shareLine(site: Site, line: StationedLine, crest: Crest, crossings: Crossing[]): WallEdge[] {
  const [starts, ends] = [0, 1].map((k) => new Set(crossings.map(({ left }) => String(site.endsOf(left)[k]))));
  let reached = -Infinity;
  return crossings.map(({ station, left, right }, i): WallEdge => {
    const [start, end] = site.endsOf(left);
    const reach = 2 * Math.max(site.longestSide(left >> 2), site.longestSide(right >> 2));
    const stationOf = (point: Point, isJoined: boolean, way: number): number =>
      isJoined
        ? line.stationOf(point, station - reach, station + reach)
        : lastInside(site, line, station, station + way * reach);
    const from = Math.max(reached, stationOf(start, i > 0 && ends.has(String(start)), -1));
    const to = stationOf(end, i < crossings.length - 1 && starts.has(String(end)), 1);
    reached = Math.max(to, from + LEAST_SHARE * distance(start, end));
    const knots = knotsOf(site, line, crest, left, from, reached);
    return { left, right, normal: line.normalAt((from + reached) / 2), knots };
  });
}

export interface WallPath {
  /** In the order of their stations. */
  edges: WallEdge[];
  /** For each base triangle near the line, its segments there, as in `Structures.linesAcross`. */
  linesAcross: Map<number, number[]>;
}

export function traceWall(site: Site, drawn: StationedLine, crest: Crest): WallPath {
  const line = tiedIn(site, drawn, crest);
  const { mesh } = site;
  const crossings: Crossing[] = [];
  const linesAcross = new Map<number, number[]>();
  for (const [triangle, segments] of nearSegments(site, line)) {
    const corners = site.cornersOf(triangle);
    const across = segments.filter((i) => clipSegment(corners, line.points[i], line.points[i + 1]));
    const ends = across.flatMap((i) => [...line.points[i], ...line.points[i + 1]]);
    if (across.length > 0)
      linesAcross.set(
        triangle,
        ends.map((value, i) => value - mesh.origin[i & 1]),
      );
    for (let side = 4 * triangle; side < 4 * triangle + 3; side++) {
      const other = site.across(side);
      const found = other > side && crossingOf(line, segments, centreOf(mesh, triangle), centreOf(mesh, other >> 2));
      if (!found) continue;
      crossings.push({ station: found[0], left: found[1] > 0 ? side : other, right: found[1] > 0 ? other : side });
    }
  }
  return {
    edges: shareLine(
      site,
      line,
      crest,
      crossings.sort((a, b) => a.station - b.station),
    ),
    linesAcross,
  };
}
