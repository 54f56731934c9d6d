import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { type TeamMemory, abortTeam } from '../parallel/team.ts';
import { CODE_RANGE_MB } from '../support/address-space.ts';
import { InputError, RunError } from '../support/errors.ts';
import { builtFile } from '../support/package.ts';
import type { Command, Effort, Reply, Status } from './protocol.ts';

// To import a CommonJS package, Node would first compile a parser for it.
const require = createRequire(import.meta.url);

/** The worker threads, which take each command together. */
export class Pool {
  /** By rank. */
  readonly efforts: Effort[] = [];
  private readonly piscina: Piscina;
  readonly threads: number;
  private readonly isLent: boolean;

  /** A pool that is lent outlasts its simulation, and can take another. */
  constructor(threads: number, isLent = false) {
    this.threads = threads;
    this.isLent = isLent;
    // Tasks that meet at barriers need a thread each, at once.
    this.piscina = new (require('piscina') as typeof Piscina)({
      // V8 folds the layout's constants and tables into its code only when they are in the same module.
      filename: pathToFileURL(builtFile('src/engine/worker-bundle.js')).href,
      minThreads: threads,
      maxThreads: threads,
      concurrentTasksPerWorker: 1,
      // Workers make little garbage, yet V8 would let each one's nursery creep up to 48 MB over a long run.
      resourceLimits: { maxYoungGenerationSizeMb: 6, codeRangeSizeMb: CODE_RANGE_MB },
      recordTiming: false,
      // Flags such as --input-type would keep a worker from starting.
      execArgv: [],
    });
    // A thread that dies also rejects its task, which is where the failure is reported.
    this.piscina.on('error', () => {});
  }

  /** If a thread fails, the others are released from their barrier. `time` is for the message. */
  async broadcast(command: Command, team: TeamMemory, time: number): Promise<Status | undefined> {
    let firstDeath: Error | undefined;
    const ask = (rank: number): Promise<Reply> =>
      (this.piscina.run({ command, rank }) as Promise<Reply>).catch((error: Error): Reply => {
        abortTeam(team);
        // A thread that died may have held a lock.
        void this.close();
        firstDeath ??= error;
        return { kind: 'error', name: firstDeath.name, message: firstDeath.message, stack: firstDeath.stack };
      });
    const replies = await Promise.all(Array.from({ length: this.threads }, (_, rank) => ask(rank)));
    const failed = replies.find((reply) => reply.kind === 'error');
    if (failed?.name === 'InputError') throw new InputError(failed.message);
    let status: Status | undefined;
    for (const reply of replies) {
      if (reply.kind !== 'done') {
        const message = `A worker thread failed after t = ${time} s: ${failed?.message ?? 'the pool was stopped'}`;
        throw new RunError(message, { cause: failed?.stack });
      }
      this.efforts[reply.rank] = reply.effort;
      status ??= reply.status;
    }
    return status;
  }

  /** The simulation is done with it. */
  async release(): Promise<void> {
    if (!this.isLent) await this.close();
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
