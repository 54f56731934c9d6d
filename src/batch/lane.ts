import type { RunResult } from '../run/options.ts';
import { RunThreads } from '../run/threads.ts';
import { collectGarbage } from '../support/garbage.ts';

/** After a longer run, fresh threads cost nothing that matters, and all its memory returns before the next one. */
const SHORT_RUN_SECONDS = 20;

/** Does runs one after another. Short ones share their threads, with the libraries loaded and the code compiled. */
export class Lane {
  readonly #solvers: number;
  #threads?: RunThreads;

  constructor(solvers: number) {
    this.#solvers = solvers;
  }

  async take(perform: (threads: RunThreads) => Promise<RunResult>): Promise<RunResult> {
    let result: RunResult | undefined;
    try {
      return (result = await perform((this.#threads ??= new RunThreads(this.#solvers))));
    } finally {
      if (result?.status !== 'finished' || result.seconds.total > SHORT_RUN_SECONDS) await this.close();
      // This thread's view keeps the run's shared memory alive.
      collectGarbage();
    }
  }

  async close(): Promise<void> {
    await this.#threads?.close();
    this.#threads = undefined;
  }
}
