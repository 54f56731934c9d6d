import { readPrj } from '../crs/prj.ts';
import { readBytes, type ReadOptions, readPart } from '../file.ts';
import { narrowBytes } from '../text/decode.ts';
import { Scanner } from '../text/scanner.ts';
import type { Grid, Raster } from '../../model/raster.ts';
import { readAuxXml } from './aux-xml.ts';
import { allocateCells, checkGrid, type CellWindow } from './source.ts';
import type { StoredRaster } from './stored.ts';

const headerKey = /^(ncols|nrows|[xy]ll(corner|center|centre)|cellsize|d[xy]|nodata(_value)?)$/;

interface Header extends Grid {
  nodata?: number;
}

function scannerOf(bytes: Buffer, file: string): Scanner {
  const scanner = new Scanner(narrowBytes(bytes, file), file);
  scanner.decimalCommas = true;
  return scanner;
}

function readValue(scanner: Scanner, what: string): number {
  const value = scanner.tryNumber();
  if (value !== undefined) return value;
  const start = scanner.position;
  if (/^(-?nan|null)$/i.test(scanner.word())) return NaN;
  scanner.position = start;
  return scanner.expected(what);
}

/** Leaves the scanner before the first value. */
function readHeader(scanner: Scanner): Header {
  const entries = new Map<string, number>();
  for (;;) {
    const start = scanner.position;
    const key = scanner.word().toLowerCase();
    if (!headerKey.test(key)) {
      scanner.position = start;
      break;
    }
    if (scanner.atLineEnd()) scanner.fail(`${key} has no value.`);
    entries.set(key.replace('centre', 'center').replace('_value', ''), readValue(scanner, `a number after ${key}`));
  }
  const entry = (key: string, otherwise: string = key): number =>
    entries.get(key) ?? entries.get(otherwise) ?? scanner.expected(`the header line "${otherwise}"`);
  const [columns, rows, dx, dy] = [entry('ncols'), entry('nrows'), entry('dx', 'cellsize'), entry('dy', 'cellsize')];
  if (!(dx > 0 && dy > 0)) scanner.fail('the cell size must be above zero.');
  const west = entry('xllcenter', 'xllcorner') - (entries.has('xllcenter') ? dx / 2 : 0);
  const south = entry('yllcenter', 'yllcorner') - (entries.has('yllcenter') ? dy / 2 : 0);
  return { columns, rows, transform: [west, dx, 0, south + rows * dy, 0, -dy], nodata: entries.get('nodata') };
}

/** All values are counted, also outside the window: one too few would shift every row after it. */
function readCells(file: string, window: CellWindow): Raster['values'] {
  const scanner = scannerOf(readBytes(file), file);
  const { columns, rows } = readHeader(scanner);
  const promise = `the header promises ${columns} x ${rows} values`;
  const cutShort = `${promise}, but the file has fewer. Correct ncols and nrows, or copy the file again.`;
  if (2 * columns * rows > scanner.bytes.length) scanner.fail(cutShort);
  const values = allocateCells(file, window, 'double');
  let at = 0;
  for (let row = -window.row; row < rows - window.row; row++) {
    for (let column = -window.column; column < columns - window.column; column++) {
      if (scanner.atEnd()) scanner.fail(cutShort);
      if (row < 0 || row >= window.rows || column < 0 || column >= window.columns) scanner.skipWord();
      else values[at++] = readValue(scanner, 'a number');
    }
  }
  if (!scanner.atEnd()) scanner.fail(`${promise}, but the file has more. Correct ncols and nrows.`);
  return values;
}

export async function openEsriAscii(file: string, _band: number, options: ReadOptions): Promise<StoredRaster> {
  const { nodata, ...grid } = readHeader(scannerOf(readPart(file, 0, 8192), file));
  checkGrid(file, grid);
  const [aux, prj] = [await readAuxXml(file, 0, options), await readPrj(file)];
  return {
    ...aux,
    ...grid,
    file,
    crs: prj.crs ?? aux.crs,
    verticalUnit: prj.verticalUnit ?? aux.verticalUnit,
    nodata: nodata ?? aux.nodata,
    // The header and the cells may give a single-precision nodata with different numbers of digits.
    isSingle: nodata !== undefined && !Number.isSafeInteger(nodata),
    read: (window) => readCells(file, window),
    masks: [],
  };
}
