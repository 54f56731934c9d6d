import { resolve } from 'node:path';
import type { Dataset, File, Group } from 'h5wasm/node';
import type { NumericArray } from '../engine/types.ts';
import { sharedArray } from '../support/shared.ts';

export type { Dataset, File, Group };

export type Attributes = Record<string, string | number | NumericArray | undefined>;

/** Data passes through the library's heap, which ends at 2 GiB and never shrinks, so it goes in pieces. */
const PIECE_BYTES = 4 << 20;

const ARRAY_TYPES = {
  '<d': Float64Array,
  '<f': Float32Array,
  '<i': Int32Array,
  '<H': Uint16Array,
  '<B': Uint8Array,
} as const;

let library: Promise<typeof import('h5wasm/node')> | undefined;

/** When its WebAssembly gets no memory, the library trips over its own report of that. */
function explainFailure(error: Error): never {
  throw error.message.includes('startsWith') ? new Error('HDF5 could not allocate memory', { cause: error }) : error;
}

export function loadHdf5(): Promise<typeof import('h5wasm/node')> {
  library ??= import('h5wasm/node').then(async (h5) => {
    // Without this, a failed write only prints.
    (await h5.ready.catch(explainFailure)).activate_throwing_error_handler();
    return h5;
  });
  return library;
}

export async function withFile<T>(
  path: string,
  mode: 'r' | 'w',
  use: (file: File) => T | Promise<T>,
  options: { track_order?: boolean } = {},
): Promise<T> {
  const { File } = await loadHdf5();
  const file = new File(resolve(path), mode, options);
  let result: T;
  try {
    result = await use(file);
  } catch (error) {
    try {
      file.close();
    } catch {
      // The first error is the one to report.
    }
    throw error;
  }
  file.close();
  return result;
}

/** Numbers become doubles and typed arrays of one element scalars. Text has a fixed length, which QGIS needs. */
export function setAttributes(target: Group | Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === '') continue;
    if (typeof value === 'string') target.create_attribute(name, value, [], `S${Buffer.byteLength(value)}`);
    else if (typeof value === 'number') target.create_attribute(name, value, [], '<d');
    else target.create_attribute(name, value, value.length === 1 ? [] : [value.length]);
  }
}

export function integer(value: number): Int32Array {
  return Int32Array.of(value);
}

/** The rows of each piece, such that the pieces are small and the last one is nearly full. */
export function rowsPerPiece(rows: number, bytesPerRow: number): number {
  return Math.max(1, Math.ceil(rows / Math.ceil((rows * bytesPerRow || 1) / PIECE_BYTES)));
}

export interface ArraySource {
  rows: number;
  /** Absent for an array of one dimension. */
  columns?: number;
  slice(fromRow: number, toRow: number): NumericArray;
}

export function rowsOf(data: NumericArray, columns?: number): ArraySource {
  const width = columns ?? 1;
  return { rows: data.length / width, columns, slice: (from, to) => data.subarray(from * width, to * width) };
}

export function writeArray(group: Group, name: string, source: ArraySource, trackOrder = false): Dataset {
  const { rows, columns } = source;
  const shapeOf = (length: number): number[] => (columns === undefined ? [length] : [length, columns]);
  const empty = source.slice(0, 0);
  const step = rowsPerPiece(rows, (columns ?? 1) * empty.BYTES_PER_ELEMENT);
  const common = { name, track_order: trackOrder };
  if (step >= rows) return group.create_dataset({ ...common, data: source.slice(0, rows), shape: shapeOf(rows) });

  const dataset = group.create_dataset({
    ...common,
    data: empty,
    shape: shapeOf(0),
    maxshape: shapeOf(rows),
    chunks: shapeOf(step),
  });
  dataset.resize(shapeOf(rows));
  for (let from = 0; from < rows; from += step) {
    const to = Math.min(rows, from + step);
    dataset.write_slice([[from, to]], source.slice(from, to));
  }
  return dataset;
}

/** The whole of a numeric dataset, flat, in its stored type. */
export function readArray(group: Group, name: string, memory: 'own' | 'shared' = 'own'): NumericArray {
  const dataset = group.get(name) as Dataset | null;
  if (!dataset?.shape) throw new Error(`it has no dataset "${name}"`);
  const type: (typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES] = ARRAY_TYPES[dataset.dtype as keyof typeof ARRAY_TYPES];
  const [rows, columns = 1] = dataset.shape;
  const data = memory === 'shared' ? sharedArray<NumericArray>(type, rows * columns) : new type(rows * columns);
  const step = rowsPerPiece(rows, columns * type.BYTES_PER_ELEMENT);
  for (let from = 0; from < rows; from += step) {
    data.set(dataset.slice([[from, from + step]]) as NumericArray, from * columns);
  }
  return data;
}
