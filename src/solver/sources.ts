import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import type { Meters } from './meters.ts';
import { SeriesReader, peak } from './series.ts';
import type { Timetable } from './timetable.ts';

/** Rain, and the sources and sinks. A cell takes a step's worth at the end of its step. */
export class Sources {
  readonly areDriving: boolean;
  /** The celerity of the rain that may fall within the horizon. */
  rainSpeed = 0;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly sums: ExactSums;
  private readonly reader = new SeriesReader();
  /** For each source: the highest discharge to come, and the sum of its cells' shares. */
  private readonly peaks: Float64Array;
  private readonly shares: Float64Array;
  /** For each source and class, the volume of the present step, over the sum of the cells' shares. */
  private readonly volumes: Float64Array;
  private horizon = 0;

  constructor(model: Model, passes: Passes) {
    this.model = model;
    this.passes = passes;
    this.areDriving = model.rain !== undefined || model.sources.length > 0;
    this.sums = new ExactSums(model.sources.length);
    this.peaks = new Float64Array(model.sources.length);
    this.shares = new Float64Array(model.sources.length);
    this.volumes = new Float64Array(model.sources.length * L.CLASS_SLOTS);
  }

  /** Call on all threads before planning a macro step that lies between these times. */
  prepare(from: number, to: number): void {
    const { passes, sums } = this;
    const { rain, sources, gravity } = this.model;
    this.horizon = to - from;
    this.rainSpeed = rain ? Math.sqrt(gravity * peak(rain, from, to) * this.horizon) : 0;
    if (sources.length === 0) return;
    for (let i = 0; i < sources.length; i++) this.peaks[i] = peak(sources[i].discharge, from, to);
    sums.clear();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      for (let i = 0; i < patch.get(L.SOURCE_COUNT); i++) {
        const fixture = patch.fixture(L.SOURCES, i);
        sums.add(patch.fixtureIndex(fixture), patch.arena.f64[patch.fixtureValuesAt(fixture)]);
      }
    }
    sums.combine(passes.team);
    for (let i = 0; i < sources.length; i++) this.shares[i] = sums.total(i);
  }

  /** Warns a patch's cells of water about to be added. */
  stir(patch: Patch): void {
    const { gravity } = this.model;
    for (let i = 0; i < patch.get(L.SOURCE_COUNT); i++) {
      const fixture = patch.fixture(L.SOURCES, i);
      const source = patch.fixtureIndex(fixture);
      if (this.peaks[source] <= 0) continue;
      const cell = patch.fixturePlace(fixture);
      const share = patch.arena.f64[patch.fixtureValuesAt(fixture)] / this.shares[source];
      // The water piles up, but no higher than it takes to run off in critical flow.
      const piled = Math.sqrt((gravity * this.peaks[source] * share * this.horizon) / patch.area(cell));
      const runoff = 2 * Math.cbrt(gravity * this.peaks[source] * Math.sqrt(share / patch.area(cell)));
      patch.kernel.stir(patch.address, cell, Math.min(piled, runoff));
    }
  }

  /** A trial stage adds nothing, so that what it changes is the scheme's doing alone. */
  enterStage(timetable: Timetable, isTrial: boolean): void {
    const { rain, sources } = this.model;
    const { reader } = this;
    const { all } = this.passes.arenas;
    for (let timeClass = 0; this.areDriving && timetable.isFirstStage && timeClass <= timetable.active; timeClass++) {
      const from = timetable.began(timeClass);
      const to = timetable.ends(timeClass);
      reader.result = 0;
      if (rain && !isTrial) reader.integrate(rain, timetable.times, from, to);
      const rainfall = L.CLASS_TABLE + timeClass * L.CLASS_ROW_BYTES + L.RAINFALL;
      for (let i = 0; i < all.length; i++) all[i].f64[(all[i].workspace + rainfall) >> 3] = reader.result;
      for (let i = 0; i < sources.length; i++) {
        reader.integrate(sources[i].discharge, timetable.times, from, to);
        this.volumes[i * L.CLASS_SLOTS + timeClass] = reader.result / this.shares[i];
      }
    }
  }

  /** Call right after a patch's stage. A sink takes no more than there is, and the momentum that goes with it. */
  pour(patch: Patch, timetable: Timetable, meters: Meters): void {
    const { f64, u8 } = patch.arena;
    for (let i = 0, count = patch.get(L.SOURCE_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.SOURCES, i);
      const cell = patch.fixturePlace(fixture);
      const timeClass = u8[patch.classAt(cell)];
      if (timeClass > timetable.active) continue;
      const volume = this.volumes[patch.fixtureIndex(fixture) * L.CLASS_SLOTS + timeClass];
      const at = patch.stateAt(cell) + (timetable.isFirstStage ? L.PREDICTED >> 3 : 0);
      const area = f64[patch.areaAt(cell)];
      const rise = Math.max((volume * f64[patch.fixtureValuesAt(fixture)]) / area, -f64[at]);
      if (rise < 0) {
        f64[at + 2] *= 1 + rise / f64[at];
        f64[at + 3] *= 1 + rise / f64[at];
      }
      f64[at] += rise;
      if (timetable.isFirstStage) continue;
      meters.outflow = -rise * area;
      meters.countOutflowOf(this.model.boundaries.length + patch.fixtureIndex(fixture));
    }
  }
}
