import { shellWord } from '../../support/shell.ts';
import { readPart, type ReadOptions } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';
import { binaryKind } from '../signatures.ts';
import { narrowBytes } from '../text/decode.ts';
import { openEsriAscii } from './esri-ascii.ts';
import { allocateCells, checkGrid, type RasterSource } from './source.ts';
import { externalMasks, isTiff, type RasterOpener, readValid, type StoredRaster } from './stored.ts';

async function openerFor(file: string, depth: number): Promise<RasterOpener> {
  const head = readPart(file, 0, 1024);
  if (isTiff(head)) return (await import('./geotiff.ts')).openGeoTiff;
  const kind = binaryKind(head, file);
  const text = kind ? '' : narrowBytes(head, file).toString('latin1');
  if (/^\s*(ncols|nrows)\s/im.test(text)) return openEsriAscii;
  if (text.includes('<VRTDataset')) {
    if (depth > limits.nesting) refuse(file, 'this VRT is among its own sources. Build it again from the tiles alone.');
    const { openVrt } = await import('./vrt.ts');
    return (...given) => openVrt(...given, (...inner) => openStored(...inner, depth + 1));
  }
  const what = `${kind ? `this is ${kind.name},` : 'this is'} not a GeoTIFF, a VRT or an ESRI ASCII grid that starts with ncols.`;
  return refuse(file, `${what} ${kind?.remedy ?? `Convert it with: gdal_translate ${shellWord(file)} converted.tif`}`);
}

async function openStored(file: string, band: number, options: ReadOptions, depth: number = 0): Promise<StoredRaster> {
  const stored = await (await openerFor(file, depth))(file, band, options);
  return { ...stored, masks: [...stored.masks, ...(await externalMasks(stored, options))] };
}

/** The first band of a raster in any format, whose content tells which. */
export async function openRaster(file: string, options: ReadOptions): Promise<RasterSource> {
  const stored = await openStored(file, 0, options);
  const { columns, rows, transform, scale = 1, offset = 0, unit, verticalUnit } = stored;
  if (!transform) {
    const command = `gdal_translate -a_ullr WEST NORTH EAST SOUTH ${shellWord(file)} placed.tif`;
    refuse(
      file,
      `it has no grid position on the map. Give it one with: ${command}, or gdalwarp if it has control points.`,
    );
  }
  checkGrid(file, { columns, rows, transform });
  if (!Number.isFinite(scale + offset)) refuse(file, 'its scale or offset is not a number. Export it again.');
  const read: RasterSource['read'] = async (window) => {
    const numbers = await readValid(stored, window);
    if (scale === 1 && offset === 0) return numbers;
    const values = numbers instanceof Float64Array ? numbers : allocateCells(file, window, 'double');
    for (let at = 0; at < values.length; at++) values[at] = numbers[at] * scale + offset;
    return values;
  };
  return { file, columns, rows, transform, crs: stored.crs?.definition, unit, verticalUnit, read };
}
