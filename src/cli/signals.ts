import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';

/** Besides Ctrl-C and `kill`: the notices of schedulers and of `ulimit -t`, and Ctrl-Break on Windows. */
const STOP_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2', 'SIGXCPU', 'SIGBREAK'];

/** npm passes on the Ctrl-C that the terminal has already sent, so one press can arrive twice. */
const ECHO_MS = 100;

/** Node undoes what nohup did to the signal, so this goes by what else it does: it takes the output off the terminal. */
const outlivesTerminal = process.platform !== 'win32' && !isatty(1) && !isatty(2);

export function surviveHangUp(): void {
  if (outlivesTerminal) process.on('SIGHUP', () => {});
  // As it exits, Node restores each terminal that is still open, and aborts if one has hung up.
  for (const descriptor of [0, 1, 2].filter(isatty)) {
    process.once('exit', () => isatty(descriptor) || closeSync(descriptor));
  }
}

export function onStopSignals(handle: (signal: NodeJS.Signals) => void): void {
  for (const signal of STOP_SIGNALS) process.on(signal, handle);
  if (!outlivesTerminal) process.on('SIGHUP', handle);
}

export function stopOnSignals(onStop: () => void): AbortSignal {
  const stop = new AbortController();
  onStopSignals(function handle(signal) {
    if (!stop.signal.aborted) onStop();
    stop.abort(`received ${signal}`);
    // With no handler left, the next one ends the process at once, whatever it is doing.
    if (signal === 'SIGINT') setTimeout(() => process.off(signal, handle), ECHO_MS).unref();
  });
  return stop.signal;
}
