import * as L from '../kernel/layout.ts';
import { type Arenas, type BlockRef, addressOf } from './arenas.ts';
import type { Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';

/** Depth and two momenta. */
export const STATE_VALUES = 3;
const PART_SLOTS = L.MAX_CLASS + 1;
const HEADER_BYTES = 40;
const PARTS = 16;

/** What cells carry from one macro step to the next. Both arrays are empty when they are to take the initial state. */
export interface Water {
  states: Float64Array;
  /** A byte for each cell; see SURGES in src/kernel/layout.ts. */
  surges: Uint8Array;
}

export function sliceWater({ states, surges }: Water, first: number, end: number): Water {
  return { states: states.subarray(STATE_VALUES * first, STATE_VALUES * end), surges: surges.subarray(first, end) };
}

/** A byte for each cell, 1 if it has a ground record, and those records in order. */
export interface DraftGround {
  hasRecord: Uint8Array;
  records: Uint8Array;
}

/** A patch's leaves and their cells' water and ground: all that is kept of it while it is being rebuilt. */
export interface Draft extends Water {
  ref: BlockRef;
  bytes: number;
  parts: Uint16Array;
  leaves: Int32Array;
  /** Absent where no cell has been tabulated. */
  ground: DraftGround | undefined;
}

function draftBytes(leaves: number, cells: number, groundCells: number, recordBytes: number): number {
  return HEADER_BYTES + (8 * STATE_VALUES + 1) * cells + 4 * leaves + groundCells + recordBytes;
}

export function openDraft(arenas: Arenas, ref: BlockRef): Draft {
  const { i32, u8, u16, f64 } = arenas.of(ref);
  const address = addressOf(ref);
  const [leafCount, cells, groundCells, recordBytes] = i32.subarray(address >> 2, (address + PARTS) >> 2);
  const states = address + HEADER_BYTES;
  const records = states + 8 * STATE_VALUES * cells;
  const leaves = records + recordBytes;
  const surges = leaves + 4 * leafCount;
  const hasRecord = u8.subarray(surges + cells, surges + cells + groundCells);
  return {
    ref,
    bytes: draftBytes(leafCount, cells, groundCells, recordBytes),
    parts: u16.subarray((address + PARTS) >> 1, ((address + PARTS) >> 1) + PART_SLOTS),
    leaves: i32.subarray(leaves >> 2, surges >> 2),
    states: f64.subarray(states >> 3, records >> 3),
    surges: u8.subarray(surges, surges + cells),
    ground: groundCells > 0 ? { hasRecord, records: u8.subarray(records, leaves) } : undefined,
  };
}

/** Stores a draft and tells the forest that the leaves, whose patterns it must know, are now in it. */
export function createDraft(
  arenas: Arenas,
  forest: Forest,
  leaves: Int32Array,
  { states, surges }: Water,
  ground?: DraftGround,
): Draft {
  const { pattern, patchOf, cellOf } = forest.memory;
  const sizes = [leaves.length, surges.length, ground?.hasRecord.length ?? 0, ground?.records.length ?? 0] as const;
  const ref = arenas.allocate(draftBytes(...sizes));
  for (let i = 0, cells = 0; i < leaves.length; i++) {
    patchOf[leaves[i]] = ref;
    cellOf[leaves[i]] = cells;
    cells += PIECE_COUNT[pattern[leaves[i]]];
  }
  arenas.of(ref).i32.set(sizes, addressOf(ref) >> 2);
  const draft = openDraft(arenas, ref);
  draft.leaves.set(leaves);
  draft.states.set(states);
  draft.surges.set(surges);
  if (ground) {
    draft.ground?.hasRecord.set(ground.hasRecord);
    draft.ground?.records.set(ground.records);
  }
  return draft;
}
