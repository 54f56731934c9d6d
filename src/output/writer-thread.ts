// The entry of the writer's thread: it does jobs one at a time, in order, and answers each.
import { parentPort } from 'node:worker_threads';
import { collectGarbage, dropContents } from '../support/garbage.ts';
import { keepTouching } from '../support/heartbeat.ts';
import { loadHdf5 } from './hdf5.ts';
import { type Job, JobRunner, type WriterSetup } from './writer-jobs.ts';

let runner: JobRunner;
let beat: NodeJS.Timeout | undefined;

// The thread starts before its folder is known, since HDF5 takes a while to load.
let queue: Promise<unknown> = loadHdf5();

parentPort?.on('message', (job: Job | WriterSetup) => {
  queue = queue.then(async () => {
    if ('directory' in job) {
      runner = new JobRunner(job);
      // The last run's shared arrays.
      if (beat) collectGarbage();
      // The main thread touches the lock too, and they are seldom both busy for long.
      clearInterval(beat);
      beat = keepTouching(job.lockPath);
      return;
    }
    const answer = await runner.answer(job);
    dropContents(job.args);
    parentPort?.postMessage(answer);
    if (!answer.fault) dropContents(answer);
  });
});
