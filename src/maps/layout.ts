// The mesh of the maps: the finest cells that each place reached and, where it got wet, on down to the fine ground.
import type { MeshShape } from '../forest/expand.ts';
import type { Model } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';
import { MAX_LEVELS } from '../terrain/lattice.ts';
import { surveyedLayers } from '../terrain/resolution.ts';
import { MAP_VALUES, MOST_FINE_CELLS, type MapStore, RISE_VALUES, RUNGS, RUNG_ARRIVALS, childPlace } from './store.ts';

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

/** Whether the water reached a node's high ground later than its low, or never. */
function roseOver({ rises }: MapStore, place: number): boolean {
  const arrivals = RISE_VALUES * place + RUNG_ARRIVALS;
  return rises[arrivals + RUNGS - 1] > rises[arrivals];
}

/** Visits each of the finest nodes that the runs of a tree reached, with the level to which it is then divided. */
function forEachNode(
  store: MapStore,
  isDivided: (place: number) => boolean,
  root: number,
  fineLevel: number,
  visit: (level: number, last: number) => void,
): void {
  const descend = (place: number, level: number, wasDivided: boolean): void => {
    const goesFine = wasDivided || (fineLevel > 0 && isDivided(place));
    if (level === store.level || !store.wasSplit[place])
      return visit(level, goesFine ? Math.max(level, fineLevel) : level);
    for (let child = 0; child < 4; child++) descend(childPlace(store, place, child), level + 1, goesFine);
  };
  descend(root, 0, false);
}

/** The level of each cell of the maps. */
function chooseLevels(store: MapStore, { terrain, maps }: Model): Uint8Array {
  // A formula has no resolution of its own to show.
  const isSurveyed = terrain !== undefined && surveyedLayers(terrain.field).length > 0;
  const isDivided = (place: number): boolean =>
    store.values[MAP_VALUES * place] > 0 && (isSurveyed || roseOver(store, place));
  const visitAll = (deepest: number, visit: (level: number, last: number) => void): void => {
    for (let root = 0; root < store.roots; root++)
      forEachNode(store, isDivided, root, Math.min(deepest, terrain?.depths[root] ?? 0), visit);
  };
  const count = (deepest: number): number => {
    let cells = 0;
    visitAll(deepest, (level, last) => (cells += 4 ** (last - level)));
    return cells;
  };
  let deepest =
    store.rises.length === 0
      ? 0
      : Math.min(
          maps?.level ?? MAX_LEVELS,
          terrain!.depths.reduce((a, b) => Math.max(a, b)),
        );
  while (deepest > 0 && count(deepest) > MOST_FINE_CELLS) deepest--;
  const levels = sharedArray(Uint8Array, count(deepest));
  let cell = 0;
  visitAll(deepest, (level, last) => {
    for (const end = cell + 4 ** (last - level); cell < end; cell++) levels[cell] = last;
  });
  return levels;
}

/** Room for `MapResolver`. */
export function emptyMaps(store: MapStore, model: Model): FloodMaps {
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
