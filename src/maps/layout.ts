// The mesh of the maps: the finest cells that each place reached and, where it got wet, on down to the fine ground.
import type { MeshShape } from '../forest/expand.ts';
import type { Model } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';
import { MAX_LEVELS } from '../terrain/lattice.ts';
import { surveyedLayers } from '../terrain/resolution.ts';
import { EVEN_RELIEF, MAP_VALUES, RELIEF, RISE_VALUES, RUNGS, RUNG_ARRIVALS } from './fields.ts';
import { catchUp, type MapStore } from './nodes.ts';
import { MOST_FINE_CELLS } from './store.ts';

/** Values for each leaf of `shape` (no side is cut), NaN on ground that never got wet. */
export interface FloodMaps {
  shape: MeshShape;
  bed: Float32Array;
  maxDepth: Float32Array;
  /** At the centroid, where it may lie under the bed of a cell that is partly wet. */
  maxLevel: Float32Array;
  maxSpeed: Float32Array;
  maxHazard: Float32Array;
  arrivalTime: Float32Array;
  duration: Float32Array;
  peakTime: Float32Array;
  /** For each cell, as in a frame: the highest level's slope in x and y, and how far it is a sheet. Empty on a flat bed. */
  surface: Float32Array;
}

/** A formula has no resolution of its own, so its banks are divided this many levels below its fine ground. */
const BELOW_A_FORMULA = 2;

/** How often to divide a node whose high ground got wet later than its low, or never, until its parts are even. */
function splitsForRise({ rises, wetDepth }: MapStore, place: number): number {
  const at = RISE_VALUES * place;
  const isUneven = rises[at + RUNG_ARRIVALS + RUNGS - 1] > rises[at + RUNG_ARRIVALS];
  return isUneven ? Math.ceil(Math.log2(rises[at + RELIEF] / (EVEN_RELIEF * wetDepth))) : 0;
}

/** Visits each of the finest nodes that the run reached, with the level to which it is then divided. */
function forEachNode(
  store: MapStore,
  { terrain }: Model,
  deepest: number,
  visit: (level: number, last: number) => void,
): void {
  const isSurveyed = terrain !== undefined && surveyedLayers(terrain.field).length > 0;
  const descend = (place: number, level: number, limit: number, above: number): void => {
    const isWet = limit > 0 && store.values[MAP_VALUES * place] > 0;
    const last = !isWet
      ? above
      : isSurveyed
        ? limit
        : Math.max(above, Math.min(limit, level + splitsForRise(store, place)));
    const first = store.firstChildren[place];
    if (first === 0) return visit(level, Math.max(level, last));
    for (let child = 0; child < 4; child++) descend(first + child, level + 1, limit, last);
  };
  for (let root = 0; root < store.roots; root++) {
    descend(root, 0, Math.min(deepest, (terrain?.depths[root] ?? 0) + (isSurveyed ? 0 : BELOW_A_FORMULA)), 0);
  }
}

/** The level of each cell of the maps. */
function chooseLevels(store: MapStore, model: Model): Uint8Array {
  let cells = Infinity;
  let deepest = 1 + (store.rises.length === 0 ? 0 : (model.maps?.level ?? MAX_LEVELS));
  while (cells > MOST_FINE_CELLS && deepest > 0) {
    let reached = 0;
    cells = 0;
    forEachNode(store, model, deepest - 1, (level, last) => {
      cells += 1 << (2 * (last - level));
      if (last > level) reached = Math.max(reached, last);
    });
    deepest = reached;
  }
  const levels = sharedArray(Uint8Array, cells);
  let cell = 0;
  forEachNode(store, model, deepest, (level, last) => {
    for (const end = cell + (1 << (2 * (last - level))); cell < end; cell++) levels[cell] = last;
  });
  return levels;
}

/** Room for `MapResolver`. */
export function emptyMaps(store: MapStore, model: Model): FloodMaps {
  catchUp(store);
  const levels = chooseLevels(store, model);
  const layer = (): Float32Array => sharedArray(Float32Array, levels.length);
  return {
    shape: { levels, cuts: new Uint16Array(0) },
    bed: layer(),
    maxDepth: layer(),
    maxLevel: layer(),
    maxSpeed: layer(),
    maxHazard: layer(),
    arrivalTime: layer(),
    duration: layer(),
    peakTime: layer(),
    surface: sharedArray(Float32Array, store.surfaces.length > 0 ? 3 * levels.length : 0),
  };
}
