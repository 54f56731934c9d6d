// From the numbers that a raster file stores to the values that they stand for.
import { existsSync } from 'node:fs';
import type { GeoTransform, Raster } from '../../model/raster.ts';
import type { Crs } from '../crs/recognise.ts';
import { readPart, type ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import type { CellWindow } from './source.ts';

export interface Declarations {
  transform?: GeoTransform;
  crs?: Crs;
  /** Metres in the unit of its vertical system: negative for depths, and NaN for a unit that is not known. */
  verticalUnit?: number;
  /** The band's unit, as written. */
  unit?: string;
  nodata?: number;
  scale?: number;
  offset?: number;
  /** From 0. */
  alphaBand?: number;
}

export type BandReader = (window: CellWindow) => Promise<Raster['values']> | Raster['values'];

/** One band of a raster file whose header has been read. */
export interface StoredRaster extends Declarations {
  file: string;
  columns: number;
  rows: number;
  /** Its numbers were single-precision, to which nodata must be rounded too. */
  isSingle: boolean;
  read: BandReader;
  /** Alpha bands and masks: no cell has data where one of them is not above 0. */
  masks: BandReader[];
}

export type RasterOpener = (file: string, band: number, options: ReadOptions) => Promise<StoredRaster>;

export function nodataTest(nodata: number, isSingle: boolean): (value: number) => boolean {
  // The largest single-precision number is often declared with too few digits to match.
  if (isSingle && Math.abs(nodata) > 3.4e38) return (value) => value * Math.sign(nodata) > 3.4e38;
  const rounded = Math.fround(nodata);
  return isSingle ? (value) => Math.fround(value) === rounded : (value) => value === nodata;
}

/** The stored numbers, with NaN for nodata and masked cells. */
export async function readValid(stored: StoredRaster, window: CellWindow): Promise<Raster['values']> {
  const values = await stored.read(window);
  if (stored.nodata !== undefined) {
    const isNodata = nodataTest(stored.nodata, stored.isSingle);
    for (let at = 0; at < values.length; at++) if (isNodata(values[at])) values[at] = NaN;
  }
  for (const readMask of stored.masks) {
    const mask = await readMask(window);
    for (let at = 0; at < values.length; at++) if (!(mask[at] > 0)) values[at] = NaN;
  }
  return values;
}

/** GDAL keeps the mask of any format in a TIFF beside it. */
export async function externalMasks(raster: StoredRaster, { uses }: ReadOptions): Promise<BandReader[]> {
  const path = [`${raster.file}.msk`, `${raster.file}.MSK`].find((each) => existsSync(each));
  if (!path) return [];
  uses?.(path);
  if (!isTiff(readPart(path, 0, 4))) refuse(path, 'this mask is not a TIFF. Remove it, or export the raster again.');
  const mask = await (await import('./geotiff.ts')).openGeoTiff(path, 0, {});
  if (mask.columns !== raster.columns || mask.rows !== raster.rows) {
    refuse(path, 'this mask has another size than its raster. Remove it, or export the raster again.');
  }
  return [mask.read];
}

export function isTiff(head: Buffer): boolean {
  return /^(II[*+]\0|MM\0[*+])/.test(head.toString('latin1', 0, 4));
}

/** `count` leaves out an alpha band. */
export function checkBands(file: string, count: number, holdsBytes: boolean, { warn }: ReadOptions): void {
  if (count >= 3 && holdsBytes) {
    refuse(file, 'this is a colour picture, not a grid of values. Export the raw data, not the rendered image.');
  }
  if (count > 1) warn?.(`${file}: it has ${count} bands, and the first was read.`);
}
