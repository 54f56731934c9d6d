// What the commands that run a case share: their flags, signals and display.
import { type Command, InvalidArgumentError } from 'commander';
import type { PartitionerName } from '../../partitions/index.ts';
import type { ControlOptions } from '../run/options.ts';
import { parseDuration } from '../support/duration.ts';
import { type CaseFlags, partitionerOption, threadsOption } from './options.ts';
import { ProgressDisplay } from './progress.ts';
import { stopOnSignals } from './signals.ts';

export interface ControlFlags extends CaseFlags {
  threads?: number;
  partitioner?: PartitionerName;
  maxWallTime?: number;
  quiet?: boolean;
  /** What to say when a signal arrives. */
  stopNotice?: string;
}

export type Print = (line: string) => void;

function parseWallTime(text: string): number {
  const seconds = parseDuration(text);
  if (!(seconds > 0)) throw new InvalidArgumentError('Give a time such as 90s, 45m, 2h or 1d12h.');
  return seconds;
}

export function withControl(command: Command): Command {
  return command
    .addOption(threadsOption())
    .addOption(partitionerOption())
    .option('--max-wall-time <time>', 'write a checkpoint and exit 75 after this long, such as 2h', parseWallTime)
    .option('--quiet', 'print only warnings and errors');
}

/** Gives `use` the library's options for these flags, and two ways to print: `--quiet` silences `say`. */
export async function underControl<T>(
  { threads, partitioner, set, data, maxWallTime, quiet, stopNotice = 'Stopping with a checkpoint.' }: ControlFlags,
  use: (options: ControlOptions, say: Print, complain: Print) => Promise<T>,
): Promise<T> {
  const display = new ProgressDisplay();
  const say = (line: string): void => (quiet ? undefined : display.say(line));
  const options: ControlOptions = {
    threads,
    partitioner,
    set,
    data,
    // A scheduler counts from the start of the process.
    maxWallTime: maxWallTime && Math.max(0, maxWallTime - process.uptime()),
    signal: stopOnSignals(() => say(`${stopNotice} A second Ctrl-C stops at once.`)),
    onProgress: quiet ? undefined : (progress) => display.show(progress),
    onWarning: (message) => display.say(`warning: ${message}`),
  };
  try {
    return await use(options, say, (line) => display.say(line));
  } finally {
    display.clear();
  }
}
