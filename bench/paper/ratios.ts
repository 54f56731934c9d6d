import {
  atLeast,
  atMost,
  type Check,
  markdownTable,
  type Report,
  type Row,
  scientific,
  times,
} from '../support/index.ts';
import { chosen, type Flags, rowsToRun } from './flags.ts';
import { measureAdaptive, measureFixed, paperTolerance, timeInTurns } from './measure.ts';
import { UNIFORM_EXPERIMENTS } from './published.ts';

const LEVELS = 2;
/** A saving counts only if the adaptive error is at most this many times the uniform one. */
const MOST_ERROR_RATIO = 1.6;

/** What two levels save on the finest mesh, and what they cost in accuracy. */
export async function ratios(flags: Flags): Promise<Report> {
  const [rows, checks]: [Row[], Check[]] = [[], []];
  for (const experiment of chosen(UNIFORM_EXPERIMENTS, flags)) {
    const { size, adaptive } = rowsToRun(experiment, flags).at(-1)!;
    const target = adaptive[LEVELS - 1].ratio;
    const fixed = await measureFixed(experiment, size, flags);
    const own = await measureAdaptive(experiment, { size, levels: LEVELS }, flags);
    if (!flags.quick) await timeInTurns(flags.reuseUniform ? [own] : [fixed, own]);
    rows.push([experiment.name, 'uniform', fixed.cells, fixed.seconds.toFixed(2), '', '', scientific(fixed.error)]);
    const variants = flags.set ? { trial: [] } : { "paper's": paperTolerance(experiment, LEVELS), 'as shipped': [] };
    for (const [whose, set] of Object.entries(variants)) {
      const run = await measureAdaptive(experiment, { size, levels: LEVELS, set }, flags);
      const [ratio, errorRatio] = [fixed.seconds / run.seconds, run.error / fixed.error];
      rows.push([
        '',
        set.length === 0 ? whose : `${experiment.tolerances[LEVELS - 1]} (${whose})`,
        run.cells,
        run.seconds.toFixed(2),
        ratio.toFixed(2),
        target.toFixed(2),
        scientific(run.error),
        errorRatio.toFixed(2),
      ]);
      if (set.length > 0) continue;
      checks.push(
        atLeast(`${experiment.name}: CPU ratio`, ratio, target, times),
        atMost(`${experiment.name}: error over uniform`, errorRatio, MOST_ERROR_RATIO, times),
      );
    }
  }
  const header = ['case', 'tolerance', 'cells', 'seconds', 'CPU ratio', 'paper', 'L1 error', 'error over uniform'];
  return { markdown: markdownTable(header, rows), checks };
}
