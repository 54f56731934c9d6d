import * as L from '../kernel/layout.ts';
import type { Patch } from '../patches/patch.ts';
import { LEVEL, Surface, U, V } from '../patches/surface.ts';
import { sharedArray } from '../support/shared.ts';
import { MAX_TICKS, type Timetable } from './timetable.ts';

/** Depth, level, u and v. */
const READINGS = 4;
/** For each gauge: its cell's ticks per step, then a reading at each tick. */
const TRACE_LENGTH = 1 + READINGS * (MAX_TICKS + 1);

/** Rows that fell due since the last call; each time is delivered once, also across a resume. */
export interface Samples {
  times: number[];
  /** For each time, for each gauge: depth, level, u, v. */
  gauges: number[];
  /** For each time, for each section: discharge. */
  sections: number[];
  /** For each time, for each structure: discharge, the levels upstream and downstream, and a breach's floor and its width. */
  structures?: number[];
}

export function createTraces(gauges: number): Float64Array {
  return sharedArray(Float64Array, gauges * TRACE_LENGTH);
}

/** Reads the reconstruction at each gauge whenever its cell begins a step, and interpolates between those times. */
export class Gauges {
  private readonly traces: Float64Array;
  private readonly surface = new Surface();

  constructor(traces: Float64Array) {
    this.traces = traces;
  }

  private record(patch: Patch, fixture: number, tick: number, isStaged: boolean): void {
    const { traces, surface } = this;
    const { f64 } = patch.arena;
    const values = patch.fixtureValuesAt(fixture);
    const dx = f64[values];
    const dy = f64[values + 1];
    const ground = f64[values + 2];
    const cell = patch.fixturePlace(fixture);
    const holdsWater = isStaged ? surface.readStaged(patch, cell) : surface.read(patch, cell);
    const level =
      surface.value(LEVEL) + surface.limitedIncrement(dx, dy) + surface.tilt * (ground - patch.meanBed(cell));
    const isWet = holdsWater && level > ground;
    const at = patch.fixtureIndex(fixture) * TRACE_LENGTH + 1 + READINGS * tick;
    traces[at] = isWet ? level - ground : 0;
    traces[at + 1] = isWet ? level : ground;
    traces[at + 2] = isWet ? surface.value(U) + surface.increment(U, dx, dy) : 0;
    traces[at + 3] = isWet ? surface.value(V) + surface.increment(V, dx, dy) : 0;
  }

  /** Call right after a patch's first stage. */
  readStage(patch: Patch, timetable: Timetable): void {
    for (let i = 0, count = patch.get(L.GAUGE_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.GAUGES, i);
      const timeClass = patch.timeClass(patch.fixturePlace(fixture));
      if (timeClass <= timetable.active) this.record(patch, fixture, timetable.tick, true);
    }
  }

  /** Call for every patch at the end of the macro step. */
  readEnd(patch: Patch, timetable: Timetable): void {
    for (let i = 0, count = patch.get(L.GAUGE_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.GAUGES, i);
      const timeClass = patch.timeClass(patch.fixturePlace(fixture));
      this.traces[patch.fixtureIndex(fixture) * TRACE_LENGTH] = 1 << timeClass;
      if (timeClass === L.IDLE) this.record(patch, fixture, 0, false);
      this.record(patch, fixture, timetable.ticks, false);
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
