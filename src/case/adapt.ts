import type { AdaptSettings, Region } from '../model/model.ts';
import type { Domain } from './domain.ts';
import type { Inputs } from './inputs.ts';
import { overlapsMesh } from './overlap.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolvePolygons } from './shapes.ts';

/** Levels are capped at `adapt.levels`, so that overriding that one key is enough to coarsen a case. */
export async function resolveAdapt(
  inputs: Inputs,
  spec: CompleteCase['adapt'],
  domain: Domain,
): Promise<AdaptSettings> {
  const { levels, maxCells } = spec;
  const cells = domain.mesh.triangles.length / 3;
  if (levels > 0 && maxCells !== undefined && maxCells < cells) {
    throw inputs.error('adapt.maxCells', `the base mesh already has ${cells} cells. Allow more, or coarsen it.`);
  }
  const regions: Region[] = [];
  for (const [index, { min = 0, max = levels, from = 0, until = Infinity, ...region }] of spec.regions.entries()) {
    const key = `adapt.regions.${index}`;
    const polygons = await resolvePolygons(inputs, `${key}.polygon`, region.polygon);
    if (!overlapsMesh(domain, polygons)) inputs.warn(`${key}.polygon`, 'it lies outside the mesh and has no effect.');
    if (min > levels) inputs.warn(`${key}.min`, `adapt.levels allows only ${levels}.`);
    const bounds = { min: Math.min(min, levels), max: Math.min(max, levels), from, until };
    for (const polygon of polygons) regions.push({ polygon, ...bounds });
  }
  return { ...spec, regions };
}
