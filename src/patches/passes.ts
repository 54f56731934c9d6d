import * as L from '../kernel/layout.ts';
import type { Team } from '../parallel/team.ts';
import { TaskList, WorkQueue } from '../parallel/work-queue.ts';
import { type Arenas, type BlockRef, addressOf } from './arenas.ts';
import { pullKeys } from './halo.ts';
import { ALL_CLASSES, type Patch } from './patch.ts';

/** One thread's share in passes over the patches. All threads make the same calls, with a barrier after each pass. */
export class Passes {
  readonly team: Team;
  readonly arenas: Arenas;
  readonly queue: WorkQueue;
  readonly parts: number;
  /** Along the curve through the mesh. */
  patches: Patch[] = [];
  private readonly everyPatch: TaskList;
  private readonly stages: TaskList[];
  private partOf: Int32Array = new Int32Array(0);
  private spreadRound = 0;

  constructor(team: Team, arenas: Arenas, cursors: Int32Array, parts: number) {
    this.team = team;
    this.arenas = arenas;
    this.queue = new WorkQueue(team, cursors);
    this.parts = parts;
    this.everyPatch = new TaskList(parts);
    this.stages = Array.from({ length: L.MAX_CLASS + 1 }, () => new TaskList(parts));
  }

  adopt(patches: Patch[]): void {
    this.patches = patches;
    if (this.partOf.length < patches.length) this.partOf = new Int32Array(2 * patches.length);
    this.listEveryPatch();
  }

  patchAt(ref: BlockRef): Patch {
    return this.patches[this.arenas.of(ref).i32[(addressOf(ref) + L.POSITION) >> 2]];
  }

  locate(numberedCell: number): [patch: Patch, cell: number] {
    return [this.patches[Math.floor(numberedCell / L.MAX_PATCH_CELLS)], numberedCell % L.MAX_PATCH_CELLS];
  }

  private listEveryPatch(): void {
    for (let i = 0; i < this.patches.length; i++) this.partOf[i] = this.patches[i].part(ALL_CLASSES);
    this.everyPatch.fill(this.partOf, this.patches.length);
  }

  /** Lists, for each kind of stage, the patches with work in it, by part. */
  listStages(slowest: number): void {
    const { patches, partOf } = this;
    this.listEveryPatch();
    for (let level = 0; level <= slowest; level++) {
      const slot = level === slowest ? ALL_CLASSES : level;
      for (let i = 0; i < patches.length; i++) partOf[i] = patches[i].work(level) > 0 ? patches[i].part(slot) : -1;
      this.stages[level].fill(partOf, patches.length);
    }
  }

  beginPass(): void {
    this.queue.begin(this.everyPatch);
  }

  beginStage(slowestActive: number, threads: number = this.team.size): void {
    this.queue.begin(this.stages[slowestActive], threads);
  }

  next(): Patch | undefined {
    const task = this.queue.next();
    return task < 0 ? undefined : this.patches[task];
  }

  /** Spreads the keys just given to a patch's own cells within it; its near ghosts' keys must be 0. */
  seed(patch: Patch, what: number, scale: number): void {
    patch.kernel.spread(patch.address, what, scale, 1);
    patch.set(L.KEYS_CHANGED_AT, this.spreadRound + 1);
  }

  /** Ends a pass of `seed`, and carries the keys between patches until none changes. Waves wake the patches they reach. */
  settle(what: number, scale: number): void {
    this.team.sync();
    for (let changed = true; changed; changed = this.team.any(changed)) {
      const since = ++this.spreadRound;
      changed = false;
      this.beginPass();
      for (let patch = this.next(); patch; patch = this.next()) {
        if (!(patch.isAwake || what === L.SPREAD_WAVES) || !pullKeys(this.arenas, patch, since)) continue;
        patch.set(L.AWAKE, 1);
        if (patch.kernel.spread(patch.address, what, scale, 0) === 0) continue;
        patch.set(L.KEYS_CHANGED_AT, since + 1);
        changed = true;
      }
    }
    this.spreadRound++;
  }
}
