// What the error measures need of a run, whether it ran in memory or wrote a results folder.
import { join } from 'node:path';
import { expandMesh } from '../../src/forest/expand.ts';
import { readArray, withFile } from '../../src/output/hdf5.ts';
import { FILES } from '../../src/output/layout.ts';
import type { GaugeSeries, Results, TriangleMesh } from '../../src/results/index.ts';
import type { Outcome } from '../support/simulate.ts';

export interface PeakMaps extends TriangleMesh {
  bed: ArrayLike<number>;
  /** NaN in a cell that never got wet. */
  maxLevel: ArrayLike<number>;
  /** For each cell: the level's slope in x and y, and the share of the ground's relief that it follows. Default 0. */
  surface?: ArrayLike<number>;
}

export type Gauge = Pick<GaugeSeries, 'name' | 'times' | 'depth' | 'level'>;

export interface Flood {
  maps: PeakMaps;
  gauges: Gauge[];
  initialVolume: number;
}

const SURFACE_VARIABLES = ['level_slope_x', 'level_slope_y', 'sheet_share'];
const GAUGE_VALUES = 4;

export function floodOf({ maps, resolved: { model }, samples, statistics }: Outcome): Flood {
  if (!maps) throw new Error(`${model.title} ran without maps.`);
  const { gauges } = model;
  const series = (gauge: number, value: number): number[] =>
    samples.times.map((_, row) => samples.gauges[GAUGE_VALUES * (row * gauges.length + gauge) + value]);
  return {
    maps: { ...maps, ...expandMesh(model.mesh, maps.shape) },
    gauges: gauges.map(({ name }, i) => ({ name, times: samples.times, depth: series(i, 0), level: series(i, 1) })),
    initialVolume: statistics.volume.initial,
  };
}

export async function readFlood(results: Results): Promise<Flood> {
  const maps = await results.maps();
  if (!maps) throw new Error(`${results.directory} has no maps.`);
  const surface = new Float32Array(3 * maps.bed.length);
  await withFile(join(results.directory, FILES.maps), 'r', (file) => {
    for (const [column, name] of SURFACE_VARIABLES.entries()) {
      if (!file.keys().includes(name)) continue;
      for (const [cell, value] of readArray(file, name).entries()) surface[3 * cell + column] = value;
    }
  });
  return { maps: { ...maps, surface }, gauges: await results.gauges(), initialVolume: results.summary.volume.initial };
}
