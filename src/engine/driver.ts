import { PIECE_COUNT } from '../forest/patterns.ts';
import * as L from '../kernel/layout.ts';
import { CrewChooser } from '../parallel/crew.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Records } from '../solver/clock.ts';
import type { ThreadContext } from './thread-context.ts';
import type { Effort, Status } from './protocol.ts';
import type { Samples, Statistics } from './types.ts';
import { WorkBalance } from './work-balance.ts';
import type { SharedState } from './shared-state.ts';

/** The mesh adapts once this share of a full macro step has passed, so short steps onto close frames share a remesh. */
const REMESH_AFTER = 0.4;
/** On a fixed mesh, patches are resized to their work every so many macro steps. */
const RESIZE_EVERY = 32;
/** The coordinator is asked for a new partition when the balance is this much worse than its last one gave, */
const BALANCE_SLACK = 0.04;
/** and that has put enough cell stages on the wrong threads to pay for stopping them all. */
const WORK_FOR_A_PARTITION = 100_000;
const MOST_RETAKES = 16;
const SHORTEST_STEP = 1e-10;
/** Far beyond any water; m/s. */
const RUNAWAY_SPEED = 1e5;

type Place = Omit<NonNullable<Statistics['limit']>, 'step'>;

/** One thread's loop: plan, step, record, adapt. All threads run it in step and reach the same decisions. */
export class Driver {
  private readonly shared: SharedState;
  private readonly records: Records;
  private readonly context: ThreadContext;
  private readonly balance: WorkBalance;
  private readonly chooser: CrewChooser;
  private readonly conference = new Float64Array(3);
  private readonly volume = new ExactSums(1);
  private readonly busiest = new Float64Array(L.MAX_CLASS + 1);
  private readonly mean = new Float64Array(L.MAX_CLASS + 1);
  private readonly milliseconds = { solve: 0, remesh: 0 };
  /** When a region begins or ends. */
  private readonly regionTimes: number[];
  private halo = 0;
  private samples: Samples = { times: [], gauges: [], sections: [] };
  private limit: Status['limit'];
  private failure: Status['failure'];
  private awaitsPartition = false;
  private acceptedImbalance = 1;
  private misplacedWork = Infinity;
  private macroSteps = 0;

  constructor(shared: SharedState, records: Records, context: ThreadContext) {
    this.shared = shared;
    this.records = records;
    this.context = context;
    this.regionTimes = shared.model.adapt.regions.flatMap(({ from, until }) => [from, until]);
    this.chooser = new CrewChooser(shared.team.size);
    this.balance = new WorkBalance(shared.parts);
  }

  /** A new run refines its initial state by trial steps, sampling the initial data again each time. */
  start(isNewRun: boolean): void {
    const { stepper, remesher } = this.context;
    const { clock } = this.records;
    const { levels } = this.shared.model.adapt;
    if (isNewRun) stepper.boundaries.recordRestLevels();
    stepper.plan(Infinity);
    for (let pass = 0; isNewRun && levels > 0 && pass <= levels; pass++) {
      const hasChanged = remesher.remesh(true);
      stepper.boundaries.recordRestLevels();
      stepper.plan(Infinity);
      if (!hasChanged) break;
    }
    this.noteLimit();
    this.measureVolume();
    if (!isNewRun) return;
    clock.initialVolume = this.volume.total(0);
    clock.initialCells = clock.mostCells = clock.cells;
    clock.remeshes = 0;
  }

  advance(until: number, milliseconds: number): void {
    const { passes, stepper } = this.context;
    const { clock } = this.records;
    const began = performance.now();
    const remeshedBefore = this.milliseconds.remesh;
    while (clock.time < until && this.plan(until)) {
      const outcome = stepper.attempt();
      if (outcome === 'interrupted') break;
      if (outcome === 'retake') continue;
      const isLast =
        passes.team.rank === 0 && (performance.now() - began > milliseconds || stepper.planner.timetable.end >= until);
      // Before the commit's barrier, after which other threads may change the mesh.
      if (isLast) this.noteLimit();
      this.record();
      this.adapt();
      if (this.confer(isLast)) break;
    }
    if (!this.awaitsPartition) this.measureVolume();
    this.milliseconds.solve += performance.now() - began - (this.milliseconds.remesh - remeshedBefore);
  }

  /** Ends a macro step: chooses the next one's crew, and returns whether any thread said that this was the last. */
  private confer(isLast: boolean): boolean {
    const { passes, stepper } = this.context;
    const { chooser, conference } = this;
    conference.set([isLast ? 1 : 0, stepper.tickSeconds, stepper.tickWait]);
    passes.team.max(conference);
    const [anyIsLast, seconds, waited] = conference;
    chooser.observe(seconds, waited, this.balance.work);
    if (stepper.allowsCrew) passes.team.crew = this.shared.fixedCrew ?? chooser.size;
    return anyIsLast > 0;
  }

  /** Returns whether the macro step can be taken now. */
  private plan(until: number): boolean {
    const { passes, stepper } = this.context;
    const { timetable } = stepper.planner;
    if (this.awaitsPartition) passes.listStages(timetable.slowest);
    else stepper.plan(until);
    this.balance.measure(passes.patches, timetable);
    const { imbalance, work } = this.balance;
    if (this.awaitsPartition || imbalance < this.acceptedImbalance) this.acceptedImbalance = imbalance;
    this.noteFailure();
    if (this.failure) return false;
    const excess = imbalance - this.acceptedImbalance;
    if (excess > BALANCE_SLACK) this.misplacedWork += excess * work;
    this.awaitsPartition = excess > BALANCE_SLACK && this.misplacedWork > WORK_FOR_A_PARTITION;
    if (!this.awaitsPartition) return true;
    this.misplacedWork = 0;
    passes.team.sync();
    return false;
  }

  private noteFailure(): void {
    const { planner, retakes, brokenCell } = this.context.stepper;
    const isBroken = retakes > MOST_RETAKES && brokenCell !== Infinity;
    const hasCollapsed = !(planner.freeStep > Math.max(SHORTEST_STEP, 1e-13 * this.records.clock.time));
    if (!isBroken && !hasCollapsed && retakes <= MOST_RETAKES && planner.speed < RUNAWAY_SPEED) return;
    const cell = isBroken ? brokenCell : planner.limitingCell;
    const cause =
      isBroken || !Number.isFinite(planner.speed)
        ? 'The solution is no longer finite'
        : `The time step collapsed to ${planner.freeStep.toPrecision(3)} s, with waves of ${planner.speed.toPrecision(3)} m/s,`;
    this.failure = { cause, position: this.placeOf(cell === Infinity ? 0 : cell).position };
  }

  private record(): void {
    const { passes, stepper, gatherer } = this.context;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      stepper.conclude(patch);
      gatherer?.gather(patch, stepper.planner.timetable);
    }
    stepper.commit(passes.team.rank === 0 ? this.samples : undefined);
    for (let level = 0; level <= L.MAX_CLASS; level++) {
      this.busiest[level] += this.balance.busiest[level];
      this.mean[level] += this.balance.mean[level];
    }
    this.halo += this.balance.halo;
  }

  private adapt(): void {
    const { stepper, remesher, replacer } = this.context;
    const { clock } = this.records;
    const { freeDuration, timetable } = stepper.planner;
    const began = performance.now();
    if (this.shared.model.adapt.levels > 0) {
      const isDue = clock.time - clock.remeshedAt >= REMESH_AFTER * freeDuration || freeDuration === Infinity;
      if (isDue || this.regionTimes.some((time) => time > clock.remeshedAt && time <= clock.time)) remesher.remesh();
    } else if (this.macroSteps++ % RESIZE_EVERY === 0) {
      replacer.rebuild(timetable, true);
    }
    this.milliseconds.remesh += performance.now() - began;
  }

  private placeOf(numberedCell: number): Place {
    const { passes, forest, trees } = this.context;
    const { origin } = this.shared.model.mesh;
    const { cellOf, pattern } = forest.memory;
    const [patch, cell] = passes.locate(numberedCell);
    let index = cell >> 2;
    while (cellOf[patch.leaf(index)] + PIECE_COUNT[pattern[patch.leaf(index)]] <= cell) index++;
    const geometry = trees.cutLeaf(patch.leaf(index));
    const piece = cell - cellOf[patch.leaf(index)];
    const position = [origin[0] + geometry.centre(piece, 0), origin[1] + geometry.centre(piece, 1)] as const;
    return { position, triangle: geometry.root, area: geometry.area(piece) };
  }

  private noteLimit(): void {
    const { limitingCell, limitingStep } = this.context.stepper.planner;
    this.limit = limitingCell === Infinity ? undefined : { step: limitingStep, ...this.placeOf(limitingCell) };
  }

  private measureVolume(): void {
    const { passes } = this.context;
    this.volume.clear();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      for (let cell = 0; cell < patch.own; cell++)
        if (patch.depth(cell) !== 0) this.volume.add(0, patch.area(cell) * patch.depth(cell));
    }
    this.volume.combine(passes.team);
  }

  effort(): Effort {
    const { team } = this.context.passes;
    return {
      cellStages: this.context.stepper.workDone,
      barriers: team.barriers,
      solveSeconds: this.milliseconds.solve / 1000,
      remeshSeconds: this.milliseconds.remesh / 1000,
      waitSeconds: team.waitedSeconds,
    };
  }

  /** For the first thread. It also lists the patches for the coordinator, and hands over the samples. */
  status(): Status {
    const { passes, stepper } = this.context;
    const { records, samples, limit, failure, busiest, mean, halo } = this;
    this.shared.directory[0] = passes.patches.length;
    passes.patches.forEach(({ ref }, position) => (this.shared.directory[1 + position] = ref));
    this.samples = { times: [], gauges: [], sections: [] };
    const repartitionUpTo = this.awaitsPartition ? stepper.planner.timetable.slowest : undefined;
    return { records, volume: this.volume.total(0), samples, limit, repartitionUpTo, failure, busiest, mean, halo };
  }
}
