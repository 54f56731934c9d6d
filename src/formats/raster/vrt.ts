// GDAL's virtual rasters, as gdalbuildvrt and gdal_translate write them.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Raster } from '../../model/raster.ts';
import { shellWord } from '../../support/shell.ts';
import type { ReadOptions } from '../file.ts';
import { quoted, refuse } from '../refusal.ts';
import { readXml, type XmlNode } from '../text/xml.ts';
import { parseUnit } from '../units.ts';
import { bandOf, declarationsIn } from './aux-xml.ts';
import { allocateCells, type CellWindow } from './source.ts';
import {
  checkBands,
  type Declarations,
  nodataTest,
  type RasterOpener,
  readValid,
  type StoredRaster,
} from './stored.ts';

const SOURCE_PARTS = /^(Source(Filename|Band|Properties)|(Src|Dst)Rect|NODATA|Scale(Offset|Ratio)|UseMaskBand)$/i;

function refuseComputed(file: string, what: string): never {
  const command = `gdal_translate -co COMPRESS=DEFLATE ${shellWord(file)} converted.tif`;
  return refuse(file, `this VRT computes its values (${what}), and only mosaics are read. Convert it with: ${command}`);
}

function rectangleOf(node: XmlNode | undefined): CellWindow | undefined {
  const [column, row, columns, rows] = ['xOff', 'yOff', 'xSize', 'ySize'].map((name) => Number(node?.attribute(name)));
  return node && { column, row, columns, rows };
}

type Span = readonly [start: number, length: number];

/** For each cell of the window along one axis, the source's cell under its centre, or -1. */
function nearestCells([first, count]: Span, to: Span, from: Span, size: number): Int32Array {
  return Int32Array.from({ length: count }, (_, index) => {
    const share = (first + index + 0.5 - to[0]) / to[1];
    const cell = Math.floor(from[0] + share * from[1] + 1e-9);
    return share >= 0 && share < 1 && cell >= 0 && cell < size ? cell : -1;
  });
}

function overlaps(a: CellWindow, b: CellWindow): boolean {
  return (
    a.column < b.column + b.columns &&
    b.column < a.column + a.columns &&
    a.row < b.row + b.rows &&
    b.row < a.row + a.rows
  );
}

class Mosaic {
  private readonly file: string;
  private readonly options: ReadOptions;
  private readonly open: RasterOpener;

  constructor(file: string, options: ReadOptions, open: RasterOpener) {
    this.file = file;
    this.options = options;
    this.open = open;
  }

  sourcesOf(band: XmlNode): XmlNode[] {
    if (band.attribute('subClass')?.match(/Derived|Raw/)) refuseComputed(this.file, band.attribute('subClass')!);
    const sources = band.all().filter(({ name }) => name.endsWith('Source'));
    for (const source of sources) {
      if (!/^(Simple|Complex)Source$/.test(source.name)) refuseComputed(this.file, source.name);
      const other = source.all().find(({ name }) => !SOURCE_PARTS.test(name));
      if (other) refuseComputed(this.file, other.name);
    }
    return sources;
  }

  /** Only files on this machine are read, never GDAL's virtual paths. */
  openSource(source: XmlNode): Promise<StoredRaster> {
    const node = source.first('SourceFilename');
    const name = node?.text ?? '';
    const spellings = [name, name.replaceAll('\\', '/')];
    const beside = spellings.map((each) => (isAbsolute(each) ? each : join(dirname(this.file), each)));
    const path = (node?.attribute('relativeToVRT') === '1' ? beside : [name, ...beside]).find((each) =>
      existsSync(each),
    );
    if (!path)
      refuse(this.file, `its source "${name.slice(0, 300)}" is not a file here. Copy it, or build the VRT again.`);
    this.options.uses?.(path);
    const band = Number(/\d+/.exec(source.first('SourceBand')?.text ?? '')?.[0] ?? 1);
    return this.open(path, band - 1, { uses: this.options.uses });
  }

  /** Cells that no source covers have no data, where GDAL would give 0. */
  async read(band: XmlNode, window: CellWindow, check?: (tile: StoredRaster) => void): Promise<Raster['values']> {
    const type = band.attribute('dataType') ?? 'Byte';
    const values = allocateCells(this.file, window, /32$|64$/.test(type) && type !== 'Float32' ? 'double' : 'single');
    values.fill(NaN);
    for (const source of this.sourcesOf(band)) {
      if (!overlaps(window, rectangleOf(source.first('DstRect')) ?? window)) continue;
      const tile = await this.openSource(source);
      check?.(tile);
      await this.paste(source, tile, window, values);
    }
    return type.startsWith('Float') ? values : this.asIntegers(values, type);
  }

  private asIntegers(values: Raster['values'], type: string): Raster['values'] {
    const [, unsigned, bits] =
      /^(U?)Int(\d+)$/.exec(type === 'Byte' ? 'UInt8' : type) ?? refuseComputed(this.file, type);
    const least = unsigned ? 0 : -(2 ** (Number(bits) - 1));
    const most = least + 2 ** Number(bits) - 1;
    for (let at = 0; at < values.length; at++) {
      values[at] = Math.max(least, Math.min(most, Math.sign(values[at]) * Math.round(Math.abs(values[at]))));
    }
    return values;
  }

  private async paste(
    source: XmlNode,
    tile: StoredRaster,
    window: CellWindow,
    values: Raster['values'],
  ): Promise<void> {
    const whole = { column: 0, row: 0, columns: tile.columns, rows: tile.rows };
    const [from, to] = ['SrcRect', 'DstRect'].map((name) => rectangleOf(source.first(name)) ?? whole);
    const resampling = source.attribute('resampling') ?? 'nearest';
    const isCellForCell = from.columns === to.columns && from.rows === to.rows;
    if (!isCellForCell && !resampling.startsWith('near')) refuseComputed(this.file, `${quoted(resampling)} resampling`);
    const across = ({ column, columns }: CellWindow): Span => [column, columns];
    const down = ({ row, rows }: CellWindow): Span => [row, rows];
    const columns = nearestCells(across(window), across(to), across(from), tile.columns);
    const rows = nearestCells(down(window), down(to), down(from), tile.rows);
    const [usedColumns, usedRows] = [columns, rows].map((cells) => cells.filter((cell) => cell >= 0));
    if (usedColumns.length === 0 || usedRows.length === 0) return;
    const [column, row] = [usedColumns[0], usedRows[0]];
    const part = { column, row, columns: usedColumns.at(-1)! - column + 1, rows: usedRows.at(-1)! - row + 1 };
    const numbers = await readValid(tile, part);
    const isMask = source.first('SourceBand')?.text.startsWith('mask');
    const isNodata = nodataTest(source.number('NODATA') ?? NaN, tile.isSingle);
    const [ratio, offset] = [source.number('ScaleRatio') ?? 1, source.number('ScaleOffset') ?? 0];
    rows.forEach((sourceRow, j) => {
      if (sourceRow < 0) return;
      const start = (sourceRow - row) * part.columns - column;
      for (let i = 0; i < columns.length; i++) {
        const value = columns[i] < 0 ? NaN : numbers[start + columns[i]];
        if (!Number.isNaN(value) && !isNodata(value))
          values[j * window.columns + i] = isMask ? 255 : value * ratio + offset;
      }
    });
  }
}

export async function openVrt(
  file: string,
  index: number,
  options: ReadOptions,
  open: RasterOpener,
): Promise<StoredRaster> {
  const root = await readXml(file);
  if (root.attribute('subClass')) refuseComputed(file, root.attribute('subClass')!);
  const bands = root.all('VRTRasterBand');
  const band = bandOf(bands, index) ?? refuse(file, `it has no band ${index + 1}. Build the VRT again.`);
  const declared = await declarationsIn(file, root, bands, index);
  const alpha = declared.alphaBand === index ? undefined : bandOf(bands, declared.alphaBand ?? -1);
  checkBands(file, bands.length - (alpha ? 1 : 0), band.attribute('dataType') === 'Byte', options);
  const mosaic = new Mosaic(file, options, open);
  const [source] = mosaic.sourcesOf(band);
  if (!source) refuse(file, 'it has no sources. Build the VRT again.');
  // gdalbuildvrt drops the unit of its tiles.
  const { unit, verticalUnit } = await mosaic.openSource(source);
  const inherits = declared.unit === undefined && declared.verticalUnit === undefined;
  const checkUnit = (tile: StoredRaster): void => {
    if (!inherits || heightUnitOf(tile) === heightUnitOf({ unit, verticalUnit })) return;
    refuse(file, `${tile.file} has another unit than the first tile. List the tiles in the case, in place of the VRT.`);
  };
  const masks = [alpha, ...[root, band].map((node) => node.first('MaskBand')?.first('VRTRasterBand'))];
  return {
    file,
    columns: Number(root.attribute('rasterXSize')),
    rows: Number(root.attribute('rasterYSize')),
    isSingle: band.attribute('dataType') === 'Float32',
    ...(inherits && { unit, verticalUnit }),
    ...declared,
    read: (window) => mosaic.read(band, window, checkUnit),
    masks: masks.flatMap((mask) => (mask ? [(window: CellWindow) => mosaic.read(mask, window)] : [])),
  };
}

function heightUnitOf({ unit, verticalUnit = 1 }: Declarations): string {
  return String(unit ? (parseUnit(unit)?.factor.toFixed(5) ?? unit) : verticalUnit.toFixed(5));
}
