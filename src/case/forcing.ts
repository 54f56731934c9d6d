import type { Forcing, Series, Source } from '../model/model.ts';
import type { Domain } from './domain.ts';
import type { Inputs } from './inputs.ts';
import { overlapsMesh } from './overlap.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolveSeries } from './series.ts';
import { resolvePolygons } from './shapes.ts';

export async function resolveForcing(inputs: Inputs, spec: CompleteCase, domain: Domain): Promise<Forcing> {
  return {
    boundaries: domain.boundaries,
    rain: await resolveRain(inputs, spec.rain),
    sources: await resolveSources(inputs, spec.sources, domain),
  };
}

async function resolveRain(inputs: Inputs, spec: CompleteCase['rain']): Promise<Series | undefined> {
  const rain = await resolveSeries(inputs, 'rain', spec ?? 0, 'rain');
  const row = rain.values.findIndex((value) => value < 0);
  if (row >= 0) {
    const remedy = 'To take water out, use a source with a negative discharge.';
    throw inputs.error('rain', `it is negative at ${rain.times[row]} s. ${remedy}`);
  }
  return rain.values.some((value) => value > 0) ? rain : undefined;
}

async function resolveSources(inputs: Inputs, specs: CompleteCase['sources'], domain: Domain): Promise<Source[]> {
  const sources: Source[] = [];
  for (const [index, spec] of specs.entries()) {
    const key = `sources.${index}`;
    const polygons = await resolvePolygons(inputs, `${key}.polygon`, spec.polygon);
    if (!overlapsMesh(domain, polygons)) {
      throw inputs.error(`${key}.polygon`, 'it lies outside the mesh. Check its coordinates and their units.');
    }
    const discharge = await resolveSeries(inputs, `${key}.discharge`, spec.discharge, 'discharge');
    sources.push({ polygon: { rings: polygons.flatMap(({ rings }) => rings) }, discharge });
  }
  return sources;
}
