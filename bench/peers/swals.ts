// docs/contributing.md says what the program named by SWALS_GRID must do.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cellCentre, type Grid } from '../../src/model/raster.ts';
import { nearestSampler } from '../../src/model/sample-raster.ts';
import type { Heights } from '../floods/errors.ts';
import { inScratch } from '../support/process.ts';
import { type PeerResult, runPeer } from './program.ts';

export interface GridCase {
  /** Not rotated, with its rows from south to north. */
  grid: Grid;
  /** In each square; a level under the bed is dry. */
  bed: Float64Array;
  level: Float64Array;
  u?: number;
  gravity: number;
  manning: number;
  end: number;
  /** All four sides. They are walls otherwise. */
  isOpen?: boolean;
  /** A square that never got deeper has no peak level. */
  wetDepth?: number;
}

export function hasSwals(): boolean {
  return Boolean(process.env.SWALS_GRID);
}

export function gridOver([left, right]: number[], [bottom, top]: number[], columns: number, rows: number): Grid {
  return { columns, rows, transform: [left, (right - left) / columns, 0, bottom, 0, (top - bottom) / rows] };
}

export function atCentres(grid: Grid, heights: Heights): Float64Array {
  return new Float64Array(grid.columns * grid.rows).map((_, square) => heights(...cellCentre(grid, square)));
}

export function runSwals(peerCase: GridCase): Promise<PeerResult & { peakLevels: Heights }> {
  const { grid, bed, level, u = 0, gravity, manning, end, isOpen, wetDepth = 0.05 } = peerCase;
  return inScratch(async (folder) => {
    const arrays = { bed, level, u: bed.map(() => u) };
    for (const [name, values] of Object.entries(arrays)) await writeFile(join(folder, `${name}.bin`), values);
    const sizes = [grid.columns, grid.rows, grid.transform[1], grid.transform[5]];
    const result = await runPeer('SWALS_GRID', [folder, ...sizes, gravity, manning, end, isOpen ? 1 : 0], bed.length);
    const peaks = new Float64Array(new Uint8Array(await readFile(join(folder, 'peak.bin'))).buffer);
    const values = peaks.map((peak, square) => (peak - bed[square] > wetDepth ? peak : NaN));
    return { ...result, peakLevels: nearestSampler({ ...grid, values }) };
  });
}
