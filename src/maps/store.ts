import type { Model } from '../model/model.ts';
import { type NumericArray, sharedArray } from '../support/shared.ts';
import { nodesAbove } from '../terrain/lattice.ts';
import { hasFlatBed, levelsWithin } from '../terrain/resolution.ts';

export const DEPTH = 0;
/** The highest flat level. */
export const LEVEL = 1;
export const SPEED = 2;
export const HAZARD = 3;
export const ARRIVAL = 4;
export const MAP_VALUES = 5;

// The surface at that peak is  BASE + slope . (offset from the node's centroid) + TILT * ground.
export const BASE = 0;
export const SLOPE_X = 1;
export const SLOPE_Y = 2;
export const TILT = 3;
export const SURFACE_VALUES = 4;

// A node's rise: its lowest ground and its relief, then when and for how long ground at each of a few heights was wet.
// The relief is 0 where none is kept.
export const LOW = 0;
export const RELIEF = 1;
export const RUNGS = 6;
export const RUNG_ARRIVALS = 2;
export const RUNG_DURATIONS: number = RUNG_ARRIVALS + RUNGS;
export const RISE_VALUES: number = RUNG_DURATIONS + RUNGS;

/** Ground whose relief is under this many wet depths gets wet all at once, and keeps no rise. */
export const EVEN_RELIEF = 4;

/** Unless a case says otherwise, maps are gathered no deeper than gives this many cells if all were refined. */
const MOST_GATHERED_CELLS = 2 ** 24;
/** They go on down to the terrain's own resolution where it got wet, as far as this many cells allow. */
export const MOST_FINE_CELLS: number = 2 ** 21;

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
  peakTimes: Float32Array;
  /** Empty on a flat bed. */
  surfaces: Float32Array;
  /** Empty unless the maps are made finer than the cells. */
  rises: Float32Array;
  /** For each node above `level`, whether it was ever split. */
  wasSplit: Uint8Array;
}

/** The height of a rung above the lowest ground, as a share of the relief. */
export function rungHeight(rung: number): number {
  return (rung * rung) / ((RUNGS - 1) * (RUNGS - 1));
}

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
  return finer + 2 * roots * (nodesAbove(level + 1) - 1) * (4 * (MAP_VALUES + 1 + widths[0] + widths[1]) + 8);
}

export function createMapStore(model: Model, wetDepth: number): MapStore {
  const { roots, level, widths } = shapeOfStore(model);
  const nodes = roots * nodesAbove(level + 1);
  return {
    roots,
    level,
    wetDepth,
    values: sharedArray(Float32Array, MAP_VALUES * nodes),
    durations: sharedArray(Float64Array, nodes),
    peakTimes: sharedArray(Float32Array, nodes),
    surfaces: sharedArray(Float32Array, widths[0] * nodes),
    rises: sharedArray(Float32Array, widths[1] * nodes),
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

/** By their names in a checkpoint. */
function arraysOf(store: MapStore): Record<string, Float32Array | Float64Array> {
  const { values, durations, peakTimes, surfaces, rises } = store;
  const arrays = {
    mapValues: values,
    mapDurations: durations,
    mapPeakTimes: peakTimes,
    mapSurfaces: surfaces,
    mapRises: rises,
  };
  return Object.fromEntries(Object.entries(arrays).filter(([, { length }]) => length > 0));
}

/** The places that hold something, for a checkpoint. */
export function packMaps(store: MapStore): Record<string, NumericArray> {
  let count = 0;
  forEachWetPlace(store, () => count++);
  const mapNodes = sharedArray(Int32Array, count);
  let next = 0;
  forEachWetPlace(store, (place) => (mapNodes[next++] = place));
  const mapSplits = sharedArray(Uint8Array, store.wasSplit.length);
  mapSplits.set(store.wasSplit);
  const packed: Record<string, NumericArray> = { mapNodes, mapSplits };
  for (const [name, array] of Object.entries(arraysOf(store))) {
    const width = array.length / store.durations.length;
    const copy =
      array instanceof Float64Array
        ? sharedArray(Float64Array, width * count)
        : sharedArray(Float32Array, width * count);
    for (let i = 0; i < count; i++)
      for (let k = 0; k < width; k++) copy[width * i + k] = array[width * mapNodes[i] + k];
    packed[name] = copy;
  }
  return packed;
}

export function unpackMaps(store: MapStore, packed: Record<string, NumericArray | undefined>): void {
  const nodes = packed.mapNodes!;
  for (const [name, array] of Object.entries(arraysOf(store))) {
    const width = array.length / store.durations.length;
    const copy = packed[name];
    for (let i = 0; copy && i < nodes.length; i++)
      for (let k = 0; k < width; k++) array[width * nodes[i] + k] = copy[width * i + k];
  }
  store.wasSplit.set(packed.mapSplits!);
  if (!packed.mapPeakTimes) nodes.forEach((place) => upgradePlace(store, place));
}

/** Format 1 knew a flat level, and no time of peak. */
function upgradePlace({ values, peakTimes, surfaces }: MapStore, place: number): void {
  peakTimes[place] = NaN;
  if (surfaces.length > 0) surfaces[SURFACE_VALUES * place + BASE] = values[MAP_VALUES * place + LEVEL];
}
