import { findHoles } from '../mesh/holes.ts';
import type { Forcing, Series, Source } from '../model/model.ts';
import { checkBoundaries, lowestBed } from './boundary-checks.ts';
import type { Domain } from './domain.ts';
import type { Inputs } from './inputs.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolveSeries, warnOfHeldEnds } from './series.ts';
import { resolveRoofRain, resolveSource } from './sources.ts';

export async function resolveForcing(inputs: Inputs, spec: CompleteCase, domain: Domain): Promise<Forcing> {
  const rain = await resolveRain(inputs, spec.rain);
  const sources: Source[] = [];
  for (const [index, source] of spec.sources.entries()) {
    sources.push(await resolveSource(inputs, `sources.${index}`, source, domain));
  }
  if (rain) sources.push(...resolveRoofRain(inputs, spec.roofRain, rain, domain));
  const forcing = { boundaries: domain.boundaries, rain, sources, watchedSides: defaultWalls(spec, domain) };
  await checkBoundaries(inputs, spec, domain, forcing);
  for (const [index, boundary] of forcing.boundaries.entries()) {
    if (boundary.kind === 'rating') boundary.rating = downToBed(boundary.rating, await lowestBed(domain, index));
  }
  return forcing;
}

/** A table that begins with a discharge would otherwise let that out at any lower level. */
function downToBed(rating: Series, bed: number): Series {
  if (rating.values[0] <= 0 || rating.times[0] <= bed) return rating;
  return { times: Float64Array.of(bed, ...rating.times), values: Float64Array.of(0, ...rating.values) };
}

async function resolveRain(inputs: Inputs, spec: CompleteCase['rain']): Promise<Series | undefined> {
  const rain = await resolveSeries(inputs, 'rain', spec ?? 0, 'rain');
  const row = rain.values.findIndex((value) => value < 0);
  if (row >= 0) {
    const remedy = 'To take water out, use a source with a negative discharge.';
    throw inputs.error('rain', `it is negative at ${rain.times[row]} s. ${remedy}`);
  }
  warnOfHeldEnds(inputs, 'rain', rain);
  return rain.values.some((value) => value > 0) ? rain : undefined;
}

/** Where an outline or a raster ends, the ground goes on. The edge of a rectangle or a mesh file is more often meant. */
function defaultWalls({ mesh: given, boundaries }: CompleteCase, { mesh, outline }: Domain): Int32Array | undefined {
  if (!(given.outline || given.raster) || boundaries.default !== undefined) return undefined;
  const inHoles = new Set(findHoles(outline).holes.flatMap(({ edges }) => edges));
  const walls = outline.filter(
    (edge) => mesh.neighbours[edge.side] === -1 && !edge.names.includes('holes') && !inHoles.has(edge),
  );
  return Int32Array.from(walls, ({ side }) => side);
}
