import {
  between,
  distance,
  formatPoint,
  meetsLine,
  nextCorner,
  pointAt,
  previousCorner,
  turn,
} from '../mesh/geometry.ts';
import { locatePoints } from '../mesh/locate.ts';
import type { Point } from '../mesh/mesh.ts';
import { APART, BANK, FILLED, PARTLY, type Reservoir, UNDER_WATER } from '../model/reservoir.ts';
import type { Wall } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import { InputError } from '../support/errors.ts';
import { sharedArray } from '../support/shared.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { indexOnSide } from '../terrain/lattice.ts';
import { Survey } from '../terrain/survey.ts';

/** The share of its end segments by which a dam is lengthened, so that one drawn to the outline closes it. */
const OVERLAP = 1e-6;

/** Water that spreads over the fine ground, one base triangle at a time. */
class Filling {
  readonly reservoir: Reservoir;
  /** The sides of the dam, 1 and -1, against which it stands. */
  readonly wetSides = new Set<number>();
  private readonly level: number;
  private readonly survey: Survey;
  /** For each base triangle that water is about to enter, the points where it does. */
  private readonly entries = new Map<number, number[]>();

  /** The base sides that a wall closes, each with the side of the dam that it is on, or 0. */
  private readonly walled: Map<number, number>;

  constructor(ground: FineGround, level: number, dam: Float64Array, walled: Map<number, number>) {
    this.walled = walled;
    const { mesh } = ground.model;
    this.reservoir = { mesh, states: sharedArray(Uint8Array, mesh.triangles.length / 3), roles: new Map(), dam };
    this.level = level;
    this.survey = new Survey(ground);
  }

  private positionOf(point: number): Point {
    const { survey } = this;
    const { origin } = this.reservoir.mesh;
    const [i, j] = [survey.stencil.alongI[point], survey.stencil.alongJ[point]];
    return [origin[0] + survey.placeAt(i, j, 0), origin[1] + survey.placeAt(i, j, 1)];
  }

  /** Starts at the nearest point under water that no dam hides from the seed. Returns whether there is one. */
  begin(root: number, seed: Point): boolean {
    const { survey } = this;
    survey.loadRoot(root);
    const [start] = Array.from({ length: survey.stencil.count }, (_, point) => ({ point, at: this.positionOf(point) }))
      .filter(({ point, at }) => survey.barriers[point] < this.level && !meetsLine(this.reservoir.dam, ...seed, ...at))
      .sort((a, b) => distance(a.at, seed) - distance(b.at, seed));
    if (start) this.entries.set(root, [start.point]);
    return start !== undefined;
  }

  spread(): void {
    for (const [root, points] of this.entries) {
      this.entries.delete(root);
      if (this.reservoir.states[root] !== FILLED) this.spreadWithin(root, points);
    }
  }

  private spreadWithin(root: number, waiting: number[]): void {
    const { survey, level, reservoir } = this;
    const { dam } = reservoir;
    survey.loadRoot(root);
    const { count, alongI, alongJ, linkStarts, links, sides } = survey.stencil;
    const n = sides[0].length - 1;
    const before = reservoir.roles.get(root) ?? new Uint8Array((n + 1) * (n + 1));
    const roles = before.slice();
    const slotOf = (point: number): number => n * (alongI[point] + (n + 1) * alongJ[point]);
    const isCut = this.isCut();
    for (let point = waiting.pop(); point !== undefined; point = waiting.pop()) {
      if (roles[slotOf(point)] !== APART) continue;
      roles[slotOf(point)] = survey.barriers[point] < level ? UNDER_WATER : BANK;
      for (let link = linkStarts[point]; survey.barriers[point] < level && link < linkStarts[point + 1]; link++) {
        const path = isCut && ([this.positionOf(point), this.positionOf(links[link])] as const);
        if (path && meetsLine(dam, ...path[0], ...path[1])) this.wetSides.add(sideOfDam(dam, ...path));
        else waiting.push(links[link]);
      }
    }
    sides.forEach((points, side) =>
      points.forEach((point, t) => {
        if (roles[slotOf(point)] !== before[slotOf(point)]) this.passOn(root, side, t / n, roles[slotOf(point)]);
      }),
    );
    let isFilled = !isCut;
    for (let point = 0; isFilled && point < count; point++) {
      isFilled = roles[slotOf(point)] === UNDER_WATER || survey.heights[point] >= level;
    }
    reservoir.states[root] = isFilled ? FILLED : PARTLY;
    if (isFilled) reservoir.roles.delete(root);
    else reservoir.roles.set(root, roles);
  }

  /** Whether the dam touches the surveyed triangle. */
  private isCut(): boolean {
    const { dam } = this.reservoir;
    const corners = this.survey.stencil.sides.map(([start]) => this.positionOf(start));
    const edges = corners.map((from, k) => [...from, ...corners[(k + 1) % 3]] as const);
    return edges.some((edge) => meetsLine(dam, ...edge)) || edges.every((edge) => turn(...edge, dam[0], dam[1]) > 0);
  }

  /** Lets the triangle beyond a side know of a point on it. A bank is passed on only where the ground itself is one. */
  private passOn(root: number, side: number, along: number, role: number): void {
    const { survey, entries } = this;
    const { neighbours, triangles } = this.reservoir.mesh;
    const other = neighbours[3 * root + side];
    const face = this.walled.get(4 * root + side);
    if (face !== undefined && role === UNDER_WATER) this.wetSides.add(face);
    if (other < 0 || face !== undefined) return;
    const isPeriodic =
      triangles[nextCorner(3 * root + side)] !== triangles[previousCorner(3 * (other >> 2) + (other & 3))];
    const points = survey.stencil.sides[side];
    if (isPeriodic || (role === BANK && survey.heights[points[along * (points.length - 1)]] < this.level)) return;
    const n = 1 << survey.ground.depthOf(other >> 2);
    if (!Number.isInteger(along * n)) return;
    if (!entries.has(other >> 2)) entries.set(other >> 2, []);
    entries.get(other >> 2)!.push(indexOnSide(n, other & 3, n - along * n));
  }
}

/** Whether a dam is drawn along a wall, to a hundredth of its length. */
function followsWall(dam: Point[], wall: Wall): boolean {
  const line = new StationedLine(wall.line);
  return dam.length > 0 && dam.every((point) => line.distanceTo(point) <= line.end / 100);
}

/** The dam's own wall stops the water whatever its crest, and the others where they are high enough. */
function walledSides(walls: Wall[], dam: Wall | undefined, level: number): Map<number, number> {
  const walled = new Map<number, number>();
  for (const wall of walls) {
    for (const { left, right, knots } of wall.edges) {
      if (wall === dam) walled.set(left, 1).set(right, -1);
      else if (knots.every(({ crest }) => crest >= level)) walled.set(left, 0).set(right, 0);
    }
  }
  return walled;
}

/** The fine ground under `level` that water reaches from `seed` without crossing the dam or a wall. */
export function fillReservoir(
  ground: FineGround,
  seed: Point,
  level: number,
  damLine: Point[],
  walls: Wall[] = [],
): Reservoir {
  const { mesh } = ground.model;
  const [root] = locatePoints(mesh, [seed]);
  if (root < 0) throw new InputError(`the point ${formatPoint(seed)} is outside the mesh.`);
  const height = ground.trueHeight(root, seed[0] - mesh.origin[0], seed[1] - mesh.origin[1]);
  if (height >= level) {
    throw new InputError(
      `the ground at ${formatPoint(seed)} is at ${Number(height.toPrecision(6))}, not under the level ${level}. ` +
        'Move the point into the reservoir.',
    );
  }
  const wall = walls.find((each) => followsWall(damLine, each));
  const dam = Float64Array.from(wall ? [] : lengthened(damLine).flat());
  const filling = new Filling(ground, level, dam, walledSides(walls, wall, level));
  if (!filling.begin(root, seed)) {
    throw new InputError(`${formatPoint(seed)} is too near the dam or the shore. Move it into open water.`);
  }
  filling.spread();
  if (filling.wetSides.has(1) && filling.wetSides.has(-1)) {
    const ends = `${formatPoint(damLine[0])} and ${formatPoint(damLine.at(-1)!)}`;
    throw new InputError(
      `at level ${level} the water gets round the dam. Lengthen its line, which ends at ${ends}, ` +
        'into higher ground or out of the mesh, and across any low saddle.',
    );
  }
  return filling.reservoir;
}

function lengthened(line: Point[]): Point[] {
  if (line.length === 0) return line;
  return [between(line[0], line[1], -OVERLAP), ...line.slice(1, -1), between(line.at(-1)!, line.at(-2)!, -OVERLAP)];
}

/** The side, 1 or -1, from which a path meets the dam; 0 if it crosses both ways. */
function sideOfDam(dam: Float64Array, from: Point, to: Point): number {
  const sides = new Set<number>();
  for (let i = 0; i + 4 <= dam.length; i += 2) {
    if (!meetsLine(dam.subarray(i, i + 4), ...from, ...to)) continue;
    sides.add(turn(...pointAt(dam, i / 2), ...pointAt(dam, i / 2 + 1), ...from));
  }
  return sides.size === 1 ? [...sides][0] : 0;
}
