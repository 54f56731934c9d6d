import { Worker } from 'node:worker_threads';
import type { Answer, Job, Jobs, WriterSetup } from '../output/writer-jobs.ts';
import { CODE_RANGE_MB } from '../support/address-space.ts';
import { InputError } from '../support/errors.ts';
import { arrayBytes, noteDropped } from '../support/garbage.ts';
import { builtFile } from '../support/package.ts';
import { cannotWrite } from './folder.ts';

/** With more than this waiting, the run takes no further snapshot. A large run thus holds one at a time. */
const BACKLOG_BYTES = 128 << 20;

/** A stop must wait for all that is queued, so small jobs are limited in number too. */
const BACKLOG_SNAPSHOTS = 8;
const BACKLOG_JOBS = 200;

type Name = keyof Jobs;

interface Pending {
  name: Name;
  bytes: number;
  answered: Promise<Answer>;
  settle: (answer: Answer) => void;
}

/** The main thread's end of the writer's thread. */
export class WriterLink {
  readonly #thread: Worker;
  readonly #pending: Pending[] = [];
  readonly #failed = new AbortController();
  readonly #warnings: string[] = [];
  #directory = '';
  /** The answer to every job once the thread has gone. */
  #lastAnswer?: Answer;

  constructor() {
    // The caller's own flags, such as --input-type, would stop the thread from starting.
    this.#thread = new Worker(builtFile('bundle/writer-thread.js'), {
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    });
    this.#thread.on('message', (answer: Answer) => this.#receive(answer));
    this.#thread.on('error', (error: Error) => this.#lose(error.message));
    this.#thread.on('exit', () => this.#lose('the writing thread ended'));
  }

  /** Comes before each run's first job. */
  attach(setup: WriterSetup): void {
    this.#directory = setup.directory;
    this.#thread.postMessage(setup);
  }

  /** Aborts, with the error as its reason, when a job fails. */
  get failure(): AbortSignal {
    return this.#failed.signal;
  }

  async call<N extends Name>(name: N, ...args: Parameters<Jobs[N]>): Promise<Awaited<ReturnType<Jobs[N]>>> {
    const answer = await this.#post({ name, args });
    if (answer.fault) throw this.failure.reason;
    return answer.value as Awaited<ReturnType<Jobs[N]>>;
  }

  /** Does not wait for the job. If it fails, so do later ones. */
  send<N extends Name>(name: N, ...args: Parameters<Jobs[N]>): void {
    void this.#post({ name, args });
  }

  /** Does the job even after a failure, and says whether that worked. */
  async attempt<N extends Name>(name: N, ...args: Parameters<Jobs[N]>): Promise<boolean> {
    return !(await this.#post({ name, args, despiteFailure: true })).fault;
  }

  /** About files that could not be written, and that the run can do without. */
  takeWarnings(): string[] {
    return this.#warnings.splice(0);
  }

  isPending(name: Name): boolean {
    return this.#pending.some((job) => job.name === name);
  }

  /** Waits until the backlog leaves room for more. */
  async room(kind: 'snapshots' | 'messages'): Promise<void> {
    while (this.#isFull(kind)) await this.#pending[0].answered;
    this.failure.throwIfAborted();
  }

  async idle(): Promise<void> {
    await this.#pending.at(-1)?.answered;
  }

  /** At once, whatever it is doing. */
  async close(): Promise<void> {
    await this.#thread.terminate();
  }

  #isFull(kind: 'snapshots' | 'messages'): boolean {
    if (kind === 'messages') return this.#pending.length > BACKLOG_JOBS;
    const sizes = this.#pending.map(({ bytes }) => bytes).filter((bytes) => bytes > 0);
    return sizes.length >= BACKLOG_SNAPSHOTS || sizes.reduce((sum, bytes) => sum + bytes, 0) > BACKLOG_BYTES;
  }

  #post(job: Job): Promise<Answer> {
    if (this.#lastAnswer) return Promise.resolve(this.#lastAnswer);
    this.#thread.postMessage(job);
    let settle!: Pending['settle'];
    const answered = new Promise<Answer>((resolve) => (settle = resolve));
    this.#pending.push({ name: job.name, bytes: arrayBytes(job.args), answered, settle });
    return answered;
  }

  #receive(answer: Answer): void {
    const { fault } = answer;
    if (fault)
      this.#failed.abort(fault.isInputError ? new InputError(fault.message) : cannotWrite(this.#directory, fault));
    this.#warnings.push(...(answer.warnings ?? []));
    const job = this.#pending.shift();
    noteDropped(job?.bytes ?? 0);
    job?.settle(answer);
  }

  #lose(message: string): void {
    this.#lastAnswer ??= { fault: { message, isInputError: false } };
    do this.#receive(this.#lastAnswer);
    while (this.#pending.length > 0);
  }
}
