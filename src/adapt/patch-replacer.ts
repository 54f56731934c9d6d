import * as L from '../kernel/layout.ts';
import { type BlockRef } from '../patches/arenas.ts';
import type { Passes } from '../patches/passes.ts';
import { linkGhosts } from '../patches/halo.ts';
import { Patch } from '../patches/patch.ts';
import type { Timetable } from '../solver/timetable.ts';
import { sharedArray } from '../support/shared.ts';
import type { PatchBuilder } from '../patches/patch-builder.ts';
import { type Draft, openDraft } from '../patches/draft.ts';
import type { LeafTransfer } from './leaf-transfer.ts';
import type { Forest } from '../forest/forest.ts';
import { type PatchPolicy, PatchSizes } from '../patches/patch-sizes.ts';

const NEXT_JOB = 0;
const NEXT_DRAFT = 1;
const DRAFTS_MADE = 2;

/** Where threads leave each other the drafts, and then the patches, that their jobs produce. */
export interface Exchange {
  counters: Int32Array;
  /** For each job, where its products start and how many there are. */
  jobs: Int32Array;
  products: Int32Array;
}

export function createExchange(mostPatches: number): Exchange {
  return {
    counters: sharedArray(Int32Array, 3),
    jobs: sharedArray(Int32Array, 2 * mostPatches),
    products: sharedArray(Int32Array, mostPatches),
  };
}

/** A run of old patches that is drafted as one. */
interface Job {
  first: number;
  end: number;
  work: number;
}

/** Replaces the patches that are stale or badly sized, on all threads at once, and leaves the rest alone. */
export class PatchReplacer {
  private readonly passes: Passes;
  private readonly forest: Forest;
  private readonly transfer: LeafTransfer;
  private readonly builder: PatchBuilder;
  private readonly exchange: Exchange;
  private readonly policy: PatchPolicy;

  constructor(
    passes: Passes,
    forest: Forest,
    transfer: LeafTransfer,
    builder: PatchBuilder,
    exchange: Exchange,
    policy: PatchPolicy,
  ) {
    this.passes = passes;
    this.forest = forest;
    this.transfer = transfer;
    this.builder = builder;
    this.exchange = exchange;
    this.policy = policy;
  }

  /** Makes the first patches, from one draft each. */
  load(count: number, draftFor: (index: number) => Draft): void {
    for (let job = this.claim(NEXT_JOB); job < count; job = this.claim(NEXT_JOB)) this.publish(job, [draftFor(job)]);
    this.passes.team.sync();
    this.build(Array.from({ length: count }, () => ({ first: 0, end: 0, work: 0 })));
  }

  /** `timetable` is that of the patches' latest schedules. Without `keepsStates`, new patches take the initial state. */
  rebuild(timetable: Timetable, keepsStates: boolean): void {
    const { passes, transfer } = this;
    const { patches, team } = passes;
    const works = patches.map((patch) => {
      let work = 0;
      for (let level = 0; level <= timetable.slowest; level++) work += timetable.stagesUpTo(level) * patch.work(level);
      return work;
    });
    const cells = patches.reduce((sum, patch) => sum + patch.own, 0);
    const sizes = new PatchSizes(
      cells,
      works.reduce((sum, work) => sum + work, 0),
      this.policy,
    );
    const jobs = this.listJobs(works, sizes);
    if (jobs.length === 0) {
      team.sync();
      return;
    }

    const retired: Patch[] = [];
    for (let job = this.claim(NEXT_JOB); job < jobs.length; job = this.claim(NEXT_JOB)) {
      const { first, end, work } = jobs[job];
      for (const patch of patches.slice(first, end)) {
        transfer.follow(patch);
        retired.push(patch);
      }
      const drafts = transfer.cutIntoDrafts(sizes.piecesFor(transfer.cells, work), keepsStates);
      for (const { parts } of drafts) parts.forEach((_, slot) => (parts[slot] = patches[first].part(slot)));
      this.publish(job, drafts);
    }
    team.sync();
    for (const patch of retired) passes.arenas.free(patch.ref, patch.get(L.BLOCK_BYTES));
    this.build(jobs);
  }

  private listJobs(works: number[], sizes: PatchSizes): Job[] {
    const { patches } = this.passes;
    const jobs: Job[] = [];
    for (let first = 0, end = 1; first < patches.length; first = end++) {
      let cells = patches[first].own;
      let work = works[first];
      for (; end < patches.length && sizes.canJoin(cells + patches[end].own, work + works[end]); end++) {
        cells += patches[end].own;
        work += works[end];
      }
      const isStale = patches[first].get(L.IS_STALE) !== 0;
      if (isStale || end > first + 1 || sizes.piecesFor(cells, work) > 1) jobs.push({ first, end, work });
    }
    return jobs;
  }

  private claim(counter: number): number {
    return Atomics.add(this.exchange.counters, counter, 1);
  }

  private publish(job: number, drafts: Draft[]): void {
    const { counters, jobs, products } = this.exchange;
    const start = Atomics.add(counters, DRAFTS_MADE, drafts.length);
    jobs.set([start, drafts.length], 2 * job);
    products.set(
      drafts.map(({ ref }) => ref),
      start,
    );
  }

  private build(jobs: Job[]): void {
    const { passes, exchange } = this;
    const { arenas, team } = passes;
    const { counters, products } = exchange;
    for (let i = this.claim(NEXT_DRAFT); i < counters[DRAFTS_MADE]; i = this.claim(NEXT_DRAFT)) {
      products[i] = this.builder.build(openDraft(arenas, products[i])).ref;
    }
    team.sync();

    const patches: Patch[] = [];
    let kept = 0;
    jobs.forEach(({ first, end }, job) => {
      while (kept < first) patches.push(passes.patches[kept++]);
      const made = products.subarray(exchange.jobs[2 * job], exchange.jobs[2 * job] + exchange.jobs[2 * job + 1]);
      made.forEach((ref: BlockRef) => patches.push(new Patch(arenas, ref)));
      kept = end;
    });
    passes.adopt(patches.concat(passes.patches.slice(kept)));

    if (team.rank === 0) counters.fill(0);
    for (let position = team.rank; position < passes.patches.length; position += team.size) {
      passes.patches[position].set(L.POSITION, position);
      linkGhosts(arenas, passes.patches[position], this.forest.memory.patchOf, this.forest.memory.cellOf);
    }
    team.sync();
  }
}
