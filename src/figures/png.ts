import { crc32, deflateSync } from 'node:zlib';

/** RGBA pixels, row by row from the top. */
export interface Bitmap {
  pixels: Uint8ClampedArray;
  width: number;
  height: number;
}

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0];
const FILTER_UP = 2;

function bigEndian(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([bigEndian(body.length - type.length), body, bigEndian(crc32(body))]);
}

/** Node's own zlib does this several times as fast as the encoders in JavaScript or WebAssembly. */
export function encodePng({ pixels, width, height }: Bitmap): Buffer {
  const stride = 4 * width;
  const rows = new Uint8Array(height * (stride + 1));
  rows.set(pixels.subarray(0, stride), 1);
  for (let row = 1, from = stride, to = stride + 1; row < height; row++) {
    rows[to++] = FILTER_UP;
    for (const end = from + stride; from < end; from++) rows[to++] = pixels[from] - pixels[from - stride];
  }
  const header = chunk('IHDR', bigEndian(width, height), Uint8Array.from(EIGHT_BIT_RGBA));
  return Buffer.concat([SIGNATURE, header, chunk('IDAT', deflateSync(rows, { level: 4 })), chunk('IEND')]);
}
