import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Passes } from '../patches/passes.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { Boundaries } from './boundaries.ts';
import { type Records } from './clock.ts';
import { Gauges, type Samples } from './gauges.ts';
import { Meters } from './meters.ts';
import { Planner } from './planner.ts';
import { Sources } from './sources.ts';
import { Timetable } from './timetable.ts';
import { STRUCTURE_READINGS, type Works } from './works.ts';

/** 1 is the limit for a lasting state. Fronts pass it for a step or two without harm. */
const RETAKE_COURANT = 1.5;
/** The paper's condition, for steps by size. */
const PAPER_COURANT = 1 / 6;
const CAUTION_DECAY = 0.5;

/** A cell whose speed changes by this share in a whole macro step is taken to be in a surge. */
const SURGE_CHANGE = 0.05;

const COURANT = 0;
const SPEED = 1;
const NEGATED_BROKEN_CELL = 2;

/** Takes macro steps: all of one thread's part in planning, stepping, checking and recording them. */
export class Stepper {
  readonly planner: Planner;
  readonly boundaries: Boundaries;
  /** The first cell that was not finite after the latest attempt, by `Patch.numberOf`; or Infinity. */
  brokenCell = Infinity;
  /** Attempts at the present macro step that have failed. */
  retakes = 0;
  /** Cell stages done by this thread. */
  workDone = 0;
  /** This thread's seconds in the latest attempt's stages, and how many of them it waited. */
  tickSeconds = 0;
  tickWait = 0;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly records: Records;
  private readonly sources: Sources;
  private readonly meters: Meters;
  private readonly gauges: Gauges;
  private readonly works: Works[] = [];
  private readonly trial = new Timetable();
  private readonly findings = new Float64Array(3);
  private caution = 1;

  constructor(model: Model, passes: Passes, records: Records, area: number, traces: Float64Array, ground: FineGround) {
    this.model = model;
    this.passes = passes;
    this.records = records;
    this.boundaries = new Boundaries(model, passes, records, ground);
    this.sources = new Sources(model, passes);
    this.meters = new Meters(model, area, passes, ground);
    this.gauges = new Gauges(traces);
    this.planner = new Planner(model, passes, records.clock, this.boundaries, this.sources);
    passes.arenas.configure(L.GRAVITY, model.gravity);
    passes.arenas.configure(L.ROOT_OF_GRAVITY, Math.sqrt(model.gravity));
    passes.arenas.configure(L.WET_DEPTH, model.maps?.wetDepth ?? Infinity);
    passes.arenas.configure(L.WATCH_SIDES, model.time.steps === 'by-size' ? 1 : 0);
  }

  /** Call before the first plan. */
  install(works: Works[]): void {
    this.works.push(...works);
    this.planner.stirrers.push(...works);
  }

  plan(until: number): void {
    this.meters.prepare();
    if (this.retakes === 0) this.caution = this.records.clock.caution;
    this.planner.plan(until, this.caution, this.retakes);
  }

  /** Takes the planned macro step. Unless it stands, the state is as before, and it must be planned again. */
  attempt(): 'stands' | 'retake' | 'interrupted' {
    const { passes, findings } = this;
    const { timetable } = this.planner;
    const isSampled = this.model.gauges.length > 0 && this.nextSampleTime() <= timetable.end;
    passes.arenas.configure(L.COURANT, 0);
    this.meters.clear();
    for (const works of this.works) works.begin?.(timetable);
    if (!this.takeTicks(isSampled)) {
      this.restore();
      this.retakes = 0;
      return 'interrupted';
    }
    this.inspect(isSampled);
    const isBySize = this.model.time.steps === 'by-size';
    if (this.brokenCell === Infinity && findings[COURANT] <= (isBySize ? PAPER_COURANT : RETAKE_COURANT))
      return 'stands';
    this.restore();
    // Looking less far ahead is tried first, since most often a wave has only outrun its classes.
    if (isBySize || this.retakes > 0) this.caution *= 2;
    this.retakes++;
    return 'retake';
  }

  /** Whether threads may sit out the stages. */
  get allowsCrew(): boolean {
    return !this.works.some(({ needsEveryThread }) => needsEveryThread);
  }

  /** Returns false if it was interrupted. */
  private takeTicks(isSampled: boolean): boolean {
    const { team } = this.passes;
    const [began, waited] = [performance.now(), team.waitedSeconds];
    const isInterrupted = team.rank < team.crew && this.stepInCrew(isSampled);
    this.tickSeconds = (performance.now() - began) / 1000;
    this.tickWait = team.waitedSeconds - waited;
    return !(team.crew < team.size ? team.any(isInterrupted) : isInterrupted);
  }

  /**
   * The stepping loop, which allocates nothing. V8 boxes a fraction that enters or leaves a call that it has not
   * inlined, so all that the loop calls passes them in fields and arrays. Returns whether it was interrupted.
   */
  private stepInCrew(isSampled: boolean): boolean {
    for (let stage = 0; stage < 2 * this.planner.timetable.ticks; stage++) {
      const isFirstStage = (stage & 1) === 0;
      this.takeStage(stage >> 1, isFirstStage, isSampled);
      if (this.passes.team.syncCrew() && !isFirstStage) return true;
    }
    return false;
  }

  private takeStage(tick: number, isFirstStage: boolean, isSampled: boolean): void {
    const { passes, works } = this;
    const { timetable } = this.planner;
    timetable.enter(tick, isFirstStage, passes.arenas);
    for (let i = 0; i < works.length; i++) works[i].enterStage?.(timetable, false);
    this.boundaries.enterStage(timetable);
    this.sources.enterStage(timetable, false);
    passes.beginStage(timetable.active, passes.team.crew);
    for (let patch = passes.next(); patch; patch = passes.next()) {
      mirrorFarGhosts(passes.arenas, patch);
      patch.kernel.advanceStage(patch.address, timetable.active, isFirstStage ? 1 : 0);
      this.meters.read(patch, timetable);
      for (let i = 0; i < works.length; i++) works[i].read?.(patch, timetable);
      if (isSampled && isFirstStage) this.gauges.readStage(patch, timetable);
      this.sources.pour(patch, timetable, this.meters);
      this.workDone += patch.activeCells(timetable.active);
    }
  }

  private inspect(isSampled: boolean): void {
    const { passes, findings } = this;
    findings.fill(0);
    findings[NEGATED_BROKEN_CELL] = -Infinity;
    for (let i = 0; i < passes.arenas.all.length; i++) {
      const { f64, workspace } = passes.arenas.all[i];
      findings[COURANT] = Math.max(findings[COURANT], f64[(workspace + L.COURANT) >> 3]);
    }
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (isSampled && patch.get(L.GAUGE_COUNT) > 0) {
        mirrorFarGhosts(passes.arenas, patch);
        this.gauges.readEnd(patch, this.planner.timetable);
      }
      if (!patch.isAwake) continue;
      const broken = patch.kernel.inspectState(patch.address);
      const cell = patch.numberOf(broken);
      if (broken < 0) findings[SPEED] = Math.max(findings[SPEED], patch.arena.results[0]);
      else findings[NEGATED_BROKEN_CELL] = Math.max(findings[NEGATED_BROKEN_CELL], -cell);
    }
    passes.team.max(findings);
    this.brokenCell = -findings[NEGATED_BROKEN_CELL];
  }

  private restore(): void {
    const { passes } = this;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next())
      if (patch.isAwake) patch.kernel.restoreState(patch.address);
    passes.team.sync();
  }

  /** Call for each awake patch once the macro step stands, before `commit`. */
  conclude(patch: Patch): void {
    const { timetable, goal } = this.planner;
    patch.kernel.noteSurges(patch.address, 1 + (SURGE_CHANGE * timetable.ticks) / goal);
  }

  /** Enters a macro step that stands in the records. One thread passes `samples`, to get the rows that fell due. */
  commit(samples: Samples | undefined): void {
    const { planner, passes } = this;
    const { timetable } = planner;
    const { clock } = this.records;
    for (const works of this.works) works.commit?.(timetable);
    this.meters.commit(passes.team, timetable, this.records);
    this.boundaries.commit(timetable);
    this.takeSamples(samples);

    planner.commit(this.retakes);
    clock.time = timetable.end;
    clock.steps += timetable.ticks;
    clock.retakes += this.retakes;
    clock.maxSpeed = Math.max(clock.maxSpeed, this.findings[SPEED]);
    clock.caution = Math.max(1, this.caution * CAUTION_DECAY);
    clock.horizon = Math.min(2 * planner.freeDuration, Math.max(clock.horizon, 2 * (timetable.end - timetable.start)));
    this.retakes = 0;
  }

  /** Rounded so that 3 x 0.1 is 0.3. */
  private nextSampleTime(): number {
    return Math.round(this.records.clock.nextSample * this.model.gaugeEvery * 1e9) / 1e9;
  }

  private takeSamples(samples: Samples | undefined): void {
    const { gauges, sections, structureList = [] } = this.model;
    const { start, end, step, ticks } = this.planner.timetable;
    if (gauges.length + sections.length + structureList.length === 0) return;
    for (; this.nextSampleTime() <= end; this.records.clock.nextSample++) {
      if (!samples) continue;
      const at = Math.min((this.nextSampleTime() - start) / step, ticks);
      samples.times.push(this.nextSampleTime());
      this.gauges.sample(at, ticks, samples.gauges);
      for (let i = 0; i < sections.length; i++) samples.sections.push(this.meters.discharge(i, at, ticks));
      if (structureList.length === 0) continue;
      const row = Array.from({ length: STRUCTURE_READINGS * structureList.length }, () => NaN);
      for (const works of this.works) works.sample?.(this.planner.timetable, at, row);
      (samples.structures ??= []).push(...row);
    }
  }

  /** Readies a first stage of one tick for every class of the latest plan, which changes no state. */
  beginTrial(): void {
    const { trial, planner, passes } = this;
    trial.start = this.records.clock.time;
    trial.step = Math.min(planner.freeStep, planner.freeDuration, 1);
    trial.end = trial.start + trial.step;
    trial.slowest = planner.timetable.slowest;
    trial.enter(0, true, passes.arenas);
    this.boundaries.enterStage(trial);
    this.sources.enterStage(trial, true);
    for (const works of this.works) works.enterStage?.(trial, true);
  }

  /** Leaves each cell's shares of the weak local residual in its state. */
  tryStep(patch: Patch, skipsClosures: boolean): void {
    mirrorFarGhosts(this.passes.arenas, patch);
    patch.kernel.advanceStage(patch.address, this.trial.slowest, 1);
    patch.kernel.shareResiduals(patch.address, this.trial.step, skipsClosures ? 1 : 0);
    for (const works of this.works) works.amendResiduals?.(patch);
  }
}
