import { type NodeGeometry, createGeometries } from '../forest/node-geometry.ts';
import type { Terrain } from '../terrain/terrain.ts';
import type { MeshShape } from '../forest/expand.ts';
import type { Model } from '../model/model.ts';
import type { Kernel } from '../patches/kernel.ts';
import { sharedArray } from '../support/shared.ts';
import { ARRIVAL, DEPTH, HAZARD, LEVEL, MAP_VALUES, type MapStore, childPlace } from './store.ts';

/** Values for each leaf of `shape` (no side is cut), NaN on ground that never got wet. */
export interface FloodMaps {
  shape: MeshShape;
  bed: Float32Array;
  maxDepth: Float32Array;
  maxLevel: Float32Array;
  maxSpeed: Float32Array;
  maxHazard: Float32Array;
  arrivalTime: Float32Array;
  duration: Float32Array;
}

const DURATION = MAP_VALUES;

/** The cells of the maps under the first `roots` base triangles. */
function cellsUnder(store: MapStore, roots: number): number {
  let cells = roots;
  for (let level = 0, first = 0, end = roots; level < store.level; level++) {
    for (let place = first; place < end; place++) cells += 3 * store.wasSplit[place];
    first = childPlace(store, first, 0);
    end = childPlace(store, end, 0);
  }
  return cells;
}

/** Room for `resolveMaps`. */
export function emptyMaps(store: MapStore): FloodMaps {
  const cells = cellsUnder(store, store.roots);
  const layer = (): Float32Array => sharedArray(Float32Array, cells);
  return {
    shape: { levels: sharedArray(Uint8Array, cells), cuts: new Uint16Array(0) },
    bed: layer(),
    maxDepth: layer(),
    maxLevel: layer(),
    maxSpeed: layer(),
    maxHazard: layer(),
    arrivalTime: layer(),
    duration: layer(),
  };
}

export interface Resolving {
  store: MapStore;
  model: Model;
  terrain: Terrain;
  kernel: Kernel;
}

/**
 * Fills in the maps under a run of base triangles, on the finest mesh that each place reached. What happened while a
 * place was part of a coarser cell counts for it if that cell's highest level would have made it wet.
 */
export function resolveMaps(
  { store, model, terrain, kernel }: Resolving,
  maps: FloodMaps,
  first: number,
  end: number,
): void {
  const { values, durations, wasSplit, wetDepth } = store;
  const layers = [maps.maxDepth, maps.maxLevel, maps.maxSpeed, maps.maxHazard, maps.arrivalTime, maps.duration];
  const path = createGeometries(terrain);
  const places = new Int32Array(path.length);
  const result = new Float64Array(DURATION + 1);
  let cell = cellsUnder(store, first);

  function emit(geometry: NodeGeometry): void {
    const meanBed = geometry.hidesTerrain ? terrain.mean[geometry.summaryAt] : geometry.meanBed(0);
    let isWet = false;
    for (let level = 0; level <= geometry.level; level++) {
      const place = places[level];
      const at = MAP_VALUES * place;
      if (values[at + DEPTH] === 0) continue;
      const isOwn = level === geometry.level;
      const depth = isOwn
        ? values[at + DEPTH]
        : kernel.depthAtLevel(values[at + LEVEL] - meanBed, geometry.rise(0, 0), geometry.rise(0, 1));
      if (!isOwn && depth <= wetDepth) continue;
      result[DEPTH] = isWet ? Math.max(result[DEPTH], depth) : depth;
      for (let k = LEVEL; k <= HAZARD; k++) result[k] = isWet ? Math.max(result[k], values[at + k]) : values[at + k];
      result[ARRIVAL] = isWet ? Math.min(result[ARRIVAL], values[at + ARRIVAL]) : values[at + ARRIVAL];
      result[DURATION] = (isWet ? result[DURATION] : 0) + durations[place];
      isWet = true;
    }
    for (let k = 0; k <= DURATION; k++) layers[k][cell] = isWet ? result[k] : NaN;
    maps.bed[cell] = meanBed;
    maps.shape.levels[cell++] = geometry.level;
  }

  function visit(geometry: NodeGeometry): void {
    if (geometry.level === store.level || !wasSplit[places[geometry.level]]) return emit(geometry);
    geometry.placeMidpoints();
    for (let child = 0; child < 4; child++) {
      path[geometry.level + 1].becomeChild(geometry, child);
      places[geometry.level + 1] = childPlace(store, places[geometry.level], child);
      visit(path[geometry.level + 1]);
    }
  }

  for (let root = first; root < end; root++) {
    path[0].becomeRoot(model.mesh, model.bed, root);
    places[0] = root;
    visit(path[0]);
  }
}
