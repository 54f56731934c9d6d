import { sharedArray } from '../support/shared.ts';
import type { Team } from './team.ts';

const CURSOR_STRIDE = 16;

/** Tasks grouped by the part that owns them. Every thread builds the same list for itself. */
export class TaskList {
  readonly starts: Int32Array;
  tasks: Int32Array = new Int32Array(0);

  constructor(parts: number) {
    this.starts = new Int32Array(parts + 1);
  }

  /** `partOf[task]` is its part, or -1 to leave it out. */
  fill(partOf: Int32Array, count: number): void {
    const { starts } = this;
    if (this.tasks.length < count) this.tasks = new Int32Array(2 * count);
    starts.fill(0);
    for (let task = 0; task < count; task++) if (partOf[task] >= 0) starts[partOf[task]]++;
    for (let part = 1; part < starts.length; part++) starts[part] += starts[part - 1];
    for (let task = count - 1; task >= 0; task--) if (partOf[task] >= 0) this.tasks[--starts[partOf[task]]] = task;
  }
}

export function createCursors(parts: number): Int32Array {
  return sharedArray(Int32Array, 2 * parts * CURSOR_STRIDE);
}

/**
 * Hands each thread the tasks of its own part, then what is left at the far end of the others'.
 * There must be a barrier between one pass and the next.
 */
export class WorkQueue {
  private readonly team: Team;
  /** For each part, how many tasks have been claimed and how many of those stolen. Passes use two sets in turn. */
  private readonly cursors: Int32Array;
  private readonly parts: number;
  private list: TaskList;
  private threads = 1;
  private set = 0;
  private part = 0;
  private taken = 0;
  private victim = 0;

  constructor(team: Team, cursors: Int32Array) {
    this.team = team;
    this.cursors = cursors;
    this.parts = cursors.length / (2 * CURSOR_STRIDE);
    this.list = new TaskList(this.parts);
  }

  /** The first `threads` take part. The others may sit out any even number of passes. */
  begin(list: TaskList, threads: number = this.team.size): void {
    this.threads = threads;
    for (let part = this.team.rank; part < this.parts; part += threads) {
      this.cursors[this.cursorOf(part)] = 0;
      this.cursors[this.cursorOf(part) + 1] = 0;
    }
    this.set ^= 1;
    this.list = list;
    this.part = this.team.rank;
    this.taken = 0;
    this.victim = 1;
  }

  private cursorOf(part: number): number {
    return (this.set * this.parts + part) * CURSOR_STRIDE;
  }

  /** A part's first task is never stolen, so it needs no claim. */
  private claim(part: number): boolean {
    const open = this.list.starts[part + 1] - this.list.starts[part] - 1;
    const cursor = this.cursorOf(part);
    return this.cursors[cursor] < open && Atomics.add(this.cursors, cursor, 1) < open;
  }

  /** The next task for this thread, or -1. */
  next(): number {
    const { starts, tasks } = this.list;
    for (; this.part < this.parts; this.part += this.threads, this.taken = 0) {
      const hasTask = this.taken === 0 ? starts[this.part] < starts[this.part + 1] : this.claim(this.part);
      if (hasTask) return tasks[starts[this.part] + this.taken++];
    }
    for (; this.victim < this.parts; this.victim++) {
      const part = (this.team.rank + this.victim) % this.parts;
      if (this.claim(part)) return tasks[starts[part + 1] - 1 - Atomics.add(this.cursors, this.cursorOf(part) + 1, 1)];
    }
    return -1;
  }
}
