import * as B from '../kernel/boundary-layout.ts';
import * as L from '../kernel/layout.ts';
import type { Boundary, Model } from '../model/model.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Arena } from '../patches/arenas.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { ALARM, alarmRow, raise } from './alarms.ts';
import { auditRating } from './audit.ts';
import type { Records } from './clock.ts';
import { InletProfile } from './inlet-profile.ts';
import { OutlineWatch } from './outline-watch.ts';
import { isPastTable, ratedOutflow } from './rated-outflow.ts';
import { SeriesReader, peak, valueAt } from './series.ts';
import { SideFlow, conveyance, openLength } from './side-flow.ts';
import type { Timetable } from './timetable.ts';

const KERNEL_KINDS: Record<Boundary['kind'], number> = {
  wall: B.WALL,
  open: B.OPEN,
  discharge: B.INFLOW,
  level: B.FIXED_LEVEL,
  wave: B.INCOMING_WAVE,
  outflow: B.OUTFLOW,
  normalDepth: B.NORMAL_DEPTH,
  rating: B.RATED,
};

/** Conveyance needs some roughness; with none anywhere, this makes it depend on depth alone. */
const LEAST_MANNING = 1e-3;
/** A cell's signal speed in critical flow, averaged over its sides, in celerities. */
const CRITICAL_SIGNAL = 1.64;
/** The rest level of a boundary that starts dry. */
const FAR_BELOW = -1e30;

/** Slower water, in celerities, has no direction in which to meet an outlet. */
const AIMLESS = 0.01;

/** Keeps the kernel's table of boundaries up to date, and shares each discharge among the boundary's sides. */
export class Boundaries {
  /** Whether any of them can bring water to dry ground. */
  readonly areDriving: boolean;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly records: Records;
  private readonly areShared: boolean;
  private readonly profiles: (InletProfile | undefined)[];
  private readonly sums: ExactSums;
  private readonly reader = new SeriesReader();
  /** For each boundary: its water's level, the sum of its sides' shares, and the highest discharge and level to come. */
  private readonly levels: Float64Array;
  private readonly shares: Float64Array;
  private readonly peakDischarges: Float64Array;
  private readonly peakLevels: Float64Array;
  private readonly outflows: Float64Array;
  private readonly watch: OutlineWatch;
  private readonly flow: SideFlow;

  constructor(model: Model, passes: Passes, records: Records, ground: FineGround) {
    const { boundaries } = model;
    this.model = model;
    this.passes = passes;
    this.records = records;
    this.areDriving = boundaries.some(({ kind }) => kind === 'discharge' || kind === 'level' || kind === 'wave');
    this.areShared = boundaries.some(({ kind }) => kind === 'discharge' || kind === 'rating' || kind === 'normalDepth');
    this.profiles = boundaries.map(({ kind }, index) =>
      kind === 'discharge' ? new InletProfile(model, index, ground) : undefined,
    );
    this.sums = new ExactSums(2 * boundaries.length);
    this.levels = new Float64Array(boundaries.length);
    this.shares = new Float64Array(boundaries.length);
    this.peakDischarges = new Float64Array(boundaries.length);
    this.peakLevels = new Float64Array(boundaries.length);
    this.outflows = new Float64Array(boundaries.length);
    this.watch = new OutlineWatch(model, passes, records.alarms);
    this.flow = new SideFlow(model.gravity);
    for (const { i32, workspace } of passes.arenas.all) {
      boundaries.forEach(({ kind }, index) => {
        i32[(workspace + L.BOUNDARY_TABLE + index * B.BOUNDARY_ROW_BYTES + B.BOUNDARY_KIND) >> 2] = KERNEL_KINDS[kind];
      });
    }
  }

  recordRestLevels(): void {
    this.measureLevels();
    this.records.restLevels.set(this.levels);
    this.watch.recordLevels();
  }

  /** Each boundary's mean level, weighted by wetted section. */
  private measureLevels(): void {
    const { passes, sums, levels } = this;
    sums.clear();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      for (let i = 0; i < patch.get(L.BOUNDARY_COUNT); i++) {
        const fixture = patch.fixture(L.BOUNDARIES, i);
        const side = patch.fixturePlace(fixture);
        const index = patch.fixtureIndex(fixture);
        const level = patch.flatLevel(side >> 2, patch.depth(side >> 2));
        const section = patch.depth(side >> 2) > 0 ? openLength(patch, fixture) * patch.sideDepth(side, level) : 0;
        const fall = this.model.boundaries[index].kind === 'rating' ? this.fallToward(patch, side) : 0;
        sums.add(2 * index, section);
        sums.add(2 * index + 1, section * (level - fall));
      }
    }
    sums.combine(passes.team);
    for (let i = 0; i < levels.length; i++) {
      levels[i] = sums.total(2 * i) > 1e-12 ? sums.total(2 * i + 1) / sums.total(2 * i) : FAR_BELOW;
    }
  }

  /** How far friction makes the surface fall from a cell's centroid to its side. */
  private fallToward(patch: Patch, side: number): number {
    const reach = (2 * patch.area(side >> 2)) / (3 * patch.sideLength(side));
    return Math.min(Math.max(0, this.flow.read(patch, side).frictionSlope) * reach, patch.depth(side >> 2) / 2);
  }

  /** Call on all threads before planning a macro step that lies between these times. */
  prepare(from: number, to: number): void {
    const { passes, sums, model } = this;
    this.watch.look();
    if (this.areShared) this.measureLevels();
    for (let i = 0; i < model.boundaries.length; i++) {
      const boundary = model.boundaries[i];
      this.peakLevels[i] = 'level' in boundary && boundary.level ? peak(boundary.level, from, to) : NaN;
      if (boundary.kind !== 'discharge') continue;
      this.peakDischarges[i] = Math.max(0, peak(boundary.discharge, from, to));
      const least = boundary.level
        ? valueAt(boundary.level, from)
        : this.profiles[i]!.criticalLevel(this.peakDischarges[i]);
      this.levels[i] = Math.max(this.levels[i], least);
    }
    if (!this.areShared) return;
    sums.clear();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      for (let i = 0; i < patch.get(L.BOUNDARY_COUNT); i++) this.share(patch, patch.fixture(L.BOUNDARIES, i));
    }
    sums.combine(passes.team);
    for (let i = 0; i < this.shares.length; i++) {
      const boundary = model.boundaries[i];
      this.shares[i] = sums.total(2 * i);
      if (boundary.kind !== 'rating') continue;
      this.outflows[i] = ratedOutflow(boundary.rating, this.levels[i], this.records.outflows[i], sums.total(2 * i + 1));
    }
  }

  /** Call once the macro step stands. */
  commit({ start, end }: Timetable): void {
    const { model, records } = this;
    records.outflows.set(this.outflows);
    this.watch.commit(start, end);
    model.boundaries.forEach((boundary, index) => {
      if (boundary.kind !== 'rating') return;
      const asked = this.outflows[index] * (end - start);
      auditRating(records.alarms, alarmRow(index), boundary.rating, asked, end, model.time.end);
      if (isPastTable(boundary.rating, this.levels[index])) {
        raise(records.alarms, alarmRow(index) + ALARM.passedTableAt, end);
      }
    });
  }

  /** Inflow is shared at one level, since a side's own depth would feed a jet. Outflow follows each side's own. */
  private share(patch: Patch, fixture: number): void {
    const index = patch.fixtureIndex(fixture);
    const side = patch.fixturePlace(fixture);
    const { kind } = this.model.boundaries[index];
    if (kind !== 'discharge' && kind !== 'rating' && kind !== 'normalDepth') return;
    const manning = Math.sqrt(patch.arena.f32[patch.frictionAt(side >> 2)] / this.model.gravity);
    let share = openLength(patch, fixture) / Math.max(manning, LEAST_MANNING);
    if (kind === 'discharge') {
      // Short enough for the sum to be exact, and never 0, so that the whole discharge always has a way in.
      share = Math.fround(share * (conveyance(patch, side, this.levels[index]) + 1e-12));
      this.sums.add(2 * index, share);
      patch.arena.f64[(fixture + B.INLET_LEVEL) >> 3] = this.levels[index];
    } else if (kind === 'rating') {
      const level = patch.flatLevel(side >> 2, patch.depth(side >> 2));
      const depth = patch.sideDepth(side, level);
      const impedance = patch.sideLength(side) * Math.sqrt(this.model.gravity * depth * patch.sideWidth);
      // A side takes its width across the flow.
      const { outward, speed } = this.flow.read(patch, side);
      const aimless = AIMLESS * Math.sqrt(this.model.gravity * depth) + Number.MIN_VALUE;
      share *= Math.max(outward, aimless) / Math.max(speed, aimless);
      this.sums.add(2 * index, share * conveyance(patch, side, level));
      this.sums.add(2 * index + 1, impedance);
    }
    patch.arena.f64[patch.fixtureValuesAt(fixture)] = share;
  }

  /** Warns a patch's cells of water about to come in. */
  stir(patch: Patch): void {
    const { gravity, boundaries } = this.model;
    for (let i = 0; this.areDriving && i < patch.get(L.BOUNDARY_COUNT); i++) {
      const fixture = patch.fixture(L.BOUNDARIES, i);
      const index = patch.fixtureIndex(fixture);
      const side = patch.fixturePlace(fixture);
      if (openLength(patch, fixture) === 0) continue;
      const depth = Number.isNaN(this.peakLevels[index]) ? 0 : patch.sideDepth(side, this.peakLevels[index]);
      let speed = Math.sqrt(gravity * depth) * (patch.depth(side >> 2) < depth / 2 ? CRITICAL_SIGNAL : 1);
      if (boundaries[index].kind === 'discharge') {
        const share = patch.arena.f64[patch.fixtureValuesAt(fixture)] / this.shares[index];
        const unitDischarge = (this.peakDischarges[index] * share) / openLength(patch, fixture);
        speed = Math.max(CRITICAL_SIGNAL * Math.cbrt(gravity * unitDischarge), depth > 0 ? unitDischarge / depth : 0);
      }
      if (speed > 0) patch.kernel.stir(patch.address, side >> 2, speed);
    }
  }

  enterStage(timetable: Timetable): void {
    const { boundaries } = this.model;
    const { all } = this.passes.arenas;
    for (let index = 0; index < boundaries.length; index++) {
      const { kind } = boundaries[index];
      if (kind === 'wall' || kind === 'open' || kind === 'outflow') continue;
      for (let i = 0; i < all.length; i++) this.fillRow(all[i], index, timetable);
    }
  }

  private fillRow({ f64, workspace }: Arena, index: number, timetable: Timetable): void {
    const { reader } = this;
    const boundary = this.model.boundaries[index];
    const row = workspace + L.BOUNDARY_TABLE + index * B.BOUNDARY_ROW_BYTES;
    reader.result = NaN;
    if ('level' in boundary && boundary.level) reader.evaluate(boundary.level, timetable.times, timetable.now);
    f64[(row + B.BOUNDARY_LEVEL) >> 3] = reader.result;
    f64[(row + B.BOUNDARY_REST_LEVEL) >> 3] = this.records.restLevels[index];
    const shares = this.shares[index];
    for (let timeClass = 0; timetable.isFirstStage && timeClass <= timetable.active; timeClass++) {
      let rate = 0;
      if (boundary.kind === 'normalDepth') {
        rate = Math.sqrt(boundary.slope);
      } else if (boundary.kind === 'rating' && shares !== 0) {
        rate = this.outflows[index] / shares;
      } else if (boundary.kind === 'discharge' && shares !== 0) {
        // Both stages take the step's mean, which delivers the hydrograph's volume exactly.
        reader.integrate(boundary.discharge, timetable.times, timetable.began(timeClass), timetable.ends(timeClass));
        rate = reader.result / (timetable.steps[timeClass] * shares);
      }
      f64[((row + B.BOUNDARY_RATES) >> 3) + timeClass] = rate;
    }
  }
}
