import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { max } from 'd3-array';
import { atMost, percent, type Report, saveFigure } from '../support/index.ts';
import { inScratch } from '../support/process.ts';
import type { SpeedFlags } from './measure.ts';
import type { MemorySample } from './memory-probe.ts';

/** Whether resident memory stays flat while a mesh changes for ever and keeps its size. */
export async function memory({ quick }: SpeedFlags): Promise<Report> {
  // V8 takes about a minute to give the main thread's nursery its full size, which must fall in the first half.
  const end = quick ? 30 : 5400;
  const samples: MemorySample[] = [];
  await inScratch(async (folder) => {
    const probe = fork(fileURLToPath(new URL('memory-probe.ts', import.meta.url)), [folder, String(end)]);
    probe.on('message', (sample) => samples.push(sample as MemorySample));
    const [status] = (await once(probe, 'close')) as [number | null];
    if (status !== 0) throw new Error('The run whose memory was watched has failed.');
  });
  const series = [{ x: samples.map(({ time }) => time), y: samples.map(({ bytes }) => bytes / 1e6) }];
  await saveFigure('resident-memory', {
    panels: [{ x: { label: 'Simulated seconds' }, y: { label: 'Resident memory (MB)', min: 0 }, series }],
  });
  const peakUntil = (until: number): number => max(samples, ({ time, bytes }) => (time <= until ? bytes : 0))! / 1e6;
  const [half, whole] = [peakUntil(end / 2), peakUntil(end)];
  const steps = samples.at(-1)!.steps.toLocaleString('en-US');
  return {
    markdown: `An adaptive run of ${steps} steps peaks at ${half.toFixed(1)} MB in its first half, and ${whole.toFixed(1)} MB in all.`,
    checks: [atMost('growth of resident memory in the second half', whole / half - 1, 0.02, percent)],
  };
}
