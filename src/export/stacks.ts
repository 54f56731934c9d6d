// Exports of comparisons and ensembles, whose maps are already on pixels.
import { join } from 'node:path';
import { boundsOfGrid, type Grid } from '../figures/grid.ts';
import type { PlaceTable } from '../output/place-table.ts';
import type { CoordinateSystem } from '../output/records.ts';
import { COMPARISON_MAPS, openComparison } from '../results/comparison.ts';
import { openEnsemble } from '../results/ensemble/index.ts';
import { ENSEMBLE_MAPS } from '../results/ensemble/types.ts';
import type { MapStack } from '../results/stack.ts';
import { InputError } from '../support/errors.ts';
import { makeOutputFolder } from './folder.ts';
import { writeGeoTiff } from './geotiff.ts';
import { placeOutlines, warnIfUnplaced, writeOutline } from './outline.ts';
import { roundGrid } from './pixels.ts';
import { asksForAll, PLACES_LAYER, wantsPlaces, writePlacesLayer } from './places.ts';
import { checkCellSize, checkNames, type ExportOptions } from './plan.ts';
import { positiveRegions } from './polygons.ts';
import type { Quantity } from './quantities.ts';

interface Stacked {
  maps: MapStack<string>;
  crs?: CoordinateSystem;
  wetDepth: number;
  places(): Promise<PlaceTable | undefined>;
}

interface Kind {
  /** With its article. */
  name: string;
  quantities: Record<string, Quantity>;
  open: (directory: string, options: ExportOptions) => Promise<Stacked>;
  /** The outline goes round the pixels at which this map is positive. */
  outline: { file: string; key: string };
}

export const COMPARISON: Kind = {
  name: 'a comparison',
  quantities: COMPARISON_MAPS,
  open: openComparison,
  outline: { file: `${COMPARISON_MAPS.newlyFlooded.name}.geojson`, key: 'newlyFlooded' },
};

export const SWEEP: Kind = {
  name: 'a sweep',
  quantities: ENSEMBLE_MAPS,
  open: openEnsemble,
  outline: { file: 'outline.geojson', key: 'probability' },
};

function checkOptions(directory: string, { name, quantities }: Kind, options: ExportOptions): void {
  const { maps = [], frames, times, fields, ugrid, minDepth, cellSize } = options;
  checkNames(`map of ${name}`, maps, [...Object.values(quantities).map((quantity) => quantity.name), 'all']);
  checkCellSize(cellSize);
  if (frames?.length || times?.length || fields?.length || ugrid) {
    throw new InputError(`${directory} is ${name}, which has no frames. Use --map or --outline, or export a run.`);
  }
  if (minDepth === undefined) return;
  throw new InputError(`${directory} is ${name}, which counts water by its runs' wetDepth. Leave out --min-depth.`);
}

export async function exportStack(directory: string, kind: Kind, options: ExportOptions): Promise<string[]> {
  checkOptions(directory, kind, options);
  const stacked = await kind.open(directory, options);
  const { maps: stack, crs, wetDepth } = stacked;
  const { maps = [], cellSize } = options;
  const isEverything = asksForAll(options);
  const places = wantsPlaces(directory, options) && (await stacked.places());
  const grid = cellSize ? roundGrid(boundsOfGrid(stack.grid), cellSize) : stack.grid;
  warnIfUnplaced(crs, options);
  const folder = makeOutputFolder(options.out ?? join(directory, 'export'));
  const paths: string[] = [];
  const pathFor = (name: string): string => paths[paths.push(join(folder, name)) - 1];
  for (const [key, quantity] of Object.entries(kind.quantities)) {
    if (!isEverything && !maps.some((name) => name === 'all' || name === quantity.name)) continue;
    await writeGeoTiff(pathFor(`${quantity.name}.tif`), grid, {
      readRows: (band) => stack.read(key, band),
      quantity,
      crs,
    });
  }
  const hasOutline = isEverything || options.outline;
  if (!hasOutline && !places) return paths;
  const placement = await placeOutlines(crs, options);
  if (hasOutline) {
    const inside = (band: Grid): Float64Array =>
      stack.read(kind.outline.key, band).map((value) => Math.sign(value) - 0.5);
    const content = { regions: positiveRegions(stack.grid, inside), minDepth: wetDepth };
    await writeOutline(pathFor(kind.outline.file), placement, content);
  }
  if (places) await writePlacesLayer(pathFor(PLACES_LAYER), placement, places);
  return paths;
}
