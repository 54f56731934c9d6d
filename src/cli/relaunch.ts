import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { onStopSignals } from './signals.ts';

/** Gives the same command to a Node with one more flag, stands in for it, and returns its exit status. */
export async function relaunchWith(flag: string): Promise<number> {
  const child = spawn(process.execPath, [flag, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // The C library would set aside 64 MiB of addresses for each thread.
    env: { MALLOC_ARENA_MAX: '4', ...process.env, FRESHET_RELAUNCHED: '1' },
  });
  onStopSignals((signal) => child.kill(signal));
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}
