import { join } from 'node:path';
import { boundsOfGrid, type Grid } from '../figures/grid.ts';
import { COMPARISON_MAPS, type ComparisonMapName, openComparison } from '../results/comparison.ts';
import { InputError } from '../support/errors.ts';
import { makeOutputFolder } from './folder.ts';
import { writeGeoTiff } from './geotiff.ts';
import { placeOutlines, warnIfUnplaced, writeOutline } from './outline.ts';
import { roundGrid } from './pixels.ts';
import { checkCellSize, checkNames, type ExportOptions } from './plan.ts';
import { positiveRegions } from './polygons.ts';

const KEYS = Object.keys(COMPARISON_MAPS) as ComparisonMapName[];

function checkOptions(directory: string, options: ExportOptions): void {
  const { maps = [], frames, times, fields, ugrid, minDepth, cellSize } = options;
  checkNames('map of a comparison', maps, [...KEYS.map((key) => COMPARISON_MAPS[key].name), 'all']);
  checkCellSize(cellSize);
  if (frames?.length || times?.length || fields?.length || ugrid) {
    throw new InputError(`${directory} is a comparison, which has no frames. Use --map or --outline, or export a run.`);
  }
  if (minDepth === undefined) return;
  throw new InputError(
    `${directory} is a comparison, which counts water by its runs' wetDepth. Leave out --min-depth.`,
  );
}

/** The maps as GeoTIFF, and the outline of the newly flooded ground. */
export async function exportComparison(directory: string, options: ExportOptions): Promise<string[]> {
  checkOptions(directory, options);
  const { maps: stack, crs, wetDepth } = await openComparison(directory);
  const { maps = [], cellSize } = options;
  const isEverything = maps.length === 0 && !options.outline;
  const grid = cellSize ? roundGrid(boundsOfGrid(stack.grid), cellSize) : stack.grid;
  warnIfUnplaced(crs, options);
  const folder = makeOutputFolder(options.out ?? join(directory, 'export'));
  const paths: string[] = [];
  for (const key of KEYS) {
    const quantity = COMPARISON_MAPS[key];
    if (!isEverything && !maps.includes('all') && !maps.includes(quantity.name)) continue;
    paths.push(join(folder, `${quantity.name}.tif`));
    await writeGeoTiff(paths.at(-1)!, grid, { readRows: (band) => stack.read(key, band), quantity, crs });
  }
  if (!isEverything && !options.outline) return paths;
  const isNew = (band: Grid): Float64Array => stack.read('newlyFlooded', band).map((flag) => flag - 0.5);
  const path = join(folder, `${COMPARISON_MAPS.newlyFlooded.name}.geojson`);
  const content = { regions: positiveRegions(stack.grid, isNew), minDepth: wetDepth };
  await writeOutline(path, await placeOutlines(crs, options), content);
  return [...paths, path];
}
