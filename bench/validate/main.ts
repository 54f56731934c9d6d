// Compares Freshet with exact solutions, measurements and other solvers. docs/validation.md describes the parts.
import { Command } from 'commander';
import { parseCount } from '../../src/cli/options.ts';
import { dataOption, runBench } from '../support/index.ts';
import { convergence } from './convergence.ts';
import { malpasset } from './malpasset.ts';
import { type Flags, measuredPart } from './measured.ts';
import { merewether } from './merewether.ts';
import { monai } from './monai.ts';
import { obstacle } from './obstacle.ts';
import { peers } from './peers.ts';
import { rain } from './rain.ts';
import { structureParts } from './structures.ts';
import { canyon, drainingValley, valley } from './terrain.ts';

await runBench<Flags>({
  page: 'docs/validation.md',
  command: new Command('bench:validate')
    .addOption(dataOption())
    .option('--threads <n>', 'threads for the cases that need data (default: all cores)', parseCount)
    .option('--reuse', 'judge the runs of the cases with measurements that are already in results/bench'),
  parts: {
    canyon,
    valley,
    'valley-draining': drainingValley,
    'malpasset-0': malpasset(0),
    'malpasset-1': malpasset(1),
    merewether: measuredPart(merewether),
    monai: measuredPart(monai),
    obstacle: measuredPart(obstacle),
    peers,
    convergence,
    rain,
  },
  extras: { 'malpasset-2': malpasset(2), ...structureParts },
});
