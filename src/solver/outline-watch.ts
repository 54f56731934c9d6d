import * as B from '../kernel/boundary-layout.ts';
import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import { ALARM, alarmRow, raise, wallAlarmAt, wallLevelsAt } from './alarms.ts';
import { SideFlow } from './side-flow.ts';

/** A flood has reached a wall when it stands this much above the ground there and the level at the start, m. */
const FLOOD_DEPTH = 0.1;
/** The level of thinner water is of no concern, m. */
const FILM_DEPTH = 0.01;
/** A side's level that is below any ground. */
const DRY = -1e30;
/** The levels are shared among the threads in runs that any reduction has room for. */
const LEVELS_AT_ONCE = 64;

/** Looks at the water on the outline before each macro step: for a flood at a default wall, and for drift at open sides. */
export class OutlineWatch {
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly alarms: Float64Array;
  private readonly hasOpenFriction: boolean;
  /** For each open boundary: its slow outflow, and that times the rate at which its level drifts. */
  private readonly sums: ExactSums;
  private readonly flow: SideFlow;
  private readonly negatedReached = new Float64Array(1);

  constructor(model: Model, passes: Passes, alarms: Float64Array) {
    const { boundaries, manning, gravity } = model;
    this.model = model;
    this.passes = passes;
    this.alarms = alarms;
    const hasFriction = manning.kind !== 'constant' || manning.value > 0;
    this.hasOpenFriction = hasFriction && boundaries.some(({ kind }) => kind === 'open');
    this.sums = new ExactSums(2 * boundaries.length);
    this.flow = new SideFlow(gravity);
  }

  private get watchesWalls(): boolean {
    return this.alarms.length > wallLevelsAt(this.model) && this.alarms[wallAlarmAt(this.model)] === 0;
  }

  /** Visits the wet cells' sides on the outline. A barrier must follow. */
  private visit(look: (patch: Patch, fixture: number, side: number, watch: number) => void): void {
    const { passes } = this;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      for (let i = 0; patch.isAwake && i < patch.get(L.BOUNDARY_COUNT); i++) {
        const fixture = patch.fixture(L.BOUNDARIES, i);
        const side = patch.fixturePlace(fixture);
        if (patch.depth(side >> 2) > 0) look(patch, fixture, side, patch.arena.f64[(fixture + B.WATCH) >> 3]);
      }
    }
  }

  /** Call on all threads at the start of a run. */
  recordLevels(): void {
    if (!this.watchesWalls) return;
    const levels = this.alarms.subarray(wallLevelsAt(this.model)).fill(DRY);
    this.visit((patch, _, side, watch) => {
      if (watch < 0) return;
      levels[watch] = Math.max(levels[watch], patch.flatLevel(side >> 2, patch.depth(side >> 2)) || Number.MIN_VALUE);
    });
    for (let at = 0; at < levels.length; at += LEVELS_AT_ONCE) {
      this.passes.team.max(levels.subarray(at, at + LEVELS_AT_ONCE));
    }
  }

  /** Call on all threads before planning a macro step. */
  look(): void {
    this.negatedReached[0] = -Infinity;
    if (this.watchesWalls) {
      this.visit(this.lookAtWall);
      this.passes.team.max(this.negatedReached);
    }
    if (this.hasOpenFriction) {
      this.sums.clear();
      this.visit(this.lookAtOpenSide);
      this.sums.combine(this.passes.team);
    }
  }

  private readonly lookAtWall = (patch: Patch, _: number, side: number, watch: number): void => {
    const start = watch < 0 ? 0 : this.alarms[wallLevelsAt(this.model) + watch];
    if (start === 0) return;
    const under = patch.flatLevel(side >> 2, patch.depth(side >> 2)) - FLOOD_DEPTH;
    // On a steep cell even a film would stand that deep in the lowest corner.
    const isFlood = patch.depth(side >> 2) > FLOOD_DEPTH / 4 && under > start && patch.sideDepth(side, under) > 0;
    if (isFlood) this.negatedReached[0] = Math.max(this.negatedReached[0], -watch);
  };

  /** The level outside lacks the friction slope, and a wave at the celerity carries that lack upstream. */
  private readonly lookAtOpenSide = (patch: Patch, fixture: number, side: number): void => {
    const index = patch.fixtureIndex(fixture);
    if (this.model.boundaries[index].kind !== 'open') return;
    const { outward, frictionSlope } = this.flow.read(patch, side);
    const depth = patch.depth(side >> 2);
    const celerity = Math.sqrt(this.model.gravity * depth);
    if (!(outward > 0) || depth < FILM_DEPTH) return;
    const discharge = patch.sideLength(side) * depth * outward;
    this.sums.add(2 * index, discharge);
    this.sums.add(2 * index + 1, (discharge * Math.max(0, celerity - outward) * frictionSlope) / depth);
  };

  /** Call once the macro step between these times stands. */
  commit(start: number, end: number): void {
    const { alarms, sums, model } = this;
    if (this.negatedReached[0] > -Infinity) alarms.set([end, Math.abs(this.negatedReached[0])], wallAlarmAt(model));
    for (let i = 0; this.hasOpenFriction && i < model.boundaries.length; i++) {
      if (sums.total(2 * i) <= 0) continue;
      alarms[alarmRow(i) + ALARM.drift] += ((end - start) * sums.total(2 * i + 1)) / sums.total(2 * i);
      if (alarms[alarmRow(i) + ALARM.drift] > 1) raise(alarms, alarmRow(i) + ALARM.driftedAt, end);
    }
  }
}
