import type { Model } from '../model/model.ts';
import { growableArray, type NumericArray, sharedArray } from '../support/shared.ts';
import { levelsWithin, nodesAbove } from '../terrain/lattice.ts';
import { hasFlatBed } from '../terrain/resolution.ts';
import { BASE, LEVEL, MAP_VALUES, RISE_VALUES, SURFACE_VALUES, SWELL_VALUES } from './fields.ts';
import { catchUp, divide, type MapStore, PLACE_ARRAYS } from './nodes.ts';

export type { MapStore };

/** Unless a case says otherwise, maps are gathered no deeper than gives this many cells if all were refined. */
const MOST_GATHERED_CELLS = 2 ** 24;
/** They go on down to the terrain's own resolution where it got wet, as far as this many cells allow. */
export const MOST_FINE_CELLS: number = 2 ** 21;

function shapeOfStore(model: Model): { roots: number; level: number; widths: number[] } {
  const { mesh, terrain, adapt, maps } = model;
  const roots = mesh.triangles.length / 3;
  const level = Math.min(adapt.levels, maps?.level ?? levelsWithin(roots, MOST_GATHERED_CELLS));
  const isFiner = 4 * roots <= MOST_FINE_CELLS && terrain?.depths.some((depth) => depth > 0);
  return { roots, level, widths: [hasFlatBed(model) ? 0 : SURFACE_VALUES, isFiner ? RISE_VALUES : 0] };
}

/** If all were wet and refined. They are held twice while they are written. */
export function mapBytes(model: Model): number {
  const { roots, level, widths } = shapeOfStore(model);
  const finer = widths[1] > 0 ? 100 * Math.min(MOST_FINE_CELLS, 64 * roots) : 0;
  return (
    finer +
    2 * roots * (nodesAbove(level + 1) - 1) * (4 * (MAP_VALUES + 1 + widths[0] + widths[1]) + 8 * (1 + SWELL_VALUES))
  );
}

export function createMapStore(model: Model, wetDepth: number): MapStore {
  const { roots, level, widths } = shapeOfStore(model);
  const most = roots * nodesAbove(level + 1);
  const singles = (width: number): Float32Array => growableArray(Float32Array, width * roots, width * most);
  const doubles = (width: number): Float64Array => growableArray(Float64Array, width * roots, width * most);
  const counts = sharedArray(Int32Array, 2);
  counts.set([roots, Math.min(most, 2 ** 31 - 1)]);
  return {
    roots,
    level,
    wetDepth,
    counts,
    firstChildren: growableArray(Int32Array, roots, most),
    values: singles(MAP_VALUES),
    durations: doubles(1),
    peakTimes: singles(1),
    swells: doubles(SWELL_VALUES),
    surfaces: singles(widths[0]),
    rises: singles(widths[1]),
  };
}

/**
 * Visits every node that has a place, before its children. A checkpoint knows a node by a number that does not depend
 * on when it got its place: the children of node n are `roots + 4 n` and the three after it.
 */
function forEachPlace(store: MapStore, visit: (place: number, node: number) => void): void {
  const descend = (place: number, node: number): void => {
    visit(place, node);
    const first = store.firstChildren[place];
    for (let child = 0; first > 0 && child < 4; child++) descend(first + child, store.roots + 4 * node + child);
  };
  for (let root = 0; root < store.roots; root++) descend(root, root);
}

/** The arrays that are in use, by their names in a checkpoint. */
function arraysOf(store: MapStore): { name: string; array: Float32Array | Float64Array; width: number }[] {
  return PLACE_ARRAYS.filter((key) => store[key].length > 0).map((key) => ({
    name: `map${key[0].toUpperCase()}${key.slice(1)}`,
    array: store[key],
    width: store[key].length / store.firstChildren.length,
  }));
}

/** The places that hold something. */
export function packMaps(store: MapStore): Record<string, NumericArray> {
  catchUp(store);
  const isWet = (place: number): boolean => store.values[MAP_VALUES * place] > 0;
  const mapSplits = sharedArray(Uint8Array, store.roots * nodesAbove(store.level));
  let count = 0;
  forEachPlace(store, (place, node) => {
    if (store.firstChildren[place] > 0) mapSplits[node] = 1;
    if (isWet(place)) count++;
  });
  const [mapNodes, places] = [sharedArray(Int32Array, count), new Int32Array(count)];
  let next = 0;
  forEachPlace(store, (place, node) => {
    if (!isWet(place)) return;
    places[next] = place;
    mapNodes[next++] = node;
  });
  const packed: Record<string, NumericArray> = { mapNodes, mapSplits };
  for (const { name, array, width } of arraysOf(store)) {
    const copy = sharedArray<NumericArray>(array instanceof Float64Array ? Float64Array : Float32Array, width * count);
    for (let i = 0; i < count; i++) for (let k = 0; k < width; k++) copy[width * i + k] = array[width * places[i] + k];
    packed[name] = copy;
  }
  return packed;
}

export function unpackMaps(store: MapStore, packed: Record<string, NumericArray | undefined>): void {
  const { roots } = store;
  catchUp(store);
  forEachPlace(store, (place, node) => packed.mapSplits![node] === 1 && divide(store, place));
  const placeOf = (node: number): number =>
    node < roots ? node : divide(store, placeOf((node - roots) >> 2)) + ((node - roots) & 3);
  const places = Int32Array.from(packed.mapNodes!, placeOf);
  for (const { name, array, width } of arraysOf(store)) {
    const copy = packed[name];
    for (let i = 0; copy && i < places.length; i++) {
      for (let k = 0; k < width; k++) array[width * places[i] + k] = copy[width * i + k];
    }
  }
  if (!packed.mapPeakTimes) places.forEach((place) => upgradePlace(store, place));
}

/** Format 1 knew a flat level, and no time of peak. */
function upgradePlace({ values, peakTimes, surfaces }: MapStore, place: number): void {
  peakTimes[place] = NaN;
  if (surfaces.length > 0) surfaces[SURFACE_VALUES * place + BASE] = values[MAP_VALUES * place + LEVEL];
}
