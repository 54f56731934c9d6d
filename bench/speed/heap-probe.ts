// Preloaded into every thread of a run. It logs what a worker allocates in each slice of about 0.2 s.
import { appendFileSync } from 'node:fs';
import { type HeapProfiler, Session } from 'node:inspector';
import { setFlagsFromString } from 'node:v8';
import { isMainThread, threadId } from 'node:worker_threads';

export interface Slice {
  thread: number;
  loopBytes: number;
  /** With the planning, recording and remeshing between runs of the stepping loop. */
  bytes: number;
  steps: number;
  cellStages: number;
  /** Since the start of the run. */
  remeshes: number;
  cells: number;
  residentBytes: number;
}

type Call = HeapProfiler.SamplingHeapProfileNode;

const SAMPLING = {
  samplingInterval: 1024,
  includeObjectsCollectedByMinorGC: true,
  includeObjectsCollectedByMajorGC: true,
};

/** What was allocated in and under the calls of a function. */
function bytesUnder(name: string, call: Call, isInside = false): number {
  const counts = isInside || call.callFrame.functionName === name;
  return call.children.reduce((sum, child) => sum + bytesUnder(name, child, counts), counts ? call.selfSize : 0);
}

if (isMainThread) {
  // The sampler cannot see inlined calls. With its caller left unoptimised, the loop keeps a frame of its own.
  setFlagsFromString('--turbo-filter=-attempt');
} else {
  const { Driver } = (await import(process.env.PROBE_WORKER!)) as typeof import('../../src/engine/worker.ts');
  const session = new Session();
  session.connect();
  const advance = Reflect.get(Driver.prototype, 'advance');
  Driver.prototype.advance = function sampled(this: InstanceType<typeof Driver>, ...values) {
    const { clock } = this['records'];
    const { steps, cellUpdates } = clock;
    session.post('HeapProfiler.startSampling', SAMPLING);
    const result = advance.apply(this, values);
    session.post('HeapProfiler.stopSampling', (_, { profile }) => {
      const slice: Slice = {
        thread: threadId,
        loopBytes: bytesUnder('takeTicks', profile.head),
        bytes: bytesUnder('advance', profile.head),
        steps: clock.steps - steps,
        cellStages: clock.cellUpdates - cellUpdates,
        remeshes: clock.remeshes,
        cells: clock.cells,
        residentBytes: process.memoryUsage.rss(),
      };
      appendFileSync(process.env.PROBE_LOG!, `${JSON.stringify(slice)}\n`);
    });
    return result;
  };
}
