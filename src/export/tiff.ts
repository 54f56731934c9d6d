import { closeSync, openSync, writeSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { InputError } from '../support/errors.ts';
import type { Grid } from '../figures/grid.ts';

// The geotiff package writes only whole, uncompressed images from memory. Flood maps are large and mostly empty.

export interface TiffImage {
  grid: Grid;
  /** Of a projected system in metres. */
  epsg?: number;
  /** GDAL's metadata items, as XML. */
  metadata: string;
  /** The pixels of a band of the grid, with NaN for no value. */
  readRows(band: Grid): Float64Array;
}

/** Stands for NaN in the file, since not every GIS takes NaN for nodata. */
const NODATA = -9999;

const PIXELS_IN_STRIP = 2 ** 17;
const PIXELS_IN_BAND = 2 ** 22;
const HEADER_BYTES = 8;
const LARGEST_OFFSET = 2 ** 32 - 2 ** 24;

type TagValue = Uint8Array | Uint16Array | Uint32Array | Float64Array;
/** TIFF's codes for text, short, long and double, by their size in bytes. */
const FIELD_TYPES: Record<number, number> = { 1: 2, 2: 3, 4: 4, 8: 12 };

const ascii = (text: string): Uint8Array => new TextEncoder().encode(`${text}\0`);
const bytesOf = (array: TagValue | Float32Array): Buffer =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength);

function geoKeys(epsg: number): Uint16Array {
  const projected = [1024, 0, 1, 1];
  const pixelIsArea = [1025, 0, 1, 1];
  return Uint16Array.of(1, 1, 0, 3, ...projected, ...pixelIsArea, 3072, 0, 1, epsg);
}

function tagsOf({ grid, epsg, metadata }: TiffImage, rows: number, strips: number[][]): [number, TagValue][] {
  const tags: [number, TagValue | undefined][] = [
    [256, Uint32Array.of(grid.width)],
    [257, Uint32Array.of(grid.height)],
    [258, Uint16Array.of(32)], // bits in a sample
    [259, Uint16Array.of(8)], // deflate
    [262, Uint16Array.of(1)], // black is zero
    [273, Uint32Array.from(strips, ([offset]) => offset)],
    [277, Uint16Array.of(1)], // samples in a pixel
    [278, Uint32Array.of(rows)],
    [279, Uint32Array.from(strips, ([, length]) => length)],
    [284, Uint16Array.of(1)], // one plane
    [339, Uint16Array.of(3)], // floating point
    [33550, Float64Array.of(grid.dx, grid.dy, 0)],
    [33922, Float64Array.of(0, 0, 0, grid.left, grid.top, 0)],
    [34735, epsg === undefined ? undefined : geoKeys(epsg)],
    [42112, ascii(metadata)],
    [42113, ascii(String(NODATA))],
  ];
  return tags.filter((tag): tag is [number, TagValue] => tag[1] !== undefined);
}

/** The image file directory, for position `start`, followed by the values that do not fit in their entries. */
function encodeDirectory(tags: [number, TagValue][], start: number): Buffer {
  const entries = Buffer.alloc(2 + 12 * tags.length + 4);
  const parts = [entries];
  let end = start + entries.length;
  entries.writeUInt16LE(tags.length);
  tags.forEach(([tag, value], index) => {
    const at = 2 + 12 * index;
    entries.writeUInt16LE(tag, at);
    entries.writeUInt16LE(FIELD_TYPES[value.BYTES_PER_ELEMENT], at + 2);
    entries.writeUInt32LE(value.length, at + 4);
    if (value.byteLength <= 4) {
      bytesOf(value).copy(entries, at + 8);
      return;
    }
    const padded = Buffer.concat([bytesOf(value)], value.byteLength + (value.byteLength % 2));
    entries.writeUInt32LE(end, at + 8);
    parts.push(padded);
    end += padded.length;
  });
  return Buffer.concat(parts);
}

function writeAt(file: number, bytes: Buffer, position: number): void {
  for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}

/** Writes one band of compressed 32-bit floats, holding only a few rows in memory. */
export function writeTiff(path: string, image: TiffImage): void {
  const { grid } = image;
  const stripRows = Math.min(grid.height, Math.ceil(PIXELS_IN_STRIP / grid.width));
  const stripPixels = stripRows * grid.width;
  const bandRows = stripRows * Math.ceil(PIXELS_IN_BAND / stripPixels);
  const strips: number[][] = [];
  let end = HEADER_BYTES;
  const file = openSync(path, 'w');
  try {
    for (let row = 0; row < grid.height; row += bandRows) {
      const height = Math.min(bandRows, grid.height - row);
      const band = new Float32Array(image.readRows({ ...grid, top: grid.top - row * grid.dy, height }));
      for (let i = 0; i < band.length; i++) if (Number.isNaN(band[i])) band[i] = NODATA;
      for (let first = 0; first < band.length; first += stripPixels) {
        const strip = deflateSync(bytesOf(band.subarray(first, first + stripPixels)));
        if (end + strip.length > LARGEST_OFFSET) {
          throw new InputError('The GeoTIFF would pass its limit of 4 GB. Choose a larger --cell-size.');
        }
        writeAt(file, strip, end);
        strips.push([end, strip.length]);
        end += strip.length + (strip.length % 2);
      }
    }
    writeAt(file, encodeDirectory(tagsOf(image, stripRows, strips), end), end);
    const header = Buffer.concat([Buffer.from('II*\0'), bytesOf(Uint32Array.of(end))]);
    writeAt(file, header, 0);
  } finally {
    closeSync(file);
  }
}
