// Arrays packed without loss. HDF5's own gzip is several times as slow, saves less, and would block the writing thread.
import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import { type Group, readArray, rowsOf, writeArray } from './hdf5.ts';

const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
} as const;

type TypeName = keyof typeof ARRAY_TYPES;
type TypedArray = InstanceType<(typeof ARRAY_TYPES)[TypeName]>;

const PIECE_BYTES = 4 << 20;

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Puts all first bytes together, then all second bytes, and so on, and deflates them off this thread. */
export function packPiece(array: ArrayBufferView & { BYTES_PER_ELEMENT: number }): Promise<Uint8Array> {
  const [bytes, width] = [bytesOf(array), array.BYTES_PER_ELEMENT];
  const planes = new Uint8Array(bytes.length);
  for (let plane = 0, to = 0; plane < width; plane++) {
    for (let from = plane; from < bytes.length; from += width) planes[to++] = bytes[from];
  }
  return promisify(deflate)(planes, { level: 1, chunkSize: 1 << 20 }).then(bytesOf);
}

export function unpackPiece(packed: Uint8Array, into: ArrayBufferView & { BYTES_PER_ELEMENT: number }): void {
  const [planes, bytes, width] = [inflateSync(packed), bytesOf(into), into.BYTES_PER_ELEMENT];
  if (planes.length !== bytes.length) throw new Error('a packed array has the wrong length');
  for (let plane = 0, from = 0; plane < width; plane++) {
    for (let to = plane; to < bytes.length; to += width) bytes[to] = planes[from++];
  }
}

function piecesOf(array: TypedArray): TypedArray[] {
  const step = PIECE_BYTES / array.BYTES_PER_ELEMENT;
  return Array.from({ length: Math.ceil(array.length / step) }, (_, i) => array.subarray(i * step, (i + 1) * step));
}

/** Stores any plain data: JSON in `description`, in which each typed array names the group that holds its pieces. */
export async function writePlainData(group: Group, data: unknown): Promise<void> {
  const arrays: TypedArray[] = [];
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const array = value as TypedArray;
    if (!arrays.includes(array)) arrays.push(array);
    return { $array: `array-${arrays.indexOf(array)}`, type: array.constructor.name, length: array.length };
  });
  writeArray(group, 'description', rowsOf(new TextEncoder().encode(json)));
  for (const [index, array] of arrays.entries()) {
    const pieces = group.create_group(`array-${index}`);
    for (const [number, piece] of piecesOf(array).entries()) {
      writeArray(pieces, String(number), rowsOf(await packPiece(piece)));
    }
  }
}

export function readPlainData(group: Group): unknown {
  const json = new TextDecoder().decode(readArray(group, 'description'));
  return JSON.parse(json, (_, value: { $number?: string; $array?: string; type: TypeName; length: number } | null) => {
    if (value?.$number !== undefined) return Number(value.$number);
    if (value?.$array === undefined) return value;
    const array = new ARRAY_TYPES[value.type](value.length);
    for (const [number, piece] of piecesOf(array).entries()) {
      unpackPiece(readArray(group, `${value.$array}/${number}`) as Uint8Array, piece);
    }
    return array;
  });
}
