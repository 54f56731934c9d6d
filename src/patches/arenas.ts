import * as B from '../kernel/boundary-layout.ts';
import * as L from '../kernel/layout.ts';
import { createFreeList, lock, returnPages, takePages, unlock } from '../parallel/page-allocator.ts';
import { RunError } from '../support/errors.ts';
import { sharedArray } from '../support/shared.ts';
import { type FarMemory, type Kernel, instantiateKernel, kernelModule } from './kernel.ts';

const WASM_PAGE = 65536;
/** A memory grows by this many bytes, or by a quarter. */
const LEAST_GROWTH = 1 << 22;
/** Addresses stay positive in JavaScript's 32-bit operators. Large meshes take several memories. */
export const LARGEST_ARENA = 2 ** 31 - WASM_PAGE;

/** A block of any arena, in one integer: the arena's number, then the block's first page. */
export type BlockRef = number;

export function addressOf(ref: BlockRef): number {
  return (ref & ((1 << L.ARENA_SHIFT) - 1)) << L.PAGE_BITS;
}

function pagesFor(bytes: number): number {
  return Math.ceil(bytes / (1 << L.PAGE_BITS));
}

export interface ArenaMemory {
  module: WebAssembly.Module;
  memories: WebAssembly.Memory[];
  /** The size to which each may grow. */
  mostBytes: number;
  /** Counts the times that any has grown. */
  growths: Int32Array;
  workspaceBytes: number;
  freeList: Int32Array;
}

export interface ArenaNeeds {
  heapBytes: number;
  largestHeap: number;
  mostBlocks: number;
  threads: number;
  boundaries: number;
}

/** Reserves address space only: a memory grows when a block is taken beyond its end. */
export function createArenaMemory(needs: ArenaNeeds): ArenaMemory {
  const workspaceBytes =
    WASM_PAGE * Math.ceil((L.BOUNDARY_TABLE + needs.boundaries * B.BOUNDARY_ROW_BYTES) / WASM_PAGE);
  const heapStart = WASM_PAGE + needs.threads * workspaceBytes;
  const largestHeap = Math.min(needs.largestHeap, LARGEST_ARENA - heapStart);
  const pages = Math.ceil((heapStart + Math.min(needs.heapBytes, largestHeap)) / WASM_PAGE);
  const memories = Array.from(
    { length: Math.ceil(needs.heapBytes / largestHeap) },
    () => new WebAssembly.Memory({ initial: heapStart / WASM_PAGE, maximum: pages, shared: true }),
  );
  const runs = memories.map((_, index): [number, number] => [
    (index << L.ARENA_SHIFT) + pagesFor(heapStart),
    pagesFor(pages * WASM_PAGE - heapStart),
  ]);
  return {
    module: kernelModule(),
    memories,
    mostBytes: pages * WASM_PAGE,
    growths: sharedArray(Int32Array, 1),
    workspaceBytes,
    freeList: createFreeList(runs, needs.mostBlocks),
  };
}

/**
 * One thread's view of one shared memory, with the kernel bound to it. The arrays are replaced by longer ones when the
 * memory grows. An old one stays good for the blocks that it covers, so keep none across `allocate` or a barrier.
 */
export class Arena {
  readonly kernel: Kernel;
  readonly workspace: number;
  f64: Float64Array;
  f32: Float32Array;
  i32: Int32Array;
  u16: Uint16Array;
  u8: Uint8Array;
  /** What the kernel's latest call reported. */
  readonly results: Float64Array;
  private readonly memory: WebAssembly.Memory;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory, workspace: number, far: FarMemory) {
    this.kernel = instantiateKernel(module, memory, far);
    this.kernel.useWorkspace(workspace);
    this.workspace = workspace;
    this.memory = memory;
    // Read once: another thread may be growing the memory, and `renewViews` judges all the views by one.
    const { buffer } = memory;
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.u8 = new Uint8Array(buffer);
    this.results = new Float64Array(buffer, workspace + L.RESULTS, 16);
  }

  /** Takes in what any thread has added. */
  renewViews(): void {
    // V8 tells a thread of another's growth only some time later, unless the thread grows the memory itself.
    this.memory.grow(0);
    const { buffer } = this.memory;
    if (buffer.byteLength === this.u8.length) return;
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.u8 = new Uint8Array(buffer);
  }

  /** One thread at a time. Returns whether the memory had to grow. */
  growToHold(bytes: number, mostBytes: number): boolean {
    const size = this.memory.grow(0) * WASM_PAGE;
    if (size >= bytes) return false;
    const wanted = Math.min(mostBytes, bytes + Math.max(LEAST_GROWTH, size / 4));
    try {
      this.memory.grow(Math.ceil((wanted - size) / WASM_PAGE));
    } catch (cause) {
      throw new RunError('The system has no more memory for the mesh. Lower adapt.maxCells, or free some.', { cause });
    }
    return true;
  }
}

export class Arenas {
  readonly all: Arena[];
  private readonly freeList: Int32Array;
  private readonly mostBytes: number;
  private readonly growths: Int32Array;
  private growthsSeen = 0;

  constructor(memory: ArenaMemory, rank: number) {
    const workspace = WASM_PAGE + rank * memory.workspaceBytes;
    const far: FarMemory = {
      farWord: (arena, address) => this.all[arena].i32[address >> 2],
      farDouble: (arena, address) => this.all[arena].f64[address >> 3],
    };
    this.all = memory.memories.map((each) => new Arena(memory.module, each, workspace, far));
    this.freeList = memory.freeList;
    this.mostBytes = memory.mostBytes;
    this.growths = memory.growths;
  }

  /** A thread comes by every block through this, which is how it learns that a memory has grown. */
  of(ref: BlockRef): Arena {
    if (this.growths[0] !== this.growthsSeen) this.renewViews();
    return this.all[ref >> L.ARENA_SHIFT];
  }

  private renewViews(): void {
    this.growthsSeen = Atomics.load(this.growths, 0);
    for (const arena of this.all) arena.renewViews();
  }

  /** The block is not cleared. */
  allocate(bytes: number): BlockRef {
    const pages = pagesFor(bytes);
    const ref = takePages(this.freeList, pages);
    const end = addressOf(ref) + (pages << L.PAGE_BITS);
    // The count is raised under the list's lock, so `of` has seen every growth that came before this block was taken.
    if (end > this.of(ref).u8.length) this.grow(this.of(ref), end);
    return ref;
  }

  private grow(arena: Arena, bytes: number): void {
    lock(this.freeList);
    try {
      if (arena.growToHold(bytes, this.mostBytes)) Atomics.add(this.growths, 0, 1);
    } finally {
      unlock(this.freeList);
    }
    this.renewViews();
  }

  free(ref: BlockRef, bytes: number): void {
    returnPages(this.freeList, ref, pagesFor(bytes));
  }

  /** Sets a number in this thread's workspace in every arena. */
  configure(field: number, value: number): void {
    for (let i = 0; i < this.all.length; i++) this.all[i].f64[(this.all[i].workspace + field) >> 3] = value;
  }
}
