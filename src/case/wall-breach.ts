import { makePolygon } from '../formats/index.ts';
import { distance, formatPoint } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Layer } from '../model/field.ts';
import { indexPolygons } from '../model/polygon-index.ts';
import type { Breach, Wall } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import type { Site } from '../structures/site.ts';
import { rounded } from '../support/numbers.ts';
import { checkFloor } from './breach.ts';
import type { Inputs } from './inputs.ts';
import { parseFormula } from './parse-formula.ts';
import type { BreachSpec } from './schema/breach.ts';

/** A floor may lie this share of the breach's height under the ground, which then bounds it. */
const FLOOR_SLACK = 0.02;
/** An embankment's toe is looked for as far out as this many of its heights, and these metres more. */
const [TOE_HEIGHTS, TOE_METRES] = [10, 50];
const TOE_STEPS = 400;

/** The station of a wall's breach, and the crest there. */
export function placeBreach(
  inputs: Inputs,
  key: string,
  spec: BreachSpec,
  wall: Wall,
  site: Site,
): { station: number; top: number } {
  const line = new StationedLine(wall.line);
  const station = line.stationOf(spec.at!);
  const root = site.locate(...line.pointAt(station));
  const knots = wall.edges.find((edge) => edge.knots.at(-1)!.station >= station)?.knots ?? wall.edges.at(-1)!.knots;
  if (root < 0)
    throw inputs.error(`${key}.at`, `the wall at ${formatPoint(line.pointAt(station))} is outside the mesh.`);
  const apart = distance(spec.at!, line.pointAt(station));
  if (apart > Math.max(site.longestSide(root), line.end / 10)) {
    throw inputs.error(`${key}.at`, `it lies ${rounded(apart, 3)} m from the wall's line. Put it on the line.`);
  }
  const profile = new StationedLine(
    knots.map((knot) => [knot.station, 0]),
    knots[0].station,
  );
  const top = profile.valueAt(
    knots.map(({ crest }) => crest),
    station,
  );
  checkFloor(inputs, key, spec, top);
  return { station, top };
}

export function checkWidth(
  inputs: Inputs,
  key: string,
  { station, width }: Breach,
  length: number,
  remedy: string,
): void {
  const excess = width / 2 - Math.min(station, length - station);
  if (excess <= 1e-6 * length) return;
  const problem = `the floor, ${rounded(width, 4)} m wide, reaches ${rounded(excess, 3)} m past the end of its dam`;
  throw inputs.error(key, `${problem}, which is ${rounded(length, 4)} m long. ${remedy}`);
}

/** The lowest ground across the floor, so far from the line. NaN outside the mesh. */
function lowestAcross(site: Site, at: (along: number, out: number) => Point, width: number, out: number): number {
  const heights = Array.from({ length: 17 }, (_, i) => site.heightAt(at((i / 16 - 0.5) * width, out)));
  const inside = heights.filter((height) => !Number.isNaN(height));
  return inside.length > 0 ? Math.min(...inside) : NaN;
}

/**
 * Where the ground stands in a breach's way, it is an embankment: returns the layer that cuts the final breach through
 * it from toe to toe, and lets the wall fill that cut.
 */
export function cutEmbankment(inputs: Inputs, key: string, wall: Wall, site: Site): Layer | undefined {
  const { station, top, bottom, width, sideSlope } = wall.breach!;
  const line = new StationedLine(wall.line);
  const [[x, y], [nx, ny]] = [line.pointAt(station), line.normalAt(station)];
  const at = (along: number, out: number): Point => [x - ny * along + nx * out, y + nx * along + ny * out];
  const floor = bottom + FLOOR_SLACK * (top - bottom);
  if (lowestAcross(site, at, width, 0) <= floor) return undefined;

  const step = (TOE_HEIGHTS * (top - bottom) + TOE_METRES) / TOE_STEPS;
  const [near, far] = [-1, 1].map((way) => {
    const heights = Array.from({ length: TOE_STEPS }, (_, i) => lowestAcross(site, at, width, way * step * i));
    const toe = heights.findIndex((height, i) => height <= bottom || (height <= floor && !(heights[i + 1] < height)));
    if (toe >= 0) return way * step * (toe + 1);
    const lowest = rounded(Math.min(...heights.filter((height) => !Number.isNaN(height))), 6);
    const problem = `${bottom} is below the ground, which on the ${way < 0 ? 'left' : 'right'} of the line falls no lower than ${lowest}`;
    throw inputs.error(`${key}.bottom`, `${problem}. Raise the floor, or move "at".`);
  });
  const half = width / 2 + sideSlope * (top - bottom);
  for (const { knots } of wall.edges) {
    const isCut = knots.map(
      (_, i) =>
        (knots[i + 1] ?? knots[i]).station > station - half && (knots[i - 1] ?? knots[i]).station < station + half,
    );
    knots.forEach((knot, i) => (knot.ground = isCut[i] ? Math.min(knot.ground, bottom) : knot.ground));
  }
  const along = `abs((y - (${y})) * (${nx}) - (x - (${x})) * (${ny}))`;
  const shape = sideSlope > 0 ? `${bottom} + max(0, ${along} - ${width / 2}) / ${sideSlope}` : `${bottom}`;
  const index = indexPolygons([makePolygon([at(-half, near), at(-half, far), at(half, far), at(half, near)])]);
  return {
    cover: { kind: 'polygons', index },
    amount: { kind: 'formula', formula: parseFormula(shape, ['x', 'y']) },
    effect: 'lower',
  };
}
