import { nodesAbove } from '../terrain/terrain.ts';
import { type NumericArray, sharedArray } from '../support/shared.ts';

export const DEPTH = 0;
export const LEVEL = 1;
export const SPEED = 2;
export const HAZARD = 3;
export const ARRIVAL = 4;
export const MAP_VALUES = 5;
export const BYTES_A_MAP_NODE: number = 4 * MAP_VALUES + 8;

/**
 * The running maxima, with a place for every node of every tree down to `level`, level by level. A node's place
 * covers the times when it was a leaf. A depth of 0 means never wet; places never written take no memory.
 */
export interface MapStore {
  roots: number;
  level: number;
  wetDepth: number;
  values: Float32Array;
  /** Doubles, since a long run adds up millions of short spells. */
  durations: Float64Array;
  /** For each node above `level`, whether it was ever split. */
  wasSplit: Uint8Array;
}

export function createMapStore(roots: number, level: number, wetDepth: number): MapStore {
  const nodes = roots * nodesAbove(level + 1);
  return {
    roots,
    level,
    wetDepth,
    values: sharedArray(Float32Array, MAP_VALUES * nodes),
    durations: sharedArray(Float64Array, nodes),
    wasSplit: sharedArray(Uint8Array, roots * nodesAbove(level)),
  };
}

/** A root's place is its own number. */
export function childPlace({ roots }: MapStore, place: number, child: number): number {
  return roots + 4 * place + child;
}

/** Looks only where there were leaves, so that the rest stays out of memory. */
function forEachWetPlace(store: MapStore, visit: (place: number) => void): void {
  const { roots, values, wasSplit } = store;
  for (let root = 0; root < roots; root++) if (values[MAP_VALUES * root] > 0) visit(root);
  for (let parent = wasSplit.indexOf(1); parent >= 0; parent = wasSplit.indexOf(1, parent + 1)) {
    for (let child = 0; child < 4; child++) {
      if (values[MAP_VALUES * childPlace(store, parent, child)] > 0) visit(childPlace(store, parent, child));
    }
  }
}

/** The places that hold something, for a checkpoint. */
export function packMaps(store: MapStore): Record<string, NumericArray> {
  const { values, durations, wasSplit } = store;
  let count = 0;
  forEachWetPlace(store, () => count++);
  const mapNodes = sharedArray(Int32Array, count);
  const mapValues = sharedArray(Float32Array, MAP_VALUES * count);
  const mapDurations = sharedArray(Float64Array, count);
  let i = 0;
  forEachWetPlace(store, (place) => {
    for (let k = 0; k < MAP_VALUES; k++) mapValues[MAP_VALUES * i + k] = values[MAP_VALUES * place + k];
    mapDurations[i] = durations[place];
    mapNodes[i++] = place;
  });
  const mapSplits = sharedArray(Uint8Array, wasSplit.length);
  mapSplits.set(wasSplit);
  return { mapNodes, mapValues, mapDurations, mapSplits };
}

export function unpackMaps(
  store: MapStore,
  { mapNodes, mapValues, mapDurations, mapSplits }: Record<string, NumericArray>,
): void {
  for (let i = 0; i < mapNodes.length; i++) {
    for (let k = 0; k < MAP_VALUES; k++) store.values[MAP_VALUES * mapNodes[i] + k] = mapValues[MAP_VALUES * i + k];
    store.durations[mapNodes[i]] = mapDurations[i];
  }
  store.wasSplit.set(mapSplits);
}
