import { RunError } from '../support/errors.ts';
import { sharedArray } from '../support/shared.ts';

const LOCK = 0;
const END = 1;
const FIRST_RUN = 2;

/** Runs of free pages as (start, length) pairs in order of address, after a lock and the index at which they end. */
export function createFreeList(runs: [start: number, length: number][], mostBlocks: number): Int32Array {
  const list = sharedArray(Int32Array, FIRST_RUN + 2 * (runs.length + mostBlocks));
  list.set(runs.flat(), FIRST_RUN);
  list[END] = FIRST_RUN + 2 * runs.length;
  return list;
}

export function lock(list: Int32Array): void {
  while (Atomics.compareExchange(list, LOCK, 0, 1) !== 0) Atomics.wait(list, LOCK, 1, 1);
}

export function unlock(list: Int32Array): void {
  Atomics.store(list, LOCK, 0);
  Atomics.notify(list, LOCK, 1);
}

function removeRun(list: Int32Array, at: number): void {
  list.copyWithin(at, at + 2, list[END]);
  list[END] -= 2;
}

/** Takes the lowest run that fits, which keeps the memory in use compact. Any thread may call it. */
export function takePages(list: Int32Array, pages: number): number {
  lock(list);
  let at = FIRST_RUN;
  while (at < list[END] && list[at + 1] < pages) at += 2;
  const start = at < list[END] ? list[at] : -1;
  if (start >= 0) {
    list[at] += pages;
    list[at + 1] -= pages;
    if (list[at + 1] === 0) removeRun(list, at);
  }
  unlock(list);
  if (start < 0) throw new RunError('The mesh has outgrown the memory set aside for it. Lower adapt.maxCells.');
  return start;
}

export function returnPages(list: Int32Array, start: number, pages: number): void {
  lock(list);
  let at = FIRST_RUN;
  while (at < list[END] && list[at] < start) at += 2;
  if (at > FIRST_RUN && list[at - 2] + list[at - 1] === start) {
    at -= 2;
    list[at + 1] += pages;
  } else {
    list.copyWithin(at + 2, at, list[END]);
    list[END] += 2;
    list[at] = start;
    list[at + 1] = pages;
  }
  if (at + 2 < list[END] && list[at] + list[at + 1] === list[at + 2]) {
    list[at + 1] += list[at + 3];
    removeRun(list, at + 2);
  }
  unlock(list);
}
