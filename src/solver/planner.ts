import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Passes } from '../patches/passes.ts';
import { mirrorFarGhosts, pullClasses } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import type { Boundaries } from './boundaries.ts';
import { type Clock, LEAST_TICK_EXPONENT } from './clock.ts';
import { RateCensus } from './rate-census.ts';
import type { Sources } from './sources.ts';
import { MAX_TICKS, Timetable } from './timetable.ts';

// What the kernel's `assessSpeeds` reports, then what the paper's step needs.
const RATE = 0;
const DEEPEST = 1;
const FRONT_SPEED = 2;
const SIGNAL_SPEED = 3;
const HEAD = 4;
const LARGEST_ALTITUDE = 5;
const NEGATED_LEAST_ALTITUDE = 6;

/** A film is at most a millimetre deep, and at most a thousandth of the deepest water. */
const FILM_SHARE = 1e-3;
const THINNEST_FILM = 2e-6;
/** A cell's speed is a mean over its sides. Straight ahead, with some margin, its waves run this much faster. */
const REACH = 1.8;
/** The greatest speed, in the units in which the strength of waves is spread. */
const STRENGTH_UNITS = 8192;

/** The macro step is doubled when the mean cell takes too few steps in it to pay for its plan, or for its remesh, */
const STEPS_FOR_A_PLAN = 4;
const STEPS_FOR_A_REMESH = 11;
/** and halved when it takes this many times as many. */
const TOO_MANY_STEPS = 2.8;

/** Something besides boundaries and sources that can bring water to a cell, or hasten its flow. */
export interface Stirrer {
  /** Whether it changes with time, so that macro steps must keep within the horizon. */
  readonly isDriving: boolean;
  /** Called on all threads before planning a macro step that lies between these times. */
  prepare(from: number, to: number): void;
  /** Whether it may wet a sleeping patch. */
  wakes(patch: Patch): boolean;
  /** Tells the kernel's `stir` of the speeds to come. */
  stir(patch: Patch): void;
}

/** Chooses a macro step and each cell's time class, from the state alone and alike on any number of threads. */
export class Planner {
  readonly stirrers: Stirrer[] = [];
  readonly timetable: Timetable = new Timetable();
  /** The shortest step and the macro step that the flow allows, whatever time had to be landed on. */
  freeStep = Infinity;
  freeDuration = Infinity;
  /** The longest step that the limiting cell could take. */
  limitingStep = Infinity;
  /** The ticks in a macro step that lands on nothing. */
  goal = 0;
  /** The greatest signal speed. */
  speed = 0;
  /** The cell that sets the step, by `Patch.numberOf`; or Infinity. */
  limitingCell = Infinity;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly clock: Clock;
  private readonly boundaries: Boundaries;
  private readonly sources: Sources;
  private readonly census: RateCensus;
  private readonly extremes = new Float64Array(7);
  private readonly reduced = new Float64Array(1);
  private readonly highestBed: number;
  private ownRate = 0;
  /** The logarithm of the planned macro step's length, in uncautious steps of the fastest cell. */
  private exponent = 0;

  constructor(model: Model, passes: Passes, clock: Clock, boundaries: Boundaries, sources: Sources) {
    this.model = model;
    this.passes = passes;
    this.clock = clock;
    this.boundaries = boundaries;
    this.sources = sources;
    this.census = new RateCensus(passes);
    this.highestBed = model.rain ? model.bed.reduce((a, b) => Math.max(a, b)) : NaN;
  }

  get filmDepth(): number {
    return Math.max(THINNEST_FILM, FILM_SHARE * Math.min(1, this.extremes[DEEPEST]));
  }

  get head(): number {
    return this.extremes[HEAD];
  }

  /** What the next macro step's length should be, by the clock as it is now. */
  get nextDuration(): number {
    const { tickExponent, caution, horizon } = this.clock;
    const growth = this.model.time.steps === 'local' ? 2 ** (tickExponent - this.exponent) / caution : 1;
    return Math.min(this.freeDuration * growth, this.isDriven ? horizon : Number.MAX_VALUE);
  }

  private get isDriven(): boolean {
    return this.boundaries.areDriving || this.sources.areDriving || this.stirrers.some(({ isDriving }) => isDriving);
  }

  /** Also saves the state. Each of the `retakes` of this macro step so far halves its length. */
  plan(until: number, caution: number, retakes: number): void {
    const { clock, passes, extremes, timetable } = this;
    const { cfl, steps } = this.model.time;
    const horizon = this.isDriven ? clock.horizon / (1 << Math.min(retakes, 20)) : Infinity;
    const longest = Math.min(until - clock.time, horizon);
    this.boundaries.prepare(clock.time, clock.time + horizon);
    this.sources.prepare(clock.time, clock.time + horizon);
    for (const stirrer of this.stirrers) stirrer.prepare(clock.time, clock.time + horizon);
    this.assess();

    const altitudeLevels = Math.log2(extremes[LARGEST_ALTITUDE] / -extremes[NEGATED_LEAST_ALTITUDE]);
    const sizeLevels = steps === 'by-size' ? Math.ceil(altitudeLevels - 1e-6) : 0;
    const unitAltitude = extremes[LARGEST_ALTITUDE] / 2 ** sizeLevels;
    const exponent =
      steps === 'local' ? clock.tickExponent : Math.min(Math.max(sizeLevels, LEAST_TICK_EXPONENT), L.MAX_CLASS);
    const ticks = Math.max(1, (1 << exponent) >> Math.min(retakes, L.MAX_CLASS));

    this.sendWaves(Math.min(longest, (ticks * cfl) / (caution * extremes[RATE])));
    const slowestRate = extremes[RATE] / (2 * MAX_TICKS) || 1;
    const rate = this.receiveWaves(slowestRate);
    const tickRate = steps === 'local' ? this.census.chooseRate(rate, slowestRate) : rate;
    // Shorter ticks are made up for by more of them, in a number that the slower classes divide.
    const multiple = Math.max(1, ticks >> 2);
    this.goal =
      tickRate > rate ? Math.min(MAX_TICKS, multiple * Math.round((ticks * tickRate) / (rate * multiple))) : ticks;
    this.freeStep =
      (steps === 'by-size' && rate > 0 ? (cfl * unitAltitude) / (6 * this.speed) : cfl / tickRate) / caution;
    this.limitingStep = (this.freeStep * caution * tickRate) / rate;
    this.freeDuration = Math.min(this.goal * this.freeStep, horizon);
    this.exponent = exponent - Math.min(retakes, exponent) - Math.log2(caution);
    if (clock.bufferedFor > 0) this.keepWithinBuffer(multiple);
    this.fitTicks(until, horizon);
    timetable.slowest = steps === 'global' ? 0 : 32 - Math.clz32(timetable.ticks - 1);

    passes.arenas.configure(L.FILM_DEPTH, this.filmDepth);
    // Rain may land on ground that no water has been on yet.
    passes.arenas.configure(L.HEAD, this.sources.rainSpeed > 0 ? Math.max(this.head, this.highestBed) : this.head);
    passes.arenas.configure(L.DEEPEST_WATER, extremes[DEEPEST]);
    passes.arenas.configure(L.FILM_SPEED, Math.max(extremes[FRONT_SPEED], 2 * this.sources.rainSpeed));
    this.classify(cfl / (caution * timetable.step), unitAltitude, rate);
  }

  /** Call once the macro step stands, after this many retakes. */
  commit(retakes: number): void {
    const { clock, passes, timetable } = this;
    let cellSteps = 0;
    let activeCells = 0;
    for (let i = 0; i < passes.patches.length; i++) {
      const patch = passes.patches[i];
      for (let level = 0; level <= timetable.slowest; level++) {
        cellSteps += (patch.activeCells(level) * timetable.stagesUpTo(level)) / 2;
      }
      activeCells += patch.activeCells(timetable.slowest);
    }
    const enough = activeCells * (this.model.adapt.levels > 0 ? STEPS_FOR_A_REMESH : STEPS_FOR_A_PLAN);
    const isWhole = timetable.ticks === this.goal;
    if (retakes > 0 || (isWhole && cellSteps > TOO_MANY_STEPS * enough)) {
      clock.tickExponent = Math.max(clock.tickExponent - 1, LEAST_TICK_EXPONENT);
    } else if (isWhole && cellSteps < enough) {
      clock.tickExponent = Math.min(clock.tickExponent + 1, L.MAX_CLASS);
    }

    clock.cellUpdates += 2 * cellSteps;
    clock.filmDepth = this.filmDepth;
    clock.head = this.head;
  }

  private assess(): void {
    const { passes, extremes } = this;
    passes.arenas.configure(L.FILM_DEPTH, this.clock.filmDepth);
    extremes.fill(0);
    extremes[NEGATED_LEAST_ALTITUDE] = -Infinity;
    extremes[HEAD] = this.clock.head;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (this.model.time.steps === 'by-size') this.measureAltitudes(patch);
      const isFed =
        this.sources.rainSpeed > 0 || patch.get(L.SOURCE_COUNT) > 0 || this.stirrers.some((each) => each.wakes(patch));
      if (isFed || (this.boundaries.areDriving && patch.get(L.BOUNDARY_COUNT) > 0)) patch.set(L.AWAKE, 1);
      if (!patch.isAwake) continue;
      mirrorFarGhosts(passes.arenas, patch);
      patch.kernel.saveState(patch.address);
      patch.kernel.assessSpeeds(patch.address);
      this.boundaries.stir(patch);
      this.sources.stir(patch);
      for (const stirrer of this.stirrers) stirrer.stir(patch);
      for (let i = RATE; i <= HEAD; i++) extremes[i] = Math.max(extremes[i], patch.arena.results[i]);
    }
    passes.team.max(extremes);
    this.speed = Math.max(extremes[SIGNAL_SPEED], this.sources.rainSpeed);
  }

  private measureAltitudes(patch: Patch): void {
    const { extremes } = this;
    for (let cell = 0; cell < patch.own; cell++) {
      const altitude = patch.kernel.shortestAltitude(patch.address, cell);
      extremes[LARGEST_ALTITUDE] = Math.max(extremes[LARGEST_ALTITUDE], altitude);
      extremes[NEGATED_LEAST_ALTITUDE] = Math.max(extremes[NEGATED_LEAST_ALTITUDE], -altitude);
    }
  }

  /** Carries each wave's speed as far as it can run, so that a front never meets a slow class or an idle cell. */
  private sendWaves(duration: number): void {
    const { passes } = this;
    const unit = this.speed / STRENGTH_UNITS;
    const distance = REACH * unit * duration;
    passes.arenas.configure(L.CLIMB_COST, this.model.gravity / (this.speed * unit));
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake || patch.kernel.launchWaves(patch.address, unit) === 0) continue;
      passes.seed(patch, L.SPREAD_WAVES, distance);
    }
    passes.settle(L.SPREAD_WAVES, distance);
  }

  /** Returns the greatest speed over inradius. */
  private receiveWaves(slowestRate: number): number {
    const { passes, reduced } = this;
    this.ownRate = 0;
    this.limitingCell = Infinity;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      mirrorFarGhosts(passes.arenas, patch);
      patch.kernel.receiveWaves(patch.address, this.speed / STRENGTH_UNITS, this.sources.rainSpeed, slowestRate);
      const rate = patch.arena.results[0];
      const cell = patch.numberOf(patch.arena.results[1]);
      if (rate === 0 || rate < this.ownRate || (rate === this.ownRate && cell > this.limitingCell)) continue;
      this.ownRate = rate;
      this.limitingCell = cell;
    }
    reduced[0] = this.ownRate;
    passes.team.max(reduced);
    return reduced[0];
  }

  /** Shortens the macro step, by at most half, so that its waves stay in the zone that was refined for them. */
  private keepWithinBuffer(multiple: number): void {
    const { remeshedAt, bufferedFor, time } = this.clock;
    const ticks = multiple * Math.floor((remeshedAt + bufferedFor - time) / this.freeStep / multiple + 0.25);
    if (ticks < this.goal) this.goal = Math.max(ticks, Math.ceil(this.goal / 2));
  }

  private fitTicks(until: number, horizon: number): void {
    const { timetable, clock } = this;
    const remaining = until - clock.time;
    // Where nothing moves and nothing is asked for, any step will do.
    const step = Math.min(this.freeStep, horizon, this.freeStep === Infinity && until === Infinity ? 1 : Infinity);
    const ticks = horizon === Infinity ? this.goal : Math.min(this.goal, Math.floor(horizon / step));
    const isLanding = remaining <= ticks * step;
    timetable.start = clock.time;
    timetable.ticks = isLanding ? Math.max(1, Math.min(ticks, Math.ceil(remaining / step))) : ticks;
    timetable.end = isLanding ? until : clock.time + ticks * step;
    timetable.step = (timetable.end - timetable.start) / timetable.ticks;
  }

  private classify(unitRate: number, unitAltitude: number, rate: number): void {
    const { passes, reduced } = this;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      patch.kernel.proposeClasses(patch.address, unitRate, unitAltitude, this.timetable.slowest);
      passes.seed(patch, L.SPREAD_CLASSES, 0);
    }
    passes.settle(L.SPREAD_CLASSES, 0);

    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (patch.isAwake && patch.kernel.adoptClasses(patch.address) !== 0) patch.set(L.SCHEDULED, 0);
    }
    reduced[0] = this.ownRate === rate ? -this.limitingCell : -Infinity;
    passes.team.max(reduced);
    this.limitingCell = -reduced[0];

    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      if (pullClasses(passes.arenas, patch) || patch.get(L.SCHEDULED) === 0) patch.kernel.schedule(patch.address);
      patch.set(L.SCHEDULED, 1);
      if (patch.activeCells(L.MAX_CLASS) === 0) patch.set(L.AWAKE, 0);
    }
    passes.team.sync();
    passes.listStages(this.timetable.slowest);
  }
}
