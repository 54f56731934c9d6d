import * as L from '../kernel/layout.ts';
import type { Arenas } from '../patches/arenas.ts';

export const MAX_TICKS: number = 1 << L.MAX_CLASS;

/**
 * A macro step, and the stage of it being taken. A cell of class k steps by 2^k ticks, cut short at the end.
 * At each tick come the first stages of the classes that begin a step, then the second of those that end one.
 */
export class Timetable {
  start = 0;
  end = 0;
  ticks = 1;
  /** Seconds in a tick. */
  step = 0;
  slowest = 0;

  tick = 0;
  isFirstStage = true;
  /** The slowest class that takes this stage. */
  active = 0;
  /** The time of each tick, and the length of each class's present step. */
  readonly times: Float64Array = new Float64Array(MAX_TICKS + 1);
  readonly steps: Float64Array = new Float64Array(L.CLASS_SLOTS);

  /** The tick at which the stage evaluates. */
  get now(): number {
    return this.isFirstStage ? this.tick : this.tick + 1;
  }

  /** The tick at which a class's present step began. */
  began(timeClass: number): number {
    return (this.tick >> timeClass) << timeClass;
  }

  ends(timeClass: number): number {
    return Math.min(this.began(timeClass) + (1 << timeClass), this.ticks);
  }

  /** The number of steps that a class takes. */
  stepsOf(timeClass: number): number {
    return ((this.ticks - 1) >> timeClass) + 1;
  }

  /** The number of stages in which a class is the slowest one active. */
  stagesUpTo(timeClass: number): number {
    return 2 * (this.stepsOf(timeClass) - (timeClass < this.slowest ? this.stepsOf(timeClass + 1) : 0));
  }

  private listTimes(): void {
    for (let tick = 0; tick < this.ticks; tick++) this.times[tick] = this.start + tick * this.step;
    this.times[this.ticks] = this.end;
  }

  /** Moves to a stage and tells the kernel. */
  enter(tick: number, isFirstStage: boolean, arenas: Arenas): void {
    this.tick = tick;
    this.isFirstStage = isFirstStage;
    const { now } = this;
    if (now === 0) this.listTimes();
    this.active = now === 0 || now === this.ticks ? this.slowest : Math.min(this.slowest, 31 - Math.clz32(now & -now));
    for (let i = 0; i < arenas.all.length; i++) {
      const { i32, f64, workspace } = arenas.all[i];
      for (let timeClass = 0; timeClass <= this.slowest; timeClass++) {
        const row = workspace + L.CLASS_TABLE + timeClass * L.CLASS_ROW_BYTES;
        const isActive = timeClass <= this.active;
        const began = this.began(timeClass);
        const step = (this.ends(timeClass) - began) * this.step;
        this.steps[timeClass] = step;
        const firstStageBalance = isActive ? L.DEPTH : L.BALANCE_AFTER_SECOND;
        i32[(row + L.BLEND_FROM) >> 2] = isActive && !isFirstStage ? L.PREDICTED : 0;
        i32[(row + L.BLEND_TO) >> 2] = isActive && isFirstStage ? 0 : L.PREDICTED;
        i32[(row + L.BALANCE_FROM) >> 2] = isFirstStage ? firstStageBalance : L.BALANCE_AFTER_FIRST;
        f64[(row + L.BLEND) >> 3] = isActive ? 0 : (now - began) / (this.ends(timeClass) - began);
        f64[(row + L.STEP) >> 3] = step;
        f64[(row + L.INVERSE_STEP) >> 3] = 1 / step;
        f64[(row + L.FLUX_WEIGHT) >> 3] = isActive ? step / 2 : 0;
      }
    }
  }
}
