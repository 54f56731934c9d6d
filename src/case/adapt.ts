import type { AdaptSettings, Region } from '../model/model.ts';
import { hasFlatBed, surveyedLayers } from '../terrain/resolution.ts';
import type { Domain } from './domain.ts';
import type { Inputs } from './inputs.ts';
import { overlapsMesh } from './overlap.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolvePolygons } from './shapes.ts';

const DEFAULT_TOLERANCE = 0.01;
const JUMP_TOLERANCE = 0.005;
/** Surveyed ground is itself too rough and too unsure to repay levels much better than this share of the flood's height. */
const SURVEYED_SHARE = 0.03;

function isSurveyed(domain: Domain): boolean {
  return domain.terrain ? surveyedLayers(domain.terrain.field).length > 0 : !hasFlatBed(domain);
}

/** A tolerance or a floor alone is one of the residual, which also serves smooth beds best. */
function chooseMeasure(
  { indicator, accuracy, tolerance, floor }: CompleteCase['adapt'],
  domain: Domain,
): Pick<AdaptSettings, 'indicator' | 'tolerance' | 'flowShare'> {
  const isDefault = (tolerance ?? floor) === undefined;
  const chosen = indicator ?? (accuracy !== undefined || (isDefault && isSurveyed(domain)) ? 'jump' : 'wlr');
  if (chosen !== 'jump') return { indicator: chosen, tolerance: tolerance ?? DEFAULT_TOLERANCE };
  return {
    indicator: chosen,
    tolerance: tolerance ?? JUMP_TOLERANCE,
    flowShare: isDefault && isSurveyed(domain) ? SURVEYED_SHARE : 0,
  };
}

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
  return { ...spec, ...chooseMeasure(spec, domain), regions };
}
