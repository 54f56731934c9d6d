// On Windows a viewer, a spreadsheet or a virus scanner can hold a file for as long as it likes. The writer's thread
// notes what it could not do to such a file, goes on, and tries again after each job.
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FILES } from './layout.ts';

const HELD_CODES = ['EPERM', 'EBUSY', 'EACCES'];

/** How long a held file is waited for when the run cannot go on without it. */
export const PATIENCE_MS = 4000;

/** The run's results are whole without these. */
const SIDE_FILES: readonly string[] = [FILES.summary, FILES.log, FILES.xdmf, FILES.history];

export function isHeld(error: unknown): boolean {
  return HELD_CODES.includes((error as NodeJS.ErrnoException).code ?? '');
}

export function isSideFile(path: string): boolean {
  return SIDE_FILES.includes(basename(path));
}

interface Debt {
  pay: () => void;
  error: unknown;
  since: number;
}

export class Arrears {
  readonly #debts = new Map<string, Debt>();
  readonly #warnedOf = new Set<string>();
  readonly #warnings: string[] = [];

  /** Calls `pay` now, and again later for as long as it throws. It takes the place of what the file was owed. */
  attempt(path: string, pay: () => void): void {
    try {
      pay();
      this.#debts.delete(path);
    } catch (error) {
      this.#debts.set(path, { pay, error, since: this.#debts.get(path)?.since ?? performance.now() });
    }
  }

  /** Throws if a file that matters fails for another reason than being held. */
  retry(): void {
    for (const [path, { pay }] of this.#debts) this.attempt(path, pay);
    for (const [path, { error, since }] of this.#debts) {
      if (!isHeld(error) && !isSideFile(path)) throw error;
      if (performance.now() - since > PATIENCE_MS) this.warn(path, error);
    }
  }

  /** At the end of a run: waits a while for the files that `matters` picks, and returns the errors of those left. */
  async settle(matters: (path: string) => boolean): Promise<Map<string, unknown>> {
    const left = (): [string, Debt][] => [...this.#debts].filter(([path]) => matters(path));
    const deadline = performance.now() + PATIENCE_MS;
    while (performance.now() < deadline && left().some(([, { error }]) => isHeld(error))) {
      await sleep(50);
      for (const [path, { pay }] of left()) this.attempt(path, pay);
    }
    return new Map(left().map(([path, { error }]) => [path, error]));
  }

  has(error: unknown): boolean {
    return [...this.#debts.values()].some((debt) => debt.error === error);
  }

  /** Once for each file. */
  warn(path: string, error: unknown): void {
    if (this.#warnedOf.has(path)) return;
    this.#warnedOf.add(path);
    const { code, message } = error as NodeJS.ErrnoException;
    const remedy = isHeld(error) ? ' Close any program that has it open.' : '';
    this.#warnings.push(
      `${path} cannot be brought up to date (${code ?? message}), which does not stop the run.${remedy}`,
    );
  }

  takeWarnings(): string[] {
    return this.#warnings.splice(0);
  }
}

let kept: Arrears | undefined;

/** From now on, this thread's writes to a run's growing files wait here when they fail. */
export function keepArrears(): Arrears {
  return (kept = new Arrears());
}

/** In a thread that keeps no arrears, a failure is thrown. */
export function nowOrLater(path: string, pay: () => void): void {
  if (kept) kept.attempt(path, pay);
  else pay();
}

export function keepsArrears(): boolean {
  return kept !== undefined;
}
