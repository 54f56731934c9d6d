import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { max, median, sum } from 'd3-array';
import { build } from 'esbuild';
import type { Case } from '../../src/case/index.ts';
import { counted } from '../../src/support/numbers.ts';
import { builtFile } from '../../src/support/package.ts';
import { markdownTable, type Row, saveFigure } from '../support/index.ts';
import { sloshing, tidalRiver } from './cases.ts';
import type { Slice } from './heap-probe.ts';
import { atMost, inScratch, percent, runProcess, type SpeedFlags, withChecks } from './measure.ts';

/** The slices of one worker of a run on two threads. */
function probe(spec: Case): Promise<Slice[]> {
  return inScratch(async (folder) => {
    const [outfile, log] = [join(folder, 'probe.mjs'), join(folder, 'slices.jsonl')];
    await build({ entryPoints: [fileURLToPath(new URL('heap-probe.ts', import.meta.url))], format: 'esm', outfile });
    const env = {
      NODE_OPTIONS: `--import=${pathToFileURL(outfile).href}`,
      PROBE_WORKER: pathToFileURL(builtFile('src/engine/worker-bundle.js')).href,
      PROBE_LOG: log,
    };
    await runProcess(spec, { threads: 2, env });
    const slices = (await readFile(log, 'utf8'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line) as Slice);
    // The loop allocates until it is compiled, so no bytes at all means that the probe never found it.
    if (slices.every(({ loopBytes }) => loopBytes === 0)) throw new Error('The probe never saw the stepping loop.');
    return slices.filter(({ thread }) => thread === slices[0].thread);
  });
}

/** By the second half of a run the compiler has done most of its work. */
const lateOf = (slices: Slice[]): Slice[] => slices.slice(slices.length >> 1);

function meanBytes(slices: Slice[], key: 'loopBytes' | 'bytes'): number {
  return sum(lateOf(slices), (slice) => slice[key]) / sum(lateOf(slices), ({ steps }) => steps);
}

/** V8 now and then installs newly compiled code, and charges it to whatever is running. The median leaves that out. */
function medianLoopBytes(slices: Slice[]): number {
  return median(lateOf(slices), ({ loopBytes, steps }) => loopBytes / steps)!;
}

function rowOf(name: string, slices: Slice[]): Row {
  const totals = (['steps', 'cellStages'] as const).map((key) => sum(slices, (slice) => slice[key]));
  const bytes = [medianLoopBytes(slices), meanBytes(slices, 'loopBytes'), meanBytes(slices, 'bytes')];
  return [name, ...totals, ...bytes.map((each) => each.toFixed(1))];
}

export async function allocation({ quick }: SpeedFlags): Promise<string> {
  const fixed = await probe(sloshing(quick ? 30 : 750, 48, 0));
  // V8 takes about a minute to give the main thread's nursery its full size, which must fall in the first half.
  const adaptive = await probe(sloshing(quick ? 30 : 5400, 12, 2));
  const river = await probe(tidalRiver(quick ? 600 : 40_000));
  const cases = { 'fixed mesh': fixed, 'two levels': adaptive, 'tidal river': river };
  const { remeshes } = adaptive.at(-1)!;
  const quarters = [0, 1, 2, 3].map((quarter) =>
    adaptive.filter((slice) => Math.min(Math.floor((4 * slice.remeshes) / remeshes), 3) === quarter),
  );
  const peaks = quarters.map((_, i) => max(quarters.slice(0, i + 1).flat(), (slice) => slice.residentBytes) ?? NaN);
  const series = [
    { x: adaptive.map((slice) => slice.remeshes), y: adaptive.map((slice) => slice.residentBytes / 1e6) },
  ];
  await saveFigure('resident-memory', {
    panels: [{ x: { label: 'Remeshes' }, y: { label: 'Resident memory (MB)', min: 0 }, series }],
  });
  const tables = [
    markdownTable(
      ['case', 'steps', 'cell stages', 'bytes a step in the loop, median', 'mean', 'with all between its runs'],
      Object.entries(cases).map(([name, slices]) => rowOf(name, slices)),
    ),
    markdownTable(
      ['remeshes', ...quarters.map((_, i) => counted(Math.round(((i + 1) * remeshes) / 4)))],
      [
        ['most cells in that quarter', ...quarters.map((slices) => max(slices, ({ cells }) => cells) ?? '')],
        ['peak resident memory so far (MB)', ...peaks.map((bytes) => (bytes / 1e6).toFixed(1))],
      ],
    ),
  ];
  return withChecks(tables.join('\n\n'), [
    atMost(
      'Bytes that the stepping loop allocates a step, mean',
      max(Object.values(cases), (slices) => Math.round(meanBytes(slices, 'loopBytes'))),
      0,
      counted,
    ),
    atMost('The same in the median slice', max(Object.values(cases), medianLoopBytes), 0, (bytes) => bytes.toFixed(1)),
    atMost('Growth of resident memory in the second half', peaks[3] / peaks[1] - 1, 0.02, percent),
  ]);
}
