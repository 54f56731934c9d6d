import { join } from 'node:path';
import { forLatestGrid } from '../figures/grid.ts';
import { boundsOf } from '../figures/triangles.ts';
import { MAP_VARIABLES } from '../output/layout.ts';
import { isComparison } from '../results/comparison.ts';
import { isSweep } from '../results/ensemble/index.ts';
import { openResults } from '../results/index.ts';
import { frameWater, mapWater } from '../results/water.ts';
import { makeOutputFolder } from './folder.ts';
import { writeFrames } from './frames.ts';
import { writeGeoTiff } from './geotiff.ts';
import { floodedRegions, placeOutlines, warnIfUnplaced, writeOutline } from './outline.ts';
import { defaultGrid, finestMesh, roundGrid } from './pixels.ts';
import { PLACES_LAYER, wantsPlaces, writePlacesLayer } from './places.ts';
import { type ExportOptions, planExport, timeLabel } from './plan.ts';
import { FRAME_QUANTITIES } from './quantities.ts';
import { COMPARISON, exportStack, SWEEP } from './stacks.ts';

export type { ExportOptions } from './plan.ts';

/** Writes a run, a comparison or a sweep for a GIS, and gives the files' paths. Earlier ones are replaced. */
export async function exportResults(directory: string, options: ExportOptions = {}): Promise<string[]> {
  if (isComparison(directory)) return exportStack(directory, COMPARISON, options);
  if (isSweep(directory)) return exportStack(directory, SWEEP, options);
  const results = await openResults(directory);
  const maps = await results.maps();
  const plan = planExport(results, maps, options);
  const { crs, summary, wetDepth = 0 } = results;
  const { minDepth, cellSize, onWarning } = options;
  const finest = await finestMesh(results, maps);
  const grid = cellSize ? roundGrid(boundsOf(finest.points), cellSize) : await defaultGrid(results, finest);
  const places = wantsPlaces(directory, options) && (await results.places());
  const placement = (plan.outline || places) && (await placeOutlines(crs, options));
  warnIfUnplaced(crs, options);
  if (summary.status !== 'finished') {
    onWarning?.(
      `The run has not finished (${summary.status}): the files hold what it had saved by ${timeLabel(summary.time)} s.`,
    );
  }
  if (plan.outline === 'maps' && minDepth !== undefined && minDepth < wetDepth) {
    onWarning?.(
      `The maps hold no water shallower than the run's wetDepth of ${wetDepth} m, so the outline is drawn there.`,
    );
  }

  const folder = makeOutputFolder(options.out ?? join(directory, 'export'));
  const paths: string[] = [];
  const pathFor = (name: string): string => paths[paths.push(join(folder, name)) - 1];
  if (maps) {
    const water = await mapWater(results, maps, minDepth);
    const on = forLatestGrid(water.at);
    for (const name of plan.maps) {
      const quantity = MAP_VARIABLES[name];
      await writeGeoTiff(pathFor(`${quantity.name}.tif`), grid, { readRows: (band) => on(band)(name), quantity, crs });
    }
    if (placement && plan.outline === 'maps') {
      const content = { regions: floodedRegions(water, grid), minDepth: water.minDepth };
      await writeOutline(pathFor('outline.geojson'), placement, content);
    }
  }
  for (const index of plan.frames) {
    const { time } = results.frames[index];
    const water = await frameWater(results, await results.frame(index), minDepth);
    const on = forLatestGrid(water.at);
    for (const field of plan.fields) {
      const path = pathFor(`${field}_${timeLabel(time)}s.tif`);
      await writeGeoTiff(path, grid, {
        readRows: (band) => on(band)(field),
        quantity: FRAME_QUANTITIES[field],
        time,
        crs,
      });
    }
    if (placement && plan.outline) {
      const content = { regions: floodedRegions(water, grid), minDepth: water.minDepth, time };
      await writeOutline(pathFor(`outline_${timeLabel(time)}s.geojson`), placement, content);
    }
  }
  if (placement && places) await writePlacesLayer(pathFor(PLACES_LAYER), placement, places);
  if (plan.ugrid) {
    const mesh = plan.ugrid === 'first' ? await results.frame(0) : finest;
    await writeFrames(pathFor('frames.nc'), results, mesh, minDepth);
  }
  return paths;
}
