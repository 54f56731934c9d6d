// What breaches in walls and in pools' dams have in common: their size, given or estimated.
import type { Breach } from '../model/structures.ts';
import { BREACH_METHODS, type BreachEstimate, estimateBreach, peakOutflow } from '../structures/estimates.ts';
import { rounded } from '../support/numbers.ts';
import type { Inputs } from './inputs.ts';
import type { BreachSpec } from './schema/breach.ts';

/** The four methods' breaches for one reservoir. */
export interface BreachFacts {
  name: string;
  /** Of the water above the floor. */
  volume: number;
  depth: number;
  height: number;
  estimates: BreachEstimate[];
  /** By Froehlich's regression of 1995. */
  peakOutflow: number;
}

export interface Impounded {
  level: number;
  /** Above the breach's floor. */
  volume: number;
}

export function levelAtFailure({ waterLevel, start }: BreachSpec): number | undefined {
  return waterLevel ?? (typeof start === 'object' ? start.level : undefined);
}

/** Absent where no water stands above the floor. */
export function estimateAll(name: string, spec: BreachSpec, top: number, water?: Impounded): BreachFacts | undefined {
  if (!water || !(water.level > spec.bottom && water.volume > 0)) return undefined;
  const size = { volume: water.volume, depth: water.level - spec.bottom, height: top - spec.bottom };
  const failure = { ...spec, ...size, sideSlope: spec.method && spec.sideSlope };
  const estimates = BREACH_METHODS.map((method) => estimateBreach(method, failure));
  return { name, ...size, estimates, peakOutflow: peakOutflow(failure) };
}

export function checkFloor(inputs: Inputs, key: string, { bottom }: BreachSpec, top: number): void {
  if (bottom < top) return;
  throw inputs.error(
    `${key}.bottom`,
    `${bottom} is not under the crest, which is at ${rounded(top, 6)}. Give the level of the floor.`,
  );
}

export function sizeBreach(
  inputs: Inputs,
  key: string,
  spec: BreachSpec,
  place: { station: number; top: number },
  facts: BreachFacts | undefined,
): Breach {
  const { bottom, start, growth, coefficient, method } = spec;
  const estimate = facts?.estimates.find((each) => each.method === method);
  if (method && !estimate) {
    const problem = 'it needs the water above the floor, and no closed reservoir stands there at the start.';
    throw inputs.error(`${key}.method`, `${problem} Give "volume" and "waterLevel".`);
  }
  const { width = estimate!.width, sideSlope = estimate?.sideSlope ?? 0, duration = estimate!.duration } = spec;
  if (width < 0) {
    inputs.warn(
      `${key}.method`,
      'its breach is narrower than the side slopes alone, so the floor gets no width. Lessen "sideSlope".',
    );
  }
  if (width <= 0 && sideSlope === 0)
    throw inputs.error(`${key}.width`, 'the breach has neither a width nor side slopes.');
  const { deepening = duration, pipeLevel = (bottom + place.top) / 2 } = spec;
  if (deepening > duration)
    throw inputs.error(`${key}.deepening`, `it must not be longer than the duration, ${rounded(duration)} s.`);
  if (pipeLevel < bottom || pipeLevel >= place.top) {
    throw inputs.error(
      `${key}.pipeLevel`,
      `it must lie between the floor, ${bottom}, and the crest, ${rounded(place.top, 6)}.`,
    );
  }
  const size = { bottom, width: Math.max(0, width), sideSlope };
  return {
    ...place,
    ...size,
    start,
    duration,
    deepening,
    growth,
    coefficient,
    ...(spec.mode === 'piping' && { pipeLevel }),
  };
}
