import { CommanderError } from 'commander';
import { explainRefusedMemory, isTooTightForFences, UNFENCED } from '../support/address-space.ts';
import { InputError, RunError } from '../support/errors.ts';
import { EXIT } from './exit.ts';
import { createProgram } from './program.ts';
import { surviveHangUp } from './signals.ts';

function report(error: unknown): number {
  // Commander has printed its own message by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.finished : EXIT.badInput;
  const isExpected = error instanceof InputError || error instanceof RunError;
  const isFromSystem = error instanceof Error && 'syscall' in error;
  console.error('error:', isExpected || isFromSystem ? error.message : (explainRefusedMemory(String(error)) ?? error));
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

// A closed pipe or terminal must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
surviveHangUp();

// Whoever kills the process that stands in for this one means this one.
if (process.env.FRESHET_RELAUNCHED && process.channel) {
  process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel.unref();
}

try {
  if (isTooTightForFences()) process.exitCode = await (await import('./relaunch.ts')).relaunchWith(UNFENCED);
  else await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
