import { linesByTriangle } from '../mesh/clip.ts';
import { distance } from '../mesh/geometry.ts';
import { findHoles } from '../mesh/holes.ts';
import { locatePoints } from '../mesh/locate.ts';
import type { Point, Polygon } from '../mesh/mesh.ts';
import { nudgeLines } from '../mesh/nudge.ts';
import type { Series, Source } from '../model/model.ts';
import { rounded } from '../support/numbers.ts';
import type { Domain } from './domain.ts';
import type { Inputs } from './inputs.ts';
import { overlapsMesh } from './overlap.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolveSeries, warnOfHeldEnds } from './series.ts';
import { resolveLines, resolvePolygons } from './shapes.ts';

const OUTSIDE = 'it lies outside the mesh. Check its coordinates and their units.';
/** A point is a square that reaches this share of the mesh's extent around it. */
const POINT_REACH = 1e-7;
/** Holes may lose this share of the rain in silence. */
const MOST_LOST_RAIN = 0.005;

export async function resolveSource(
  inputs: Inputs,
  key: string,
  spec: CompleteCase['sources'][number],
  domain: Domain,
): Promise<Source> {
  const place = await resolvePlace(inputs, key, spec, domain);
  const discharge = await resolveSeries(inputs, `${key}.discharge`, spec.discharge, 'discharge');
  warnOfHeldEnds(inputs, `${key}.discharge`, discharge);
  return { ...place, discharge };
}

async function resolvePlace(
  inputs: Inputs,
  key: string,
  { point, line, polygon }: CompleteCase['sources'][number],
  domain: Domain,
): Promise<{ polygon: Polygon } | { lines: Point[][] }> {
  const { mesh, extent } = domain;
  if (point) {
    if (locatePoints(mesh, [point])[0] < 0) throw inputs.error(`${key}.point`, OUTSIDE);
    const [x, y] = point;
    const reach = POINT_REACH * Math.max(extent[2] - extent[0], extent[3] - extent[1]);
    const [left, bottom, right, top] = [x - reach, y - reach, x + reach, y + reach];
    return { polygon: { rings: [Float64Array.of(left, bottom, right, bottom, right, top, left, top)] } };
  }
  if (line) {
    const lines = (await resolveLines(inputs, `${key}.line`, line)).map((feature) => feature.line);
    const nudged = nudgeLines(mesh, lines).map(({ points }) => points);
    if (linesByTriangle(mesh, nudged).size === 0) throw inputs.error(`${key}.line`, OUTSIDE);
    return { lines };
  }
  const polygons = await resolvePolygons(inputs, `${key}.polygon`, polygon!);
  if (!overlapsMesh(domain, polygons)) throw inputs.error(`${key}.polygon`, OUTSIDE);
  return { polygon: { rings: polygons.flatMap(({ rings }) => rings) } };
}

/** The source, if the case asks for one, that brings the rain on each hole to the cells around it. */
export function resolveRoofRain(
  inputs: Inputs,
  choice: CompleteCase['roofRain'],
  rain: Series,
  { outline }: Domain,
): Source[] {
  if (choice === 'lost') return [];
  const { meshArea, holes } = findHoles(outline);
  const roofs = holes.reduce((sum, { area }) => sum + area, 0);
  if (choice === undefined && roofs > MOST_LOST_RAIN * (roofs + meshArea)) {
    inputs.warn(
      'rain',
      `holes in the mesh get none, so ${rounded((100 * roofs) / (roofs + meshArea), 2)}% of it is lost. ` +
        'Set "roofRain: edges" to send it to their edges, or "roofRain: lost" if it drains away.',
    );
  }
  if (choice === undefined || holes.length === 0) return [];
  const eaves = new Map<number, number>();
  for (const { edges, area, perimeter } of holes) {
    for (const { side, from, to } of edges) eaves.set(side, ((area / roofs) * distance(from, to)) / perimeter);
  }
  return [{ eaves, discharge: { times: rain.times, values: rain.values.map((rate) => rate * roofs) } }];
}
