import { counted } from '../../src/support/numbers.ts';
import { defaultThreads } from '../../src/support/machine.ts';
import { haloShare, imbalanceOf, secondsAfterSetup, serialShare } from '../../src/scale/measures.ts';
import { markdownTable, medianRuns } from '../support/index.ts';
import { largeDamBreak } from './cases.ts';
import {
  atLeast,
  atMost,
  medianProcesses,
  percent,
  type ProcessRun,
  runProcess,
  type SpeedFlags,
  times,
  withChecks,
} from './measure.ts';

function runTable(runs: ProcessRun[]): string {
  if (runs.some(({ stateHash }) => stateHash !== runs[0].stateHash)) throw new Error('The threads changed the result.');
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

export async function threads({ quick, repeats }: SpeedFlags, end: number): Promise<string> {
  const cores = defaultThreads();
  const counts = [...new Set([1, 2, 4 * cores])];
  const run = (count: number): Promise<ProcessRun> => runProcess(largeDamBreak(quick, end), { threads: count });
  const sideBySide = async (): Promise<ProcessRun> => {
    const [first, second] = await Promise.all([run(1), run(1)]);
    return { ...first, wall: (first.wall + second.wall) / 2 };
  };
  const tasks = [sideBySide, ...counts.map((count) => () => run(count))];
  const [paired, ...runs] = await medianRuns(repeats, tasks, ({ wall }) => wall);
  const [one, two, crowded] = runs;
  const [full] =
    cores <= 2 ? [runs[cores - 1]] : await medianProcesses(repeats, [[largeDamBreak(quick, end), { threads: cores }]]);
  return withChecks(runTable([...new Set([one, two, full, crowded])]), [
    atLeast('Speed of two threads over one', one.wall / two.wall, 1.75, times),
    ['The same for two separate runs side by side, which share nothing', times((2 * one.wall) / paired.wall), '', ''],
    atMost('Serial share on two threads', serialShare(two), 0.03, percent),
    atMost(`Extra time of ${crowded.threads} threads on ${cores} cores`, crowded.wall / full.wall - 1, 0.25, percent),
  ]);
}
