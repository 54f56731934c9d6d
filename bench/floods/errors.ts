// How far a flood lies from a reference. docs/validation.md defines the measures.
import { mean } from 'd3-array';
import { bilinearSampler, readRaster } from '../../src/formats/index.ts';
import { createLocator } from '../../src/mesh/locate.ts';
import { cellCentre, type Grid } from '../../src/model/raster.ts';
import { cellGeometry } from '../support/cells.ts';
import type { Gauge, PeakMaps } from './flood.ts';

/** A height at a world position, or NaN where there is none. */
export type Heights = (x: number, y: number) => number;

/** The pixels on which floods are compared, and the true ground at their centres. */
export interface Pixels {
  grid: Grid;
  ground: Heights;
}

export async function pixelsOf(terrainFile: string): Promise<Pixels> {
  const terrain = await readRaster(terrainFile);
  return { grid: terrain, ground: bilinearSampler(terrain) };
}

/** The highest level: maxLevel + slope . (p - centroid) + sheet (ground(p) - bed), in the map's cell over p. */
export function peakLevels(maps: PeakMaps, ground: Heights): Heights {
  const { maxLevel, bed, surface = [] } = maps;
  const locate = createLocator({ ...maps, origin: [0, 0] });
  const centroids = cellGeometry(maps);
  return (x, y) => {
    const cell = locate(x, y);
    if (cell < 0) return NaN;
    if (surface.length === 0) return maxLevel[cell];
    const tilt = surface[3 * cell] * (x - centroids.x[cell]) + surface[3 * cell + 1] * (y - centroids.y[cell]);
    return maxLevel[cell] + tilt + surface[3 * cell + 2] * (ground(x, y) - bed[cell]);
  };
}

/** For each pixel, the level less the ground, or 0. */
export function depthsUnder(levels: Heights, { grid, ground }: Pixels): Float32Array {
  return new Float32Array(grid.columns * grid.rows).map((_, pixel) => {
    const centre = cellCentre(grid, pixel);
    const height = ground(...centre);
    const depth = Number.isNaN(height) ? 0 : levels(...centre) - height;
    return depth > 0 ? depth : 0;
  });
}

export function peakDepths(maps: PeakMaps, pixels: Pixels): Float32Array {
  return depthsUnder(peakLevels(maps, pixels.ground), pixels);
}

/** The mean absolute difference of peak depth, over the pixels where either is deeper than `wetDepth`. */
export function mapError(depths: Float32Array, reference: Float32Array, wetDepth: number = 0.1): number {
  const difference = (depth: number, pixel: number): number | undefined =>
    Math.max(depth, reference[pixel]) > wetDepth ? Math.abs(depth - reference[pixel]) : undefined;
  return mean(depths, difference) ?? NaN;
}

export function gaugeNamed(gauges: Gauge[], name: string): Gauge {
  const gauge = gauges.find((each) => each.name === name);
  if (!gauge) throw new Error(`The run has no gauge ${name}.`);
  return gauge;
}

/** The mean relative difference of the times at which `depth` is passed. A flood that never comes counts at the end. */
export function arrivalError(gauges: Gauge[], reference: Map<string, number>, depth: number): number {
  const errors = Array.from(reference, ([name, expected]) => {
    const gauge = gaugeNamed(gauges, name);
    return Math.abs(gauge.times.at(gauge.depth.findIndex((each) => each > depth))! / expected - 1);
  });
  return mean(errors) ?? NaN;
}
