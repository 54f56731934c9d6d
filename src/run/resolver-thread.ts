// The entry of the thread that reads a case's inputs and makes its mesh, while the main one stays free for signals.
import { parentPort } from 'node:worker_threads';
import type { LoadedCase } from '../case/load.ts';
import { resolveCase, type ResolvedCase } from '../case/resolve.ts';
import { collectGarbage } from '../support/garbage.ts';
import { memoryLimit } from '../support/machine.ts';

/** An error that is thrown across threads loses its class. */
export type Resolution = { resolved: ResolvedCase } | { error: unknown; name: string };

let cases = 0;

parentPort?.on('message', (loaded: LoadedCase) => {
  // The last case's shared arrays.
  if (cases++ > 0) collectGarbage();
  void resolveCase(loaded, { memoryLimit: memoryLimit() }).then(
    (resolved) => parentPort?.postMessage({ resolved } satisfies Resolution),
    (error: Error) => parentPort?.postMessage({ error, name: error.name } satisfies Resolution),
  );
});
