import { latticePoints, nodesAbove } from '../terrain/terrain.ts';
import { BYTES_A_MAP_NODE } from '../maps/store.ts';
import type { Model } from '../model/model.ts';
import { memoryLimit } from '../support/machine.ts';
import type { MemoryEstimate } from './types.ts';

/** Measured at the peak of a whole run on a fixed mesh, with its maps, frames and checkpoint. */
const BYTES_A_CELL = 490;
const PROCESS_BYTES = 160e6;
const THREAD_BYTES = 20e6;
/** The share of the machine's memory that refinement may grow into unless a case says otherwise. */
const USABLE_SHARE = 0.8;
/** Unless a case says otherwise, terrain and maps go no deeper than gives this many cells if all were refined. */
const MOST_TERRAIN_CELLS = 2 ** 25;
const MOST_MAP_CELLS = 2 ** 24;

export function bytesForCells(cells: number): number {
  return PROCESS_BYTES + BYTES_A_CELL * cells;
}

function rootsOf(model: Model): number {
  return model.mesh.triangles.length / 3;
}

function levelsWithin(model: Model, cells: number): number {
  return Math.max(0, Math.floor(Math.log2(cells / rootsOf(model)) / 2));
}

/** A split along the shoreline interpolates the bed, so with it the terrain stops one level short. */
export function terrainLevels(model: Model): number {
  const { levels, terrainLevels: asked, shorelineSplit } = model.adapt;
  const deepest = Math.max(0, shorelineSplit ? levels - 1 : levels);
  return model.terrain ? Math.min(deepest, asked ?? Math.max(1, levelsWithin(model, MOST_TERRAIN_CELLS))) : 0;
}

export function mapLevel(model: Model): number {
  return Math.min(model.adapt.levels, model.maps?.level ?? levelsWithin(model, MOST_MAP_CELLS));
}

export function estimateMemory(model: Model, threads: number): MemoryEstimate {
  const roots = rootsOf(model);
  const terrain = terrainLevels(model);
  const terrainBytes = terrain === 0 ? 0 : roots * (8 * latticePoints(terrain) + 16 * nodesAbove(terrain));
  // Maps are held twice while they are written.
  const mapBytes = model.maps ? 2 * roots * (nodesAbove(mapLevel(model) + 1) - 1) * BYTES_A_MAP_NODE : 0;
  const base = bytesForCells(roots) + threads * THREAD_BYTES + terrainBytes + mapBytes;
  const machine = memoryLimit();
  const affordable = roots + Math.floor((USABLE_SHARE * machine - base) / BYTES_A_CELL);
  const maxCells = Math.max(roots, Math.min(roots * 4 ** model.adapt.levels, model.adapt.maxCells ?? affordable));
  return { base, most: base + BYTES_A_CELL * (maxCells - roots), maxCells };
}
