import { Command, InvalidArgumentError } from 'commander';
import { parseCount } from '../../src/cli/options.ts';
import { curveParts } from '../curves/index.ts';
import { dataOption, runBench } from '../support/index.ts';
import { peers } from './against-peers.ts';
import { balance } from './balance.ts';
import { smooth, stages, subgrid } from './cell-cost.ts';
import type { SpeedFlags } from './measure.ts';
import { memory } from './memory.ts';
import { mapsCost, phases } from './phases.ts';
import { size } from './size.ts';
import { largeThreads, threads } from './threads.ts';

function parseSeconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError('Give a number of seconds.');
  return Number(text);
}

await runBench<SpeedFlags>({
  page: 'docs/performance.md',
  parts: { ...curveParts, stages, smooth, subgrid, memory, threads, peers },
  extras: { phases, maps: mapsCost, 'threads-large': largeThreads, balance, size },
  command: new Command('npm run bench --')
    .addOption(dataOption())
    .option('--repeats <n>', 'the most runs that a median is taken of', parseCount, 3)
    .option(
      '--budget <seconds>',
      'repeat no run that has used this long (default: 3 in the curves, else 10)',
      parseSeconds,
    )
    .option('--window <seconds>', 'run only the start of Malpasset in threads and peers', parseSeconds)
    .option('--stale-reference', 'accept a stored reference from another build of the solver'),
});
