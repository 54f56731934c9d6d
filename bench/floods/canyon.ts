import { join } from 'node:path';
import { bilinearSampler, nearestSampler, readObserved, readRaster } from '../../src/formats/index.ts';
import { cellCentre, worldToGrid } from '../../src/model/raster.ts';
import { atCentres, type GridCase, gridOver } from '../peers/swals.ts';
import { arrivalError, depthsUnder, type Heights, mapError, peakDepths, type Pixels } from './errors.ts';
import type { Flood } from './flood.ts';

/** In m3, under level 600 on the terrain's bilinear surface. */
export const RESERVOIR_VOLUME = 17.46e6;
const [WEST, SOUTH, WIDTH, HEIGHT] = [376_448.655, 3_791_522.828, 12_480, 5760];
const RESERVOIR = { point: [386_708, 3_794_762], level: 600 } as const;
const ARRIVAL_DEPTH = 0.5;

/** The dam runs north-east through this point. */
const isUpstream = (x: number, y: number): boolean => x - 386_000 > y - 3_794_750;

export interface CanyonReference extends Pixels {
  depths: Float32Array;
  arrivals: Map<string, number>;
}

export interface CanyonErrors {
  /** In metres. */
  map: number;
  /** Shares. The volume's is signed. */
  arrival: number;
  volume: number;
}

/** The overrides of the shipped case for base squares of this side. */
export function canyonMesh(side: number, levels: number = 0): string[] {
  return [`mesh.rectangle.cells=[${WIDTH / side}, ${HEIGHT / side}]`, `adapt.levels=${levels}`];
}

export async function canyonReference(data: string): Promise<CanyonReference> {
  const levels = await readRaster(join(data, 'reference_max_level.tif'));
  const pixels = { grid: levels, ground: bilinearSampler(await readRaster(join(data, 'terrain.tif'))) };
  const { peaks } = readObserved(join(data, 'reference_stations.csv'));
  const arrivals = new Map(peaks.map(({ gauge, arrival = NaN }) => [gauge, arrival]));
  return { ...pixels, depths: depthsUnder(nearestSampler(levels), pixels), arrivals };
}

export function canyonErrors({ maps, gauges, initialVolume }: Flood, reference: CanyonReference): CanyonErrors {
  return {
    map: mapError(peakDepths(maps, reference), reference.depths),
    arrival: arrivalError(gauges, reference.arrivals, ARRIVAL_DEPTH),
    volume: initialVolume / RESERVOIR_VOLUME - 1,
  };
}

/** The shipped case for a solver on squares. Its reservoir spreads from square to square, and stops at the dam. */
export function canyonSquares(side: number, ground: Heights): GridCase {
  const grid = gridOver([WEST, WEST + WIDTH], [SOUTH, SOUTH + HEIGHT], WIDTH / side, HEIGHT / side);
  const bed = atCentres(grid, ground);
  const level = bed.slice();
  const [column, row] = worldToGrid(grid, ...RESERVOIR.point).map(Math.floor);
  const reached = new Set([row * grid.columns + column]);
  for (const square of reached) {
    level[square] = RESERVOIR.level;
    for (const next of [square - 1, square + 1, square - grid.columns, square + grid.columns]) {
      if (bed[next] < RESERVOIR.level && isUpstream(...cellCentre(grid, next))) reached.add(next);
    }
  }
  return { grid, bed, level, gravity: 9.8, manning: 0.05, end: 1500 };
}
