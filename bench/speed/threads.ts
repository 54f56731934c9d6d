import { Worker } from 'node:worker_threads';
import { range } from 'd3-array';
import { haloShare, imbalanceOf, secondsAfterSetup, serialShare } from '../../src/scale/measures.ts';
import { defaultThreads } from '../../src/support/machine.ts';
import { counted } from '../../src/support/numbers.ts';
import {
  atLeast,
  atMost,
  computeSeconds,
  dataFolder,
  markdownTable,
  percent,
  type Report,
  times,
} from '../support/index.ts';
import { earlierRelease, type ProcessOptions, type ProcessRun, runProcess } from '../support/process.ts';
import { largeDamBreak, malpassetEnd } from './cases.ts';
import { inTurns, medianProcesses, type SpeedFlags } from './measure.ts';

function assertSameResult(runs: ProcessRun[]): void {
  if (runs.some(({ stateHash }) => stateHash !== runs[0].stateHash)) throw new Error('The threads changed the result.');
}

/** Busy loops take every core but one meanwhile. They are threads of the bench, and so cannot outlive it. */
async function withOneFreeCore<T>(task: () => Promise<T>): Promise<T> {
  const loops = range(defaultThreads() - 1).map(() => new Worker('for (;;);', { eval: true }));
  try {
    return await task();
  } finally {
    await Promise.all(loops.map((loop) => loop.terminate()));
  }
}

/** Malpasset on its given mesh, which is small enough for barriers to matter. */
export async function threads(flags: SpeedFlags): Promise<Report> {
  const end = malpassetEnd(flags);
  const common = { data: dataFolder(flags, 'malpasset'), set: [`time.end=${end}`, 'adapt={}', 'output={}'] };
  const run = (options: ProcessOptions) => (): Promise<ProcessRun> =>
    runProcess('malpasset', { ...common, ...options });
  const release = earlierRelease();
  const idle = [1, 2].map((count) => run({ threads: count }));
  const tasks = [...idle, ...idle.map((task) => () => withOneFreeCore(task)), ...(release ? [run({ release })] : [])];
  const runs = await inTurns(flags, tasks, computeSeconds);
  assertSameResult(runs.slice(0, 4));
  const [one, two, oneCrowded, twoCrowded, earlier] = runs.map(computeSeconds);
  const row = (name: string, alone: number, paired: number): string[] => [
    name,
    `${alone.toFixed(1)} s`,
    `${paired.toFixed(1)} s`,
    times(alone / paired),
  ];
  const rows = [row('idle machine', one, two), row('one free core', oneCrowded, twoCrowded)];
  const checks = [
    atLeast('speed of two threads over one', one / two, 1.75, times),
    atMost('extra time of two threads with one free core', twoCrowded / oneCrowded - 1, 0.1, percent),
  ];
  if (release) {
    rows.push([`${release.name}, idle machine`, `${earlier.toFixed(1)} s`]);
    checks.push(atLeast('speed over the first release', earlier / one, 1.5, times));
  }
  return { markdown: markdownTable([`Malpasset to ${end} s`, 'one thread', 'two', 'speed-up'], rows), checks };
}

function runTable(runs: ProcessRun[]): string {
  assertSameResult(runs);
  const [{ cells, remeshes, cellUpdates }] = runs;
  const table = markdownTable(
    ['threads', 'whole (s)', 'set-up (s)', 'solve (s)', 'remesh (s)', 'wait', 'serial', 'halo', 'imbalance'],
    runs.map((run) => [
      run.threads,
      ...[run.wall, run.seconds.setup, run.seconds.solve, run.seconds.remesh].map((seconds) => seconds.toFixed(2)),
      ...[run.seconds.wait / secondsAfterSetup(run), serialShare(run), haloShare(run)].map(percent),
      percent(imbalanceOf(run.work.classes)),
    ]),
  );
  const [first, most, stages] = [cells.initial, cells.max, cellUpdates].map(counted);
  return `${table}\n\nThe mesh starts with ${first} cells, has at most ${most}, and changes ${remeshes} times in ${stages} cell stages.`;
}

export async function largeThreads(flags: SpeedFlags): Promise<Report> {
  const spec = largeDamBreak(flags.quick, 0.6);
  const cores = defaultThreads();
  const counts = [...new Set([1, 2, 4 * cores])];
  const run = (count: number): Promise<ProcessRun> => runProcess(spec, { threads: count });
  const sideBySide = async (): Promise<ProcessRun> => {
    const [first, second] = await Promise.all([run(1), run(1)]);
    return { ...first, wall: (first.wall + second.wall) / 2 };
  };
  const tasks = [sideBySide, ...counts.map((count) => () => run(count))];
  const [paired, ...runs] = await inTurns(flags, tasks, ({ wall }) => wall);
  const [one, two, crowded] = runs;
  const [full] = cores <= 2 ? [runs[cores - 1]] : await medianProcesses(flags, [[spec, { threads: cores }]]);
  const ceiling = `Two separate runs side by side are ${times((2 * one.wall) / paired.wall)} times as fast as one.`;
  const checks = [
    atLeast('Speed of two threads over one', one.wall / two.wall, 1.75, times),
    atMost('Serial share on two threads', serialShare(two), 0.03, percent),
    atMost(`Extra time of ${crowded.threads} threads on ${cores} cores`, crowded.wall / full.wall - 1, 0.25, percent),
  ];
  return { markdown: `${runTable([...new Set([one, two, full, crowded])])} ${ceiling}`, checks };
}
