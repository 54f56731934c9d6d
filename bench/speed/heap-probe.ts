// Preloaded into every thread of a run. It logs what the solver's loop allocates in each slice of about 0.2 s.
import { appendFileSync } from 'node:fs';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { isMainThread, threadId } from 'node:worker_threads';

export interface Slice {
  thread: number;
  /** Whether `bytes` leaves out the planning, recording and remeshing between runs of the stepping loop. */
  isLoopOnly: boolean;
  bytes: number;
  steps: number;
  cellStages: number;
  /** Since the start of the run. */
  remeshes: number;
  cells: number;
  residentBytes: number;
}

/** The heap's growth, and what collections took from it meanwhile. */
function growth(action: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  action();
  let bytes = getHeapStatistics().used_heap_size - before;
  const { statistics } = profiler.stop();
  for (const { beforeGC, afterGC } of statistics)
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  return bytes;
}

/** Less what the measurement itself takes. */
function allocation(action: () => void): number {
  return growth(action) - growth(() => {});
}

/** Has each call of a method go through `around`. */
function wrap<T extends object>(prototype: T, name: string, around: (self: T, call: () => void) => void): void {
  const method = Reflect.get(prototype, name) as (...values: unknown[]) => unknown;
  Reflect.set(prototype, name, function (this: T, ...values: unknown[]): unknown {
    let result: unknown;
    around(this, () => void (result = method.apply(this, values)));
    return result;
  });
}

if (!isMainThread) {
  const { Driver, Stepper } = (await import(process.env.PROBE_WORKER!)) as typeof import('../../src/engine/worker.ts');
  // One of the two is measured in each slice, since a measurement allocates too.
  let isLoopTurn = false;
  let loopBytes = 0;
  wrap(Stepper.prototype, 'takeTicks', (_, call) => (isLoopTurn ? (loopBytes += allocation(call)) : call()));
  wrap(Driver.prototype, 'advance', (driver, call) => {
    const { clock } = driver['records'];
    const { steps, cellUpdates } = clock;
    isLoopTurn = !isLoopTurn;
    loopBytes = 0;
    const bytes = allocation(call);
    const slice: Slice = {
      thread: threadId,
      isLoopOnly: isLoopTurn,
      bytes: isLoopTurn ? loopBytes : bytes,
      steps: clock.steps - steps,
      cellStages: clock.cellUpdates - cellUpdates,
      remeshes: clock.remeshes,
      cells: clock.cells,
      residentBytes: process.memoryUsage.rss(),
    };
    appendFileSync(process.env.PROBE_LOG!, `${JSON.stringify(slice)}\n`);
  });
}
