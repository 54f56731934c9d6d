import type { Pool } from '../engine/pool.ts';
import { Resolver } from './resolver.ts';
import { WriterLink } from './writer-link.ts';

/** The threads that a run needs. They start before the case is read, and a sweep keeps them from run to run. */
export class RunThreads {
  readonly writer: WriterLink = new WriterLink();
  readonly resolver: Resolver = new Resolver();
  readonly solvers: number;
  readonly pool: Promise<Pool>;

  constructor(solvers: number) {
    this.solvers = solvers;
    this.pool = import('../engine/pool.ts').then(({ Pool }) => new Pool(solvers, true));
    // Whoever needs the pool meets its failure.
    this.pool.catch(() => {});
  }

  /** Whatever waits for any of them is rejected. */
  async close(): Promise<void> {
    await Promise.all([
      this.writer.close(),
      this.resolver.close(),
      this.pool.then(
        (pool) => pool.close(),
        () => {},
      ),
    ]);
  }
}
