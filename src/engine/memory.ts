import { mapBytes } from '../maps/store.ts';
import type { Model } from '../model/model.ts';
import { memoryLimit } from '../support/machine.ts';
import { cachedDepth } from '../terrain/fine-ground.ts';
import { latticePoints } from '../terrain/lattice.ts';
import { hasDetail } from '../terrain/resolution.ts';
import type { MemoryEstimate } from './types.ts';

/** Measured at the peak of a whole run on a fixed mesh, with its maps, frames and checkpoint. */
const BYTES_A_CELL = 490;
/** What its tables add. */
const GROUND_BYTES_A_CELL = 290;
const PROCESS_BYTES = 160e6;
const THREAD_BYTES = 20e6;
/** The share of the machine's memory that refinement may grow into unless a case says otherwise. */
const USABLE_SHARE = 0.8;

export function bytesForCells(cells: number): number {
  return PROCESS_BYTES + BYTES_A_CELL * cells;
}

export function groundBytesACell({ terrain }: Model): number {
  return terrain && hasDetail(terrain) ? GROUND_BYTES_A_CELL : 0;
}

export function estimateMemory(model: Model, threads: number): MemoryEstimate {
  const roots = model.mesh.triangles.length / 3;
  const depth = cachedDepth(model);
  const terrainBytes = roots * (groundBytesACell(model) + (depth === 0 ? 0 : 8 * latticePoints(1 << depth)));
  const firstMaps = model.maps ? mapBytes({ ...model, adapt: { ...model.adapt, levels: 0 } }) : 0;
  const base = bytesForCells(roots) + threads * THREAD_BYTES + terrainBytes + firstMaps;
  const mapGrowth = model.maps ? mapBytes(model) - firstMaps : 0;
  const bytesACell = BYTES_A_CELL + groundBytesACell(model);
  const machine = memoryLimit();
  const affordable = roots + Math.floor((USABLE_SHARE * machine - base - mapGrowth) / bytesACell);
  const maxCells = Math.max(roots, Math.min(roots * 4 ** model.adapt.levels, model.adapt.maxCells ?? affordable));
  return { base, most: base + mapGrowth + bytesACell * (maxCells - roots), maxCells };
}
