import { lengthened } from '../support/shared.ts';

/**
 * The running maxima, with a place for every node down to `level` that the run has reached. A node's place covers the
 * times when it was a leaf, and a depth of 0 means never wet. The arrays are replaced as they grow: see `catchUp`.
 */
export interface MapStore {
  roots: number;
  level: number;
  wetDepth: number;
  /** The places in use, and the most that there can be. */
  counts: Int32Array;
  /** The place of a node's first child, which the other three follow, or 0 if it was never split. A root's is its number. */
  firstChildren: Int32Array;
  values: Float32Array;
  /** Doubles, since a long run adds up millions of short spells. */
  durations: Float64Array;
  peakTimes: Float32Array;
  swells: Float64Array;
  /** Empty on a flat bed. */
  surfaces: Float32Array;
  /** Empty unless the maps are made finer than the cells. */
  rises: Float32Array;
}

export const PLACE_ARRAYS = ['values', 'durations', 'peakTimes', 'swells', 'surfaces', 'rises'] as const;

const [USED, MOST] = [0, 1];
/** Stands for a first child while one thread takes it. */
const CLAIMED = -1;

function grown<Values extends Int32Array | Float32Array | Float64Array>(array: Values, length: number): Values {
  try {
    return lengthened(array, length);
  } catch {
    // Another thread has just grown it further.
    return lengthened(array, length);
  }
}

/** Lengthens this thread's views to hold the places that any thread has taken. */
export function catchUp(store: MapStore): void {
  const [used, room] = [Atomics.load(store.counts, USED), store.firstChildren.length];
  if (used <= room) return;
  const places = Math.min(store.counts[MOST], 2 * used);
  for (const key of [...PLACE_ARRAYS, 'firstChildren'] as const) {
    if (store[key].length > 0) Object.assign(store, { [key]: grown(store[key], (store[key].length / room) * places) });
  }
}

/** Gives the place of a node's first child, which it takes if it has none. */
export function divide(store: MapStore, place: number): number {
  const { firstChildren, counts } = store;
  if (Atomics.compareExchange(firstChildren, place, 0, CLAIMED) === 0) {
    Atomics.store(firstChildren, place, Atomics.add(counts, USED, 4));
  }
  let first = CLAIMED;
  while (first === CLAIMED) first = Atomics.load(firstChildren, place);
  catchUp(store);
  return first;
}
