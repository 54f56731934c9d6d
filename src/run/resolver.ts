import { Worker } from 'node:worker_threads';
import type { LoadedCase, ResolvedCase } from '../case/index.ts';
import { CODE_RANGE_MB } from '../support/address-space.ts';
import { InputError, RunError } from '../support/errors.ts';
import { memoryLimit } from '../support/machine.ts';
import { builtFile } from '../support/package.ts';
import type { Resolution } from './resolver-thread.ts';

const QUICK_RECTANGLES = 50_000;

/** A small rectangle, with nothing that looks like the name of a file, is done sooner than a thread has started. */
function isQuick({ case: spec }: LoadedCase): boolean {
  const [columns, rows] = spec.mesh.rectangle?.cells ?? [Infinity, Infinity];
  return columns * rows <= QUICK_RECTANGLES && !/\.[a-z]\w*"/i.test(JSON.stringify(spec));
}

/** Code of the caller's may need the caller's own thread, with its loaders and its state. */
function namesCode({ case: spec }: LoadedCase): boolean {
  return JSON.stringify(spec).includes('"module":');
}

/** Resolves cases, one at a time. */
export class Resolver {
  #thread?: Worker;

  /** With `mayBeClosed`, long work is done in a thread, so that `close` can cut it short. */
  async resolve(loaded: LoadedCase, mayBeClosed: boolean): Promise<ResolvedCase> {
    if (!mayBeClosed || isQuick(loaded) || namesCode(loaded)) {
      const { resolveCase } = await import('../case/resolve.ts');
      return resolveCase(loaded, { memoryLimit: memoryLimit() });
    }
    const answer = await this.#ask(loaded);
    if ('resolved' in answer) return answer.resolved;
    const kind = [InputError, RunError].find((each) => new each().name === answer.name);
    throw kind ? new kind((answer.error as Error).message) : answer.error;
  }

  #ask(loaded: LoadedCase): Promise<Resolution> {
    const thread = (this.#thread ??= new Worker(builtFile('bundle/resolver-thread.js'), {
      execArgv: [],
      // A dependency of the GeoTIFF reader takes this apart as soon as it is loaded in a thread.
      workerData: {},
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    }));
    return new Promise((resolve, reject) => {
      const fail = (cause: unknown): void => {
        const why = cause instanceof Error ? cause.message : 'its thread ended';
        reject(new RunError(`The case could not be set up: ${why}.`, { cause }));
      };
      thread.on('error', fail).on('exit', fail);
      thread.once('message', (answer: Resolution) => {
        thread.off('error', fail).off('exit', fail);
        resolve(answer);
      });
      thread.postMessage(loaded);
    });
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }
}
