import { rmSync } from 'node:fs';
import { quantile, tickStep } from 'd3-array';
import { writeAtomically, writeText } from '../output/atomic.ts';
import type { CoordinateSystem } from '../output/records.ts';
import { InputError } from '../support/errors.ts';
import { escapeText } from '../support/markup.ts';
import { cellsOnGrid, type Grid, valuesAt } from '../figures/grid.ts';
import { boundsOf, signedArea, type Triangles } from '../figures/triangles.ts';
import type { Quantity } from './quantities.ts';
import { writeTiff } from './tiff.ts';

/** The most pixels that the default cell size aims at. Rounding the size can give 2.5 times as many. */
const DEFAULT_PIXELS = 25e6;
const MOST_PIXELS = 4e9;
const MOST_COLUMNS = 1e7;
/** GeoTIFF keeps the codes above this for private use. */
const LARGEST_GEOTIFF_CODE = 32766;

/** A round size near that of the mesh's small cells. */
function defaultCellSize(mesh: Triangles, boxArea: number): number {
  const cells = mesh.triangles.length / 3;
  const sample = Math.min(cells, 10_000);
  const areas = Array.from({ length: sample }, (_, i) => Math.abs(signedArea(mesh, Math.floor((i * cells) / sample))));
  return tickStep(0, Math.sqrt(Math.max(quantile(areas, 0.1) ?? 0, boxArea / DEFAULT_PIXELS)), 1);
}

/** Pixel sides lie on multiples of the cell size, so the rasters of different runs line up. */
export function rasterGrid(mesh: Triangles, cellSize?: number): Grid {
  const { left, bottom, right, top } = boundsOf(mesh.points);
  const size = cellSize ?? defaultCellSize(mesh, (right - left) * (top - bottom));
  const below = (position: number): number => Math.floor(position / size + 1e-6);
  const above = (position: number): number => Math.ceil(position / size - 1e-6);
  const [width, height] = [above(right) - below(left), above(top) - below(bottom)].map((count) => Math.max(1, count));
  if (!(width * height <= MOST_PIXELS && width <= MOST_COLUMNS)) {
    throw new InputError(`A cell size of ${size} m needs ${width} by ${height} pixels. Choose a larger --cell-size.`);
  }
  return { left: below(left) * size, top: above(top) * size, dx: size, dy: size, width, height };
}

export interface RasterContent {
  mesh: Triangles;
  values: ArrayLike<number>;
  quantity: Quantity;
  /** Of the frame that the values come from. */
  time?: number;
  crs?: CoordinateSystem;
}

/** Each pixel takes the value of the cell under its centre. */
export async function writeGeoTiff(path: string, grid: Grid, content: RasterContent): Promise<void> {
  const { mesh, values, quantity, time, crs } = content;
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
      readRows: (band) => valuesAt(cellsOnGrid(mesh, band), values),
    }),
  );
  // GDAL reads a system without a code from this file. It also keeps statistics there, which are now stale.
  const sidecar = `${path}.aux.xml`;
  if (!crs || epsg !== undefined) return rmSync(sidecar, { force: true });
  await writeText(sidecar, `<PAMDataset><SRS>${escapeText(crs.definition)}</SRS></PAMDataset>\n`);
}
