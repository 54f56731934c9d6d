import { formatPoint } from '../../mesh/geometry.ts';
import { createTransform, metresInUnit, parseCrs, reprojection } from '../crs/crs.ts';
import type { ReadOptions } from '../file.ts';
import { quoted, refuse } from '../refusal.ts';
import { FOOT, parseUnit } from '../units.ts';
import { openRaster } from './open.ts';
import { cellCentre, cellSize, type Extent, type Grid, type Raster, rasterExtent } from '../../model/raster.ts';
import { cellsCovering, clipped, merge, outlineOf, subgrid, warp } from './resample.ts';
import type { RasterSource } from './source.ts';

export interface RasterOptions extends ReadOptions {
  /** The area that is needed, in the delivered coordinate system. */
  window?: Extent;
  /** The coordinate system to deliver. The default is that of the first file which has one. */
  crs?: string;
  /** The values are heights, to be converted to metres. */
  heights?: boolean;
  /** The unit of heights, such as `ft`, in place of what the files say. */
  verticalUnit?: string;
  /** Heights without a unit are in that of the coordinates, with a warning, where they would else be refused. */
  unitFollowsCoordinates?: boolean;
  /** The values are classes, and are never blended. */
  categorical?: boolean;
}

export interface RasterInfo extends Grid {
  extent: Extent;
  cellSize: number;
  crs?: string;
}

/** Cells read around the window, so that interpolation at its edge is as in the whole raster. */
const MARGIN = 3;

/** Reads the header only. */
export async function describeRaster(file: string): Promise<RasterInfo> {
  const source = await openRaster(file, {});
  const { columns, rows, transform, crs } = source;
  return { columns, rows, transform, extent: rasterExtent(source), cellSize: cellSize(source), ...(crs && { crs }) };
}

/** By the band's unit, or else by the vertical system. */
function declaredUnit({ file, unit = '', verticalUnit }: RasterSource, { warn }: ReadOptions): number | undefined {
  const remedy = 'Set verticalUnit to m, cm, mm, ft or us-ft.';
  if (verticalUnit !== undefined && verticalUnit < 0) {
    const command = 'gdal_translate -a_scale -1 -a_srs with the horizontal system alone';
    refuse(file, `its vertical system counts downwards. For heights, use ${command}; for depths, set verticalUnit.`);
  }
  if (/^(|-|unknown|unspecified|none)$/i.test(unit)) {
    return Number.isNaN(verticalUnit)
      ? refuse(file, `the unit of its vertical system is unknown. ${remedy}`)
      : verticalUnit;
  }
  const known = parseUnit(unit);
  if (known?.dimension !== 'length') refuse(file, `its unit ${quoted(unit)} is not a known unit of height. ${remedy}`);
  if (Math.abs(known.factor / (verticalUnit ?? known.factor) - 1) > 1e-4) {
    warn?.(`${file}: its band's unit ${quoted(unit)} was taken, but its vertical system has another. ${remedy}`);
  }
  return known.factor;
}

async function metresPerUnit(source: RasterSource, options: RasterOptions): Promise<number> {
  const { file, crs } = source;
  if (options.verticalUnit !== undefined) {
    const unit = parseUnit(options.verticalUnit);
    if (unit?.dimension === 'length') return unit.factor;
    refuse(file, `${quoted(options.verticalUnit)} is not a unit of height. Use m, cm, mm, ft or us-ft.`);
  }
  if (!options.heights) return 1;
  const verticalUnit = declaredUnit(source, options);
  const { unit } = verticalUnit === undefined && crs ? await parseCrs(crs, file) : {};
  if (unit === 'foot' && options.unitFollowsCoordinates) {
    const remedy = 'To say so, or not, write bed: {raster, nodata: fill, verticalUnit} with ft, us-ft or m.';
    options.warn?.(
      `${file}: it gives no unit for heights, so they were taken to be in feet, like its coordinates. ${remedy}`,
    );
    return (await metresInUnit(crs!)) ?? FOOT;
  }
  if (unit === 'foot' || unit === 'other') {
    const across = unit === 'foot' ? 'in feet' : 'not in metres';
    refuse(
      file,
      `its coordinates are ${across}, and it gives no unit for heights. Set verticalUnit to ft, us-ft or m.`,
    );
  }
  return verticalUnit ?? 1;
}

/** Scales the values, and looks for signs of nodata that the file does not declare. */
function convertValues(file: string, raster: Raster, factor: number, { warn }: ReadOptions): void {
  const { values } = raster;
  const place = (cell: number): string => `at ${formatPoint(cellCentre(raster, cell))}`;
  const remedy = 'If it marks missing data, declare it as nodata, as with gdal_translate -a_nodata.';
  let warned = false;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Math.abs(value) > 1e20) refuse(file, `${value} is not a usable value. ${remedy}`, place(at));
    if (!warned && (value === -9999 || value <= -32_767)) {
      warn?.(`${file}, ${place(at)}: ${value} is not the declared nodata, and was read as a value. ${remedy}`);
      warned = true;
    }
    if (factor !== 1) values[at] = value * factor;
  }
}

async function readTile(source: RasterSource, crs: string | undefined, options: RasterOptions): Promise<Raster[]> {
  const { file, columns, rows } = source;
  const forward = await reprojection(file, 'raster', { from: source.crs, to: crs, warn: options.warn });
  const backward = forward && (await createTransform(crs!, source.crs!));
  const outline = options.window && outlineOf(options.window).map((point) => backward?.(...point) ?? point);
  const window = outline
    ? clipped(source, cellsCovering(source, outline), MARGIN)
    : { column: 0, row: 0, columns, rows };
  if (!window) return [];
  const factor = await metresPerUnit(source, options);
  const tile = { ...subgrid(source, window), values: await source.read(window) };
  convertValues(file, tile, factor, options);
  return [forward && backward ? warp(tile, forward, backward, { file, categorical: options.categorical }) : tile];
}

/** Reads GeoTIFF, VRT or ESRI ASCII files as one grid. Where tiles overlap, the later one wins unless it has nodata. */
export async function readRaster(files: string | readonly string[], options: RasterOptions = {}): Promise<Raster> {
  const sources: RasterSource[] = [];
  for (const file of typeof files === 'string' ? [files] : files) sources.push(await openRaster(file, options));
  if (sources.length === 0) refuse('raster', 'the list of files is empty.');
  const crs = options.crs ?? sources.find((source) => source.crs)?.crs;
  const tiles: Raster[] = [];
  for (const source of sources) tiles.push(...(await readTile(source, crs, options)));
  const file = sources.length > 1 ? `${sources[0].file} and the other tiles` : sources[0].file;
  if (tiles.length === 0) {
    const [covers, needed] = [rasterExtent(sources[0]), options.window!].map((extent) => {
      const [xmin, ymin, xmax, ymax] = extent.map((value) => Number(value.toPrecision(9)));
      return `x ${xmin} to ${xmax}, y ${ymin} to ${ymax}`;
    });
    refuse(file, `it covers ${covers}, away from the model at ${needed}. Check the coordinate systems of both.`);
  }
  return { ...merge(tiles, { file, categorical: options.categorical }), ...(crs && { crs }) };
}
