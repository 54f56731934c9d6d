import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import type { Pool } from '../model/structures.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import { type Records, addVolumes } from '../solver/clock.ts';
import { integral, peak } from '../solver/series.ts';
import type { Timetable } from '../solver/timetable.ts';
import { STRUCTURE_READINGS, type Works } from '../solver/works.ts';
import { Opening, sampleBreach } from './breach.ts';
import { type Entry, entriesByPatch, levelIn, valueOf } from './entries.ts';
import { Outlet } from './outlet.ts';
import { freeBreachFlow, freeCrestFlow, freeSpillwayFlow, poolOutflow } from './pool-law.ts';
import { rootOfRising } from './root.ts';
import { levelOf } from './storage.ts';
import { Trace } from './trace.ts';

/** Water that enters at q m2/s runs at about this many times the critical speed. */
const FRONT_SPEED = 1.5;

/** One pool within a macro step. */
interface Course {
  entries: Entry[];
  /** The highest that it can rise, and the speed of the water that it may then let out. */
  reach: number;
  speed: number;
  outlet?: Outlet;
  volume: number;
  /** What it is sure to hold. Water that it has asked back may not have come. */
  spare: number;
  trace: Trace;
}

/**
 * Routes the level pools. Each takes a backward Euler step whenever all the cells at its outlet begin one, together
 * with the tail water that its own discharge causes. The volume that is kept comes from the sides' real fluxes.
 */
export class Pools implements Works {
  readonly needsEveryThread = true;
  readonly isDriving = true;
  private readonly pools: Pool[];
  /** The number of the first pool among the structures. */
  private readonly first: number;
  private readonly gravity: number;
  private readonly passes: Passes;
  private readonly records: Records;
  private readonly courses: Course[];
  private readonly returned: ExactSums;
  private readonly opening = new Opening();
  private entries = new Map<Patch, Entry[]>();

  constructor(pools: Pool[], first: number, gravity: number, passes: Passes, records: Records) {
    this.pools = pools;
    this.first = first;
    this.gravity = gravity;
    this.passes = passes;
    this.records = records;
    this.courses = pools.map(() => ({ entries: [], reach: 0, speed: 0, volume: 0, spare: 0, trace: new Trace() }));
    this.returned = new ExactSums(pools.length);
  }

  prepare(from: number, to: number): void {
    const { first, opening } = this;
    const { breachTimes, poolVolumes } = this.records;
    this.entries = entriesByPatch(this.passes.patches, S.POOL_SIDE);
    const entries = [...this.entries.values()].flat();
    this.pools.forEach((pool, i) => {
      const { storage, inflow, breach, length } = pool;
      const reach = levelOf(storage, poolVolumes[i] + (inflow ? peak(inflow, from, to) * (to - from) : 0));
      const trigger = typeof breach?.start === 'object' ? breach.start.level : Infinity;
      if (levelOf(storage, poolVolumes[i]) >= trigger) breachTimes[first + i] = Math.min(breachTimes[first + i], from);
      // Stirring keeps the steps short while the level nears the trigger.
      const isImminent = reach >= trigger && breachTimes[first + i] === Infinity;
      opening.growTo(breach, isImminent ? Infinity : to - breachTimes[first + i]);
      const spilt = freeCrestFlow(pool, opening, reach) + freeSpillwayFlow(pool, reach);
      const breached = breach ? breach.coefficient * Math.max(0, reach - opening.floor) ** 1.5 : 0;
      const speed = FRONT_SPEED * Math.cbrt(this.gravity * Math.max(breached, spilt / length, spilt ** 0.6 / 3));
      Object.assign(this.courses[i], { entries: entries.filter(({ index }) => index === first + i), reach, speed });
    });
  }

  wakes(patch: Patch): boolean {
    return this.entries.get(patch)?.some(({ index }) => this.courses[index - this.first].speed > 0) ?? false;
  }

  stir(patch: Patch): void {
    for (const { index, place } of this.entries.get(patch) ?? []) {
      const { speed, reach } = this.courses[index - this.first];
      if (speed > 0 && patch.flatLevel(place >> 2, 0) < reach) patch.kernel.stir(patch.address, place >> 2, speed);
    }
  }

  begin(): void {
    this.returned.clear();
    this.courses.forEach((course, i) => {
      course.outlet = new Outlet(course.entries, this.gravity);
      course.volume = course.spare = this.records.poolVolumes[i];
    });
  }

  enterStage(timetable: Timetable, isTrial: boolean): void {
    if (isTrial) this.begin();
    for (let i = 0; timetable.isFirstStage && i < this.pools.length; i++) {
      const timeClass = Math.min(this.courses[i].outlet!.timeClass, timetable.slowest);
      if (timeClass <= timetable.active) this.route(i, timetable, timetable.tick, timetable.ends(timeClass));
    }
  }

  /** Shares the flow among the sides, as it would run under this level. Returns that flow. */
  private aim(pool: Pool, outlet: Outlet, level: number, tail: number): number {
    const { opening } = this;
    const breached = freeBreachFlow(pool, opening, level);
    const spilt = freeCrestFlow(pool, opening, level) + freeSpillwayFlow(pool, level);
    const free = breached + spilt;
    if (breached > 0) {
      const half = opening.widthAt(Math.min((opening.floor + level) / 2, opening.roof)) / 2;
      const area = Math.max((2 / 3) * opening.areaUnder(level), opening.areaUnder(tail));
      outlet.spread(breached / free, breached, pool.breach!.station - half, pool.breach!.station + half, area);
    }
    outlet.spread(free > 0 ? spilt / free : 1, spilt, 0, pool.length);
    outlet.measureTail(free);
    return free;
  }

  private route(i: number, { times }: Timetable, from: number, to: number): void {
    const [pool, course] = [this.pools[i], this.courses[i]];
    const { storage, inflow } = pool;
    const outlet = course.outlet!;
    const step = times[to] - times[from];
    const opening = this.opening.growTo(pool.breach, times[from] + step / 2 - this.records.breachTimes[this.first + i]);
    const gained = inflow ? integral(inflow, times[from], times[to]) : 0;
    const before = levelOf(storage, course.volume);
    const volume = course.volume + gained;
    const level = levelOf(storage, volume);
    let flow = 0;
    if (!outlet.isEmpty) {
      outlet.readWater();
      const water = outlet.highestWater;
      const free = this.aim(pool, outlet, Math.max(level, water), Math.min(level, water));
      const excess = (q: number): number =>
        q - poolOutflow(pool, opening, levelOf(storage, volume - q * step), outlet.tail + outlet.impedance * q);
      const spare = Math.max(0, course.spare + gained - storage.volumes[0]);
      const isOutward = excess(0) <= 0;
      const most = Math.min(free, (isOutward ? spare : outlet.volume / 2) / step);
      flow = isOutward ? rootOfRising(excess, 0, most) : 0 - rootOfRising((q) => -excess(-q), 0, most);
      const fall = Math.max(0, level - outlet.tail - outlet.impedance * Math.min(flow, 0));
      outlet.pass(flow, Math.sqrt(2 * this.gravity * fall));
    }
    course.volume = volume - flow * step;
    course.spare += gained - Math.max(0, flow) * step;
    const tail = outlet.isEmpty ? this.lowestGround(course) : outlet.tail + outlet.impedance * flow;
    course.trace.note(from, to, flow, before, levelOf(storage, course.volume), tail);
  }

  private lowestGround({ entries }: Course): number {
    return entries.reduce((lowest, { patch, place }) => Math.min(lowest, levelIn(patch, place >> 2)), Infinity);
  }

  read(patch: Patch, timetable: Timetable): void {
    const entries = this.entries.get(patch);
    for (let i = 0; entries && i < entries.length; i++) {
      const { place, index } = entries[i];
      const timeClass = patch.timeClass(place >> 2);
      if (timeClass > timetable.active) continue;
      this.returned.term = (patch.arena.f64[patch.dischargeAt(place)] * timetable.steps[timeClass]) / 2;
      this.returned.addTerm(index - this.first);
    }
  }

  /** The kernel takes a pool's sides for walls, but what flows through them is no error. */
  amendResiduals(patch: Patch): void {
    for (const entry of this.entries.get(patch) ?? []) {
      const { place } = entry;
      if (patch.timeClass(place >> 2) === L.IDLE) continue;
      const shares = patch.stateAt(place >> 2) + (L.RESIDUAL_SHARES >> 3);
      for (const k of [1, 2]) patch.arena.f64[shares + (((place & 3) + k) % 3)] += valueOf(entry, S.POOL_DISCHARGE) / 2;
    }
  }

  commit({ start, end }: Timetable): void {
    const { clock, poolVolumes, poolPeaks } = this.records;
    this.returned.combine(this.passes.team);
    this.pools.forEach(({ inflow, storage }, i) => {
      const gained = inflow ? integral(inflow, start, end) : 0;
      addVolumes(clock, gained, 0);
      poolVolumes[i] = Math.max(0, poolVolumes[i] + (gained + this.returned.total(i)));
      poolPeaks[i] = Math.max(poolPeaks[i], levelOf(storage, poolVolumes[i]));
    });
  }

  sample({ ticks, start, step }: Timetable, at: number, row: number[]): void {
    this.pools.forEach(({ breach }, i) => {
      const index = this.first + i;
      this.courses[i].trace.sample(at, ticks, row, STRUCTURE_READINGS * index);
      sampleBreach(breach, start + at * step - this.records.breachTimes[index], row, STRUCTURE_READINGS * index);
    });
  }
}

/** What the user should be told of pools that have risen to these levels. */
export function describeOverflows(pools: Pool[], peaks: Float64Array): string[] {
  return pools.flatMap(({ name, storage, spillway }, i) => {
    const tables = [
      ['storage table', storage.levels.at(-1)!, 'its banks are taken to be vertical'],
      ["spillway's rating", spillway?.times.at(-1) ?? Infinity, "the spillway's discharge stays the same"],
    ] as const;
    return tables
      .filter(([, top]) => peaks[i] > top + 1e-6)
      .map(([table, top, then]) => `The pool "${name}" has outgrown its ${table}. Above ${top}, ${then}. Add rows.`);
  });
}
