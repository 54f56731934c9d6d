import { parseDate } from '../formats/index.ts';
import type { Field } from '../model/field.ts';
import type { AdaptSettings, Model, Region, Series, Source } from '../model/model.ts';
import type { Observation, ObservedPeak } from '../model/observations.ts';
import { chooseCrs, modelCrs } from './coordinates.ts';
import { type Domain, HEIGHT_OVER_BED, resolveDomain } from './domain.ts';
import { type FieldRules, resolveField } from './fields.ts';
import { Inputs } from './inputs.ts';
import { LIMITS } from './limits.ts';
import type { LoadedCase } from './load.ts';
import { checkRoughness, warnOfMeshFaults, warnOfPeriodicStep } from './mistakes.ts';
import { settleNodata } from './nodata.ts';
import { resolveGauges, resolveObserved, resolveSections } from './output.ts';
import { overlapsMesh } from './overlap.ts';
import type { CompleteCase } from './schema/case.ts';
import type { FieldSpec } from './schema/field.ts';
import { resolveSeries } from './series.ts';
import { resolvePolygons } from './shapes.ts';
import { sizeCheck } from './size.ts';
import type { BoundaryFacts } from './types.ts';

export interface ResolveOptions {
  /** The bytes that the run may use; by default the machine's memory. A larger mesh is refused before it is made. */
  memoryLimit?: number;
}

export interface ResolvedCase {
  model: Model;
  output: {
    every?: number;
    /** In order, and none after the end. */
    times?: number[];
    precision: 'single' | 'double';
    observed: Observation[];
    observedPeaks: ObservedPeak[];
  };
  /** Seconds of wall time. */
  checkpoint: { every: number };
  /** The absolute path of every input file but the case file, in the order of reading. */
  inputFiles: string[];
  warnings: string[];
  boundaries: BoundaryFacts[];
  /** The mesh file's element number of each base triangle. */
  elementIds?: Int32Array;
  /** The date of time zero, where the case or a series gives one. */
  start?: string;
}

const ZERO: FieldRules['base'] = { kind: 'number', value: 0 };
const DEPTH: FieldRules = { base: ZERO, least: 0, isHeight: true };
const ROUGHNESS: FieldRules = { base: ZERO, least: 0, isHeight: false };
const VELOCITY: FieldRules = { base: ZERO, least: -Number.MAX_VALUE, isHeight: false };

/** Reads and checks every input of a case. */
export async function resolveCase(loaded: LoadedCase, options: ResolveOptions = {}): Promise<ResolvedCase> {
  const spec = loaded.case;
  const { time, adapt, initial, output } = spec;
  const inputs = new Inputs(loaded);
  checkTimes(inputs, spec);
  await chooseCrs(inputs, spec);
  const domain = await resolveDomain(inputs, spec, sizeCheck(inputs, options.memoryLimit));
  const { mesh, bed, terrain, boundaries, extent } = domain;
  const field = async (key: string, given: FieldSpec, rules: FieldRules): Promise<Field> => {
    const resolved = await resolveField({ inputs, extent, ground: domain }, key, given, rules);
    settleNodata(inputs, resolved, mesh);
    return resolved.field;
  };
  const kind = initial.level === undefined ? 'depth' : 'level';
  const model: Model = {
    title: spec.title ?? loaded.name,
    gravity: spec.gravity,
    mesh,
    bed,
    terrain,
    manning: await field('manning', spec.manning, ROUGHNESS),
    initial: {
      kind,
      water: await field(`initial.${kind}`, initial[kind] ?? 0, kind === 'level' ? HEIGHT_OVER_BED : DEPTH),
      u: await field('initial.u', initial.u, VELOCITY),
      v: await field('initial.v', initial.v, VELOCITY),
    },
    boundaries,
    rain: await resolveRain(inputs, spec.rain),
    sources: await resolveSources(inputs, spec.sources, domain),
    time: { end: time.end, steps: time.steps, cfl: time.cfl },
    adapt: await resolveAdapt(inputs, adapt, domain),
    gauges: await resolveGauges(inputs, output.gauges, mesh),
    sections: await resolveSections(inputs, output.sections, domain),
    gaugeEvery: output.gaugeEvery,
    maps: output.maps || undefined,
    crs: await modelCrs(inputs),
  };
  const observations = await resolveObserved(inputs, output.observed, model.gauges, model.sections);
  const times = output.times && [...new Set(output.times)].filter((each) => each <= time.end).sort((a, b) => a - b);
  checkRoughness(inputs, model);
  warnOfPeriodicStep(inputs, domain);
  if (spec.mesh.file || spec.mesh.outline) warnOfMeshFaults(inputs, domain, spec.mesh.file !== undefined);
  return {
    model,
    output: { every: output.every, times, precision: output.precision, ...observations },
    checkpoint: spec.checkpoint,
    inputFiles: [...inputs.files],
    warnings: [...inputs.warnings],
    boundaries: domain.boundaryFacts,
    elementIds: domain.elementIds,
    start: inputs.start?.date,
  };
}

function checkTimes(inputs: Inputs, { time, output }: CompleteCase): void {
  // Text that is no date reads as NaN, which differs from itself.
  if (time.start !== undefined && parseDate(time.start, 'dmy') !== parseDate(time.start, 'mdy')) {
    throw inputs.error('time.start', `"${time.start}" is not a clear date. Write it as 2024-02-01 13:30.`);
  }
  for (const [key, most, what] of [
    ['every', LIMITS.frames, 'frames'],
    ['gaugeEvery', LIMITS.gaugeTimes, 'samples'],
  ] as const) {
    if (time.end / (output[key] ?? Infinity) <= most) continue;
    throw inputs.error(`output.${key}`, `this asks for more than ${most} ${what}. Make it longer.`);
  }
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

/** Levels are capped at `adapt.levels`, so that overriding that one key is enough to coarsen a case. */
async function resolveAdapt(inputs: Inputs, spec: CompleteCase['adapt'], domain: Domain): Promise<AdaptSettings> {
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
