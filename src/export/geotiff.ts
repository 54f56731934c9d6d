import { rmSync } from 'node:fs';
import { writeAtomically, writeText } from '../output/atomic.ts';
import type { CoordinateSystem } from '../output/records.ts';
import { escapeText } from '../support/markup.ts';
import type { Grid } from '../figures/grid.ts';
import type { Quantity } from './quantities.ts';
import { writeTiff } from './tiff.ts';

/** GeoTIFF keeps the codes above this for private use. */
const LARGEST_GEOTIFF_CODE = 32766;

export interface RasterContent {
  /** The pixels of a band of the grid, with NaN for no value. */
  readRows: (band: Grid) => Float64Array;
  quantity: Quantity;
  /** Of the frame that the values come from. */
  time?: number;
  crs?: CoordinateSystem;
}

export async function writeGeoTiff(path: string, grid: Grid, content: RasterContent): Promise<void> {
  const { readRows, quantity, time, crs } = content;
  const epsg = crs?.epsg !== undefined && crs.epsg <= LARGEST_GEOTIFF_CODE ? crs.epsg : undefined;
  const items = [
    `<Item name="DESCRIPTION" sample="0" role="description">${quantity.description}</Item>`,
    `<Item name="UNITTYPE" sample="0" role="unittype">${quantity.units}</Item>`,
    time === undefined ? '' : `<Item name="TIME_SECONDS">${time}</Item>`,
  ];
  await writeAtomically(path, (partial) =>
    writeTiff(partial, {
      grid,
      epsg,
      metadata: `<GDALMetadata>${items.join('')}</GDALMetadata>`,
      readRows,
    }),
  );
  // GDAL reads a system without a code from this file. It also keeps statistics there, which are now stale.
  const sidecar = `${path}.aux.xml`;
  if (!crs || epsg !== undefined) return rmSync(sidecar, { force: true });
  await writeText(sidecar, `<PAMDataset><SRS>${escapeText(crs.definition)}</SRS></PAMDataset>\n`);
}
