import { parseDate } from '../formats/index.ts';
import type { Model } from '../model/model.ts';
import { chooseCrs, modelCrs } from './coordinates.ts';
import { resolveDomain } from './domain.ts';
import type { BreachFacts } from './breach.ts';
import { NOT_NEGATIVE, fieldsOn, resolveInfiltration, resolveInitial } from './initial.ts';
import { resolveAdapt } from './adapt.ts';
import { resolveForcing } from './forcing.ts';
import { Inputs } from './inputs.ts';
import { LIMITS } from './limits.ts';
import type { LoadedCase } from './load.ts';
import { checkRoughness, warnOfMeshFaults, warnOfPeriodicStep } from './mistakes.ts';
import { type Reported, resolveGauges, resolveReported, resolveSections } from './output.ts';
import type { CompleteCase } from './schema/case.ts';
import { sizeCheck } from './size.ts';
import { resolveStructures, resolveViscosity } from './structures.ts';
import type { BoundaryFacts } from './types.ts';

export interface ResolveOptions {
  /** The bytes that the run may use; by default the machine's memory. A larger mesh is refused before it is made. */
  memoryLimit?: number;
  /** Whether to estimate the breaches that name no method too. */
  estimatesBreaches?: boolean;
}

export interface ResolvedCase {
  model: Model;
  output: Reported & {
    every?: number;
    /** In order, and none after the end. */
    times?: number[];
    precision: 'single' | 'double';
  };
  /** Seconds of wall time. */
  checkpoint: { every: number };
  /** The absolute path of every input file but the case file, in the order of reading. */
  inputFiles: string[];
  warnings: string[];
  boundaries: BoundaryFacts[];
  breaches: BreachFacts[];
  /** The mesh file's element number of each base triangle. */
  elementIds?: Int32Array;
  /** The date of time zero, where the case or a series gives one. */
  start?: string;
}

/** Reads and checks every input of a case. */
export async function resolveCase(loaded: LoadedCase, options: ResolveOptions = {}): Promise<ResolvedCase> {
  const spec = loaded.case;
  const { time, adapt, initial, output } = spec;
  const inputs = new Inputs(loaded);
  checkTimes(inputs, spec);
  await chooseCrs(inputs, spec);
  const { domain, breaches, ...built } = await resolveStructures(
    inputs,
    spec,
    await resolveDomain(inputs, spec, sizeCheck(inputs, options.memoryLimit)),
    (ground, walls) => resolveInitial(inputs, initial, ground, walls),
    options.estimatesBreaches ?? false,
  );
  const { mesh, bed, terrain } = domain;
  const field = fieldsOn(inputs, domain);
  const model: Model = {
    title: spec.title ?? loaded.name,
    gravity: spec.gravity,
    mesh,
    bed,
    terrain,
    manning: await field('manning', spec.manning, NOT_NEGATIVE),
    ...built,
    infiltration: await resolveInfiltration(field, spec.infiltration),
    viscosity: resolveViscosity(inputs, spec),
    ...(await resolveForcing(inputs, spec, domain)),
    time: { end: time.end, steps: time.steps, cfl: time.cfl },
    adapt: await resolveAdapt(inputs, adapt, domain),
    gauges: await resolveGauges(inputs, output.gauges, mesh),
    sections: await resolveSections(inputs, output.sections, domain),
    gaugeEvery: output.gaugeEvery,
    maps: output.maps || undefined,
    crs: await modelCrs(inputs),
  };
  const observations = await resolveReported(inputs, output, model);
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
    breaches,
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
