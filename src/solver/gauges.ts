import * as L from '../kernel/layout.ts';
import type { Patch } from '../patches/patch.ts';
import { sharedArray } from '../support/shared.ts';
import { MAX_TICKS, type Timetable } from './timetable.ts';

/** Depth, level, u and v. */
const READINGS = 4;
/** For each gauge: its cell's ticks per step, then a reading at each tick. */
const TRACE_LENGTH = 1 + READINGS * (MAX_TICKS + 1);

// What the kernel's `probe` reports.
export const PROBED_LEVEL = 0;
export const PROBED_VELOCITY = 1;
export const PROBED_TILT = 3;
/** Of level, u and v, in x and y. */
export const PROBED_GRADIENTS = 4;
const PROBED_FALL = 10;
const PROBED_RISE = 11;

/** Rows that fell due since the last call; each time is delivered once, also across a resume. */
export interface Samples {
  times: number[];
  /** For each time, for each gauge: depth, level, u, v. */
  gauges: number[];
  /** For each time, for each section: discharge. */
  sections: number[];
}

export function createTraces(gauges: number): Float64Array {
  return sharedArray(Float64Array, gauges * TRACE_LENGTH);
}

/** Reads the reconstruction at each gauge whenever its cell begins a step, and interpolates between those times. */
export class Gauges {
  private readonly traces: Float64Array;

  constructor(traces: Float64Array) {
    this.traces = traces;
  }

  private record(patch: Patch, fixture: number, tick: number, isEvaluated: 0 | 1): void {
    const { f64, results } = patch.arena;
    const values = patch.fixtureValuesAt(fixture);
    const dx = f64[values];
    const dy = f64[values + 1];
    const bed = f64[values + 2];
    const isWet = patch.kernel.probe(patch.address, patch.fixturePlace(fixture), isEvaluated, 1) !== 0;
    const at = patch.fixtureIndex(fixture) * TRACE_LENGTH + 1 + READINGS * tick;
    for (let k = 0; k < 3; k++) {
      const gradient = PROBED_GRADIENTS + 2 * k;
      this.traces[at + 1 + k] = results[PROBED_LEVEL + k] + dx * results[gradient] + dy * results[gradient + 1];
    }
    // Toward a corner the plane would pass the range to which the limiter holds the sides.
    const highest = results[PROBED_LEVEL] + results[PROBED_RISE];
    this.traces[at + 1] = Math.min(
      Math.max(this.traces[at + 1], results[PROBED_LEVEL] + results[PROBED_FALL]),
      highest,
    );
    this.traces[at] = this.traces[at + 1] - bed;
    if (isWet && this.traces[at] > 0) return;
    this.traces.fill(0, at, at + READINGS);
    this.traces[at + 1] = bed;
  }

  /** Call right after a patch's first stage. */
  readStage(patch: Patch, timetable: Timetable): void {
    for (let i = 0, count = patch.get(L.GAUGE_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.GAUGES, i);
      const timeClass = patch.arena.u8[patch.classAt(patch.fixturePlace(fixture))];
      if (timeClass <= timetable.active) this.record(patch, fixture, timetable.tick, 1);
    }
  }

  /** Call for every patch at the end of the macro step. */
  readEnd(patch: Patch, timetable: Timetable): void {
    for (let i = 0, count = patch.get(L.GAUGE_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.GAUGES, i);
      const timeClass = patch.arena.u8[patch.classAt(patch.fixturePlace(fixture))];
      this.traces[patch.fixtureIndex(fixture) * TRACE_LENGTH] = 1 << timeClass;
      if (timeClass === L.IDLE) this.record(patch, fixture, 0, 0);
      this.record(patch, fixture, timetable.ticks, 0);
    }
  }

  /** Appends every gauge's readings at a fractional tick. */
  sample(at: number, ticks: number, into: number[]): void {
    const { traces } = this;
    for (let trace = 0; trace < traces.length; trace += TRACE_LENGTH) {
      const stride = traces[trace];
      const before = Math.floor(Math.min(at, ticks - 1) / stride) * stride;
      const after = Math.min(before + stride, ticks);
      for (let k = 1; k <= READINGS; k++) {
        const from = traces[trace + k + READINGS * before];
        into.push(from + ((at - before) / (after - before)) * (traces[trace + k + READINGS * after] - from));
      }
    }
  }
}
