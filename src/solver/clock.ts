import type { Model } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';
import { alarmCount } from './alarms.ts';

/** A macro step has at least 2^4 ticks, which spreads the cost of planning it and of remeshing after it. */
export const LEAST_TICK_EXPONENT = 4;

/** Every number that a run carries from one macro step to the next. Each thread keeps an identical copy. */
export interface Clock {
  time: number;
  steps: number;
  cellUpdates: number;
  retakes: number;
  maxSpeed: number;
  /** The number of the next row of gauges and sections. */
  nextSample: number;

  initialVolume: number;
  /** Each with what rounding has left out of it. */
  volumeIn: number;
  volumeInRest: number;
  volumeOut: number;
  volumeOutRest: number;

  tickExponent: number;
  /** Steps are shortened by this factor after a retake, and at the start, where a dam's jump makes the largest errors. */
  caution: number;
  /** How far ahead, in seconds, sources and boundaries are looked at, and so the longest macro step that they allow. */
  horizon: number;
  filmDepth: number;
  /** The highest that any water could have climbed so far. */
  head: number;

  cells: number;
  initialCells: number;
  mostCells: number;
  maxCells: number;
  meshVersion: number;
  remeshes: number;
  remeshedAt: number;
  /** For how many seconds after that the refined zone is wide enough for its waves; 0 if there is no such limit. */
  bufferedFor: number;
  shorelineSplits: number;
  /** What the tolerance was last multiplied by to stay within `maxCells`. */
  strictness: number;
  /** Levels taken off the regions' least levels for the same reason. */
  relief: number;
  /** 1 once `maxCells` has held refinement back. */
  wasCapped: number;
}

export interface Records {
  clock: Clock;
  sectionVolumes: Float64Array;
  /** For each boundary, the level at which its water stood at the start. */
  restLevels: Float64Array;
  /** For each rating boundary, the discharge that it last let out. */
  outflows: Float64Array;
  /** What the boundaries and sources have noticed that the user should know; see alarms.ts. */
  alarms: Float64Array;
  /** For each wall, then each pool: when its breach begins; Infinity if that is not yet known. */
  breachTimes: Float64Array;
  /** For each wall, 1 if its upstream side is on the right of its line. */
  upstreamSides: Float64Array;
  /** For each pool, its volume and its highest level so far. */
  poolVolumes: Float64Array;
  poolPeaks: Float64Array;
  /** For each plot, the depth that has soaked into it. This one is in shared memory, not a copy. */
  infiltrated: Float64Array;
}

const MOST_PLOTS = 2 ** 22;

/** The level of the refinement trees whose nodes are the plots. */
export function plotLevel({ mesh, adapt }: Model): number {
  const affordable = Math.floor(Math.log2(MOST_PLOTS / (mesh.triangles.length / 3)) / 2);
  return Math.max(0, Math.min(adapt.levels, 2, affordable));
}

export function startingRecords(model: Model, maxCells: number): Records {
  const cells = model.mesh.triangles.length / 3;
  const clock: Clock = {
    time: 0,
    steps: 0,
    cellUpdates: 0,
    retakes: 0,
    maxSpeed: 0,
    nextSample: 0,
    initialVolume: 0,
    volumeIn: 0,
    volumeInRest: 0,
    volumeOut: 0,
    volumeOutRest: 0,
    tickExponent: LEAST_TICK_EXPONENT,
    caution: 2,
    horizon: 1,
    filmDepth: 1e-3,
    head: -1e30,
    cells,
    initialCells: cells,
    mostCells: cells,
    maxCells,
    meshVersion: 0,
    remeshes: 0,
    remeshedAt: 0,
    bufferedFor: 0,
    shorelineSplits: 0,
    strictness: 1,
    relief: 0,
    wasCapped: 0,
  };
  const sectionVolumes = new Float64Array(model.sections.length);
  const restLevels = new Float64Array(model.boundaries.length);
  const { walls = [], pools = [] } = model.structures ?? {};
  return {
    clock,
    sectionVolumes,
    restLevels,
    outflows: new Float64Array(model.boundaries.length),
    alarms: new Float64Array(alarmCount(model)),
    breachTimes: Float64Array.from([...walls, ...pools], ({ breach }) =>
      typeof breach?.start === 'number' ? breach.start : Infinity,
    ),
    upstreamSides: new Float64Array(walls.length),
    poolVolumes: Float64Array.from(pools, ({ volume }) => volume),
    poolPeaks: Float64Array.from(pools, ({ level }) => level),
    infiltrated: sharedArray(Float64Array, model.infiltration ? cells * 4 ** plotLevel(model) : 0),
  };
}

/** Kahan's sum, since a long run adds millions of small volumes to a large one. */
export function addVolumes(clock: Clock, entered: number, left: number): void {
  const inTerm = entered + clock.volumeInRest;
  const inSum = clock.volumeIn + inTerm;
  clock.volumeInRest = inTerm - (inSum - clock.volumeIn);
  clock.volumeIn = inSum;
  const outTerm = left + clock.volumeOutRest;
  const outSum = clock.volumeOut + outTerm;
  clock.volumeOutRest = outTerm - (outSum - clock.volumeOut);
  clock.volumeOut = outSum;
}
