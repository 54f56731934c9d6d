import { resolve } from 'node:path';
import type { LoadedCase, ResolvedCase } from '../case/index.ts';
import type { Pool } from '../engine/pool.ts';
import { stopwatch } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { defaultThreads } from '../support/machine.ts';
import { cannotWrite, makeFolder, removeIfEmpty } from './folder.ts';
import { lockFolder } from './lock.ts';
import { checkOptions, type ControlOptions } from './options.ts';
import { RunThreads } from './threads.ts';
import type { WriterLink } from './writer-link.ts';

/** A set-up that ends this soon after a signal is let finish, so that the run stops with a checkpoint as ever. */
const GRACE_MS = 2500;

/** One process's hold on a results folder, from before the case is read until the call ends. */
export class Session {
  readonly options: ControlOptions;
  readonly threads: number;
  readonly writer: WriterLink;
  readonly pool: Promise<Pool>;
  /** Wall seconds since the call began. */
  readonly elapsed: () => number = stopwatch();
  directory = '';

  readonly #runThreads: RunThreads;
  readonly #ownsThreads: boolean;
  readonly #undo: (() => void)[] = [];
  readonly #givenUp = new AbortController();
  #grace?: NodeJS.Timeout;

  constructor(options: ControlOptions, lent?: RunThreads) {
    checkOptions(options);
    this.options = options;
    this.#runThreads = lent ?? new RunThreads(options.threads ?? defaultThreads());
    this.#ownsThreads = !lent;
    ({ solvers: this.threads, writer: this.writer, pool: this.pool } = this.#runThreads);
    if (options.signal?.aborted) this.#beginGrace();
    else options.signal?.addEventListener('abort', this.#beginGrace);
  }

  /** Whether a signal cut the set-up short, which makes whatever was awaited reject. */
  get isGivenUp(): boolean {
    return this.#givenUp.signal.aborted;
  }

  readonly #beginGrace = (): void => {
    this.#grace = setTimeout(() => {
      this.#givenUp.abort();
      void this.#runThreads.close();
    }, GRACE_MS);
  };

  #stopWatching(): void {
    this.options.signal?.removeEventListener('abort', this.#beginGrace);
    clearTimeout(this.#grace);
  }

  /** Locks the folder. */
  async open(folder: string): Promise<void> {
    const directory = (this.directory = resolve(folder));
    const made = makeFolder(directory);
    if (made) this.#undo.push(() => removeIfEmpty(directory, made));
    const watch = { signal: this.#givenUp.signal, onWarning: this.options.onWarning };
    const lock = await lockFolder(directory, watch).catch((error: Error) => {
      throw error instanceof InputError ? error : cannotWrite(directory, error);
    });
    this.#undo.push(() => lock.release());
    this.writer.attach({ directory, lockPath: lock.path });
  }

  async resolve(loaded: LoadedCase): Promise<ResolvedCase> {
    this.#givenUp.signal.throwIfAborted();
    const { resolver } = this.#runThreads;
    const resolved = await resolver.resolve(loaded, this.options.signal !== undefined);
    // Its thread holds all that was read on the way.
    if (this.#ownsThreads) await resolver.close();
    return resolved;
  }

  /** Comes before the first change to the folder. From here on a signal is met with a checkpoint. */
  endSetUp(): void {
    this.#givenUp.signal.throwIfAborted();
    this.#stopWatching();
  }

  /** A run that never began leaves no folder. */
  async close(): Promise<void> {
    this.#stopWatching();
    await this.writer.idle();
    if (this.#ownsThreads) await this.#runThreads.close();
    for (const step of this.#undo.toReversed()) step();
  }
}
