// A run in a process of its own, which tells its parent how much memory it holds.
import { run } from '../../src/index.ts';
import { sloshing } from './cases.ts';

export interface MemorySample {
  time: number;
  steps: number;
  bytes: number;
}

const [out, end] = process.argv.slice(2);
await run(sloshing(Number(end), 12, 2), {
  out,
  threads: 2,
  onProgress: ({ time, steps }) =>
    process.send!({ time, steps, bytes: process.memoryUsage.rss() } satisfies MemorySample),
});
