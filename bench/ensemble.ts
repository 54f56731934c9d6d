// Times an ensemble of breaches of the canyon's dam, from the command's start until its maps are exported.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { openEnsemble, sweep } from '../src/index.ts';
import { stopwatch } from '../src/support/duration.ts';
import { canyonMesh } from './floods/canyon.ts';
import {
  BENCH_FOLDER,
  type BenchFlags,
  dataFolder,
  dataOption,
  markdownTable,
  note,
  runBench,
} from './support/index.ts';

interface Flags extends BenchFlags {
  data: string;
  members: string;
  jobs: string;
}

const SIDE = 60;

const DAM = {
  line: [
    [386_000, 3_794_750],
    [386_700, 3_795_450],
  ],
  crest: 602,
  breach: { at: [386_360, 3_795_110], bottom: 550, width: 40, sideSlope: 1, duration: '15m' },
};

const VARY = [
  'walls.dam.breach.width=loguniform(20,80)',
  'walls.dam.breach.duration=loguniform(7.5m,30m)',
  'manning=uniform(0.04,0.06)',
];

async function ensemble(flags: Flags): Promise<string> {
  const [members, jobs] = [flags.quick ? 4 : Number(flags.members), Number(flags.jobs)];
  const [data, out] = [dataFolder(flags, 'canyon'), join(BENCH_FOLDER, 'ensemble')];
  const set = [
    ...canyonMesh(SIDE),
    `walls.dam=${JSON.stringify(DAM)}`,
    'time.end=45m',
    'output.places=houses.csv',
    'output.gaugeEvery=10',
  ];
  rmSync(out, { recursive: true, force: true });
  const elapsed = stopwatch();
  let running = 0;
  const { runs } = await sweep('canyon', {
    data,
    out,
    set,
    jobs,
    threads: 1,
    vary: VARY,
    sample: members,
    onWarning: note,
    onRun: ({ name, status }) => {
      running = elapsed();
      if (status !== 'running') note(`${name}: ${status} after ${running.toFixed(0)} s`);
    },
  });
  const total = elapsed();
  const failure = runs.find(({ error }) => error)?.error;
  if (failure) throw failure;
  const { gathered, outcomes } = await openEnsemble(out);
  const peaks = outcomes.find(({ name }) => name.startsWith('Peak flow'))!.percentiles;
  const figures = {
    members: gathered,
    'squares, m': SIDE,
    'runs at a time': jobs,
    'running, s': running.toFixed(0),
    'gathering, s': (total - running).toFixed(1),
    'in all, s': total.toFixed(0),
    'peak memory, MB': (process.resourceUsage().maxRSS / 1024).toFixed(0),
    'peak outflow at 5%, 50% and 95%, m³/s': peaks.map((flow) => flow.toFixed(0)).join(', '),
  };
  return markdownTable(Object.keys(figures), [Object.values(figures)]);
}

await runBench<Flags>({
  page: 'docs/performance.md',
  parts: { ensemble },
  command: new Command()
    .addOption(dataOption())
    .option('--members <n>', 'breach scenarios; 4 with --quick', '100')
    .option('--jobs <n>', 'runs at a time, on one thread each', '2'),
});
