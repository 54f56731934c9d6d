import { STATE_VALUES, type Water } from '../patches/draft.ts';
import { type MapStore, packMaps } from '../maps/store.ts';
import type { Records } from '../solver/clock.ts';
import { sharedArray } from '../support/shared.ts';
import type { MeshShape, NumericArray, SolverState } from './types.ts';

export function packState(records: Records, shape: MeshShape, water: Water, maps?: MapStore): SolverState {
  const { clock, ...lists } = records;
  const arrays = {
    levels: shape.levels,
    cuts: shape.cuts,
    ...water,
    ...lists,
    // The run goes on writing to its own.
    infiltrated: lists.infiltrated.slice(),
    ...(maps && packMaps(maps)),
  };
  return { time: clock.time, scalars: { ...clock }, arrays };
}

function inSharedMemory<T extends NumericArray>(
  array: NumericArray,
  type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
): T {
  if (array.buffer instanceof SharedArrayBuffer && array instanceof type) return array;
  const copy = sharedArray(type, array.length);
  copy.set(array);
  return copy;
}

/** Fills in `records`, whose own values stand for any that an older state lacks. */
export function unpackState({ scalars, arrays }: SolverState, records: Records): { shape: MeshShape; water: Water } {
  Object.assign(records.clock, scalars);
  // A state of format 1 lay on other beds, which its frames must not lend to the next.
  if (!('head' in scalars)) records.clock.meshVersion++;
  records.sectionVolumes.set(arrays.sectionVolumes);
  records.restLevels.set(arrays.restLevels);
  records.outflows.set(arrays.outflows);
  records.alarms.set(arrays.alarms ?? []);
  for (const name of ['breachTimes', 'upstreamSides', 'poolVolumes', 'poolPeaks', 'infiltrated'] as const) {
    records[name].set(arrays[name] ?? []);
  }
  const cells = arrays.states.length / STATE_VALUES;
  return {
    shape: { levels: inSharedMemory(arrays.levels, Uint8Array), cuts: inSharedMemory(arrays.cuts, Uint16Array) },
    water: {
      states: inSharedMemory(arrays.states, Float64Array),
      surges: inSharedMemory(arrays.surges ?? new Uint8Array(cells).fill(1), Uint8Array),
    },
  };
}
