import * as L from '../kernel/layout.ts';
import { type Arenas, type BlockRef, addressOf } from './arenas.ts';
import type { Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';

/** Depth and two momenta. */
export const STATE_VALUES = 3;
const PART_SLOTS = L.MAX_CLASS + 1;
const HEADER_BYTES = 32;

/** What cells carry from one macro step to the next. Both arrays are empty when they are to take the initial state. */
export interface Water {
  states: Float64Array;
  /** A byte for each cell; see SURGES in src/kernel/layout.ts. */
  surges: Uint8Array;
}

export function sliceWater({ states, surges }: Water, first: number, end: number): Water {
  return { states: states.subarray(STATE_VALUES * first, STATE_VALUES * end), surges: surges.subarray(first, end) };
}

/** A patch's leaves and their cells' water: all that is kept of it while it is being rebuilt. */
export interface Draft extends Water {
  ref: BlockRef;
  bytes: number;
  parts: Uint16Array;
  leaves: Int32Array;
}

function draftBytes(leaves: number, cells: number): number {
  return HEADER_BYTES + (8 * STATE_VALUES + 1) * cells + 4 * leaves;
}

export function openDraft(arenas: Arenas, ref: BlockRef): Draft {
  const { i32, u8, u16, f64 } = arenas.of(ref);
  const address = addressOf(ref);
  const leafCount = i32[address >> 2];
  const cells = i32[(address >> 2) + 1];
  const states = address + HEADER_BYTES;
  const leaves = states + 8 * STATE_VALUES * cells;
  const surges = leaves + 4 * leafCount;
  return {
    ref,
    bytes: draftBytes(leafCount, cells),
    parts: u16.subarray((address + 8) >> 1, ((address + 8) >> 1) + PART_SLOTS),
    leaves: i32.subarray(leaves >> 2, surges >> 2),
    states: f64.subarray(states >> 3, leaves >> 3),
    surges: u8.subarray(surges, surges + cells),
  };
}

/** Stores a draft and tells the forest that the leaves, whose patterns it must know, are now in it. */
export function createDraft(arenas: Arenas, forest: Forest, leaves: Int32Array, { states, surges }: Water): Draft {
  const { pattern, patchOf, cellOf } = forest.memory;
  const ref = arenas.allocate(draftBytes(leaves.length, surges.length));
  for (let i = 0, cells = 0; i < leaves.length; i++) {
    patchOf[leaves[i]] = ref;
    cellOf[leaves[i]] = cells;
    cells += PIECE_COUNT[pattern[leaves[i]]];
  }
  arenas.of(ref).i32.set([leaves.length, surges.length], addressOf(ref) >> 2);
  const draft = openDraft(arenas, ref);
  draft.leaves.set(leaves);
  draft.states.set(states);
  draft.surges.set(surges);
  return draft;
}
