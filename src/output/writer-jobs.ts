// What a job's failure means for the run, and what is still done after one.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame, SolverState } from '../engine/types.ts';
import { InputError } from '../support/errors.ts';
import { isSideFile, keepArrears } from './arrears.ts';
import { overwriteJson } from './atomic.ts';
import { hasCheckpoint } from './folder.ts';
import { FILES, PARTIAL_SUFFIX } from './layout.ts';
import type { Summary } from './records.ts';
import { withUnwrittenFrames } from './unwritten-frames.ts';
import { Writer } from './writer.ts';

export interface WriterSetup {
  directory: string;
  lockPath: string;
}

export type Jobs = Pick<Writer, keyof Writer> & {
  /** Waits for files that other programs hold. Only results that stay out of date are a failure. */
  settle(files: 'results' | 'side files'): Promise<void>;
};

export interface Job {
  name: keyof Jobs;
  args: unknown[];
  /** For the jobs that save what can be saved after a failure, and report it. */
  despiteFailure?: boolean;
}

export interface Fault {
  message: string;
  isInputError: boolean;
  code?: string;
  path?: string;
}

export interface Answer {
  value?: unknown;
  fault?: Fault;
  warnings?: string[];
}

const SIDE_JOBS: Partial<Record<Job['name'], string>> = { summary: FILES.summary, log: FILES.log };

/** Their rows wait in memory if the file fails, so they are taken after a failure too. */
const ROW_JOBS: Job['name'][] = ['samples', 'history'];

/** Does one run's jobs. */
export class JobRunner {
  readonly #setup: WriterSetup;
  readonly #writer: Writer;
  readonly #arrears = keepArrears();
  readonly #unwrittenFrames: Frame[] = [];
  #fault?: Fault;
  /** Whether all that the run has sent is on disk or in memory, so that a checkpoint may vouch for it. */
  #isWhole = true;

  constructor(setup: WriterSetup) {
    this.#setup = setup;
    this.#writer = new Writer(setup.directory);
  }

  async answer(job: Job): Promise<Answer> {
    const answer = await this.#perform(job);
    return { ...answer, warnings: this.#arrears.takeWarnings() };
  }

  async #perform(job: Job): Promise<Answer> {
    const { name, args } = job;
    try {
      if (!this.#isToBeDone(job)) throw this.#fault;
      if (!existsSync(this.#setup.lockPath)) {
        this.#isWhole = false;
        throw new Error('the folder was moved or removed, or another run has taken it over');
      }
      const value = await this.#call(job);
      if (!this.#fault) this.#arrears.retry();
      return { value };
    } catch (error) {
      if (name === 'frame') this.#unwrittenFrames.push(args[0] as Frame);
      if (['begin', 'reopen', ...ROW_JOBS].includes(name) && !this.#arrears.has(error)) this.#isWhole = false;
      const {
        message = String(error),
        code,
        path,
        dest = path,
      } = error as Partial<NodeJS.ErrnoException & { dest: string }>;
      this.#fault ??= { message, code, path: dest, isInputError: error instanceof InputError };
      return { fault: this.#fault };
    }
  }

  #isToBeDone({ name, despiteFailure = false }: Job): boolean {
    if (!this.#fault) return true;
    if (ROW_JOBS.includes(name)) return this.#isWhole;
    // A run that failed before its first checkpoint leaves nothing, so that it can simply be started again.
    return despiteFailure && hasCheckpoint(this.#setup.directory) && (this.#isWhole || name in SIDE_JOBS);
  }

  async #call({ name, args }: Job): Promise<unknown> {
    if (name === 'settle') return args[0] === 'results' ? this.#settleResults() : this.#settleSideFiles();
    if (name === 'checkpoint') args[0] = withUnwrittenFrames(args[0] as SolverState, this.#unwrittenFrames);
    try {
      return await (this.#writer[name] as (...values: unknown[]) => unknown).apply(this.#writer, args);
    } catch (error) {
      const { directory } = this.#setup;
      // The last summary waits for the ground to be written, and passes on its failure.
      const isLastSummary = name === 'summary' && (args[0] as Summary).status !== 'running';
      if (!SIDE_JOBS[name] || (isLastSummary && !existsSync(join(directory, FILES.ground)))) throw error;
      return this.#arrears.warn(join(directory, SIDE_JOBS[name]), error);
    }
  }

  async #settleResults(): Promise<void> {
    const [error] = (await this.#arrears.settle((path) => !isSideFile(path))).values();
    if (error) throw error;
  }

  async #settleSideFiles(): Promise<void> {
    const left = await this.#arrears.settle(isSideFile);
    const summary = join(this.#setup.directory, FILES.summary);
    if (left.has(summary)) {
      // Most readers that forbid a rename allow a write.
      this.#arrears.attempt(summary, () => {
        overwriteJson(summary, JSON.parse(readFileSync(summary + PARTIAL_SUFFIX, 'utf8')));
        left.delete(summary);
        rmSync(summary + PARTIAL_SUFFIX);
      });
    }
    for (const [path, error] of left) this.#arrears.warn(path, error);
  }
}
