import type { Header } from 'netcdfjs';
import { shellWord } from '../../support/shell.ts';
import { fileSize, readPart } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';

/** The same view of a variable in a classic file and in a netCDF-4 one. */
export interface Variable {
  name: string;
  shape: number[];
  /** Of a type of whole numbers. */
  integerBits?: number;
  isUnsigned?: boolean;
  isSingle: boolean;
  attribute(name: string): string | number | undefined;
  /** All values of a numeric attribute. */
  numbers(name: string): number[];
  read(): Float64Array;
}

export interface NetcdfFile {
  variables: Variable[];
  dimensionSize(name: string): number | undefined;
}

const HDF5_INTEGER = 0;
const LONGEST_HEADER = 2 ** 24;
/** Deflate packs at most about a thousand bytes into one. */
const BEST_COMPRESSION = 1100;

function scalar(value: unknown): string | number | undefined {
  if (typeof value === 'string') return value.replace(/\0.*/s, '').trim();
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return Array.isArray(value) || ArrayBuffer.isView(value) ? scalar((value as ArrayLike<unknown>)[0]) : undefined;
}

function numbersIn(value: unknown): number[] {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as ArrayLike<unknown>).flatMap(numbersIn);
  return typeof value === 'number' || typeof value === 'bigint' ? [Number(value)] : [];
}

function checkedLength(file: string, name: string, shape: number[], compression: number): number {
  const length = shape.reduce((a, b) => a * b, 1);
  if (!(length <= compression * fileSize(file))) throw new Error(`${name} is larger than the file`);
  if (length > limits.variableValues)
    refuse(file, `${name} has over ${limits.variableValues} values. Coarsen the mesh.`);
  return length;
}

const classicTypes: Record<string, [size: number, read: (bytes: Buffer, at: number) => number]> = {
  byte: [1, (bytes, at) => bytes.readInt8(at)],
  short: [2, (bytes, at) => bytes.readInt16BE(at)],
  int: [4, (bytes, at) => bytes.readInt32BE(at)],
  float: [4, (bytes, at) => bytes.readFloatBE(at)],
  double: [8, (bytes, at) => bytes.readDoubleBE(at)],
};

/** The package parses the header. Values are read in place, since it would want the whole file in memory. */
export async function openClassic(file: string): Promise<NetcdfFile> {
  const head = readPart(file, 0, LONGEST_HEADER);
  if (head[3] === 5) {
    refuse(file, `the CDF-5 format is not supported. Convert it with: nccopy -k nc4 ${shellWord(file)} converted.nc`);
  }
  const { NetCDFReader } = await import('netcdfjs');
  const header: Partial<Header> = new NetCDFReader(head).header;
  const [dimensions, variables] = [header.dimensions ?? [], header.variables ?? []];
  return {
    variables: variables.map(({ name, type, offset, attributes, dimensions: axes }) => {
      const shape = axes.map((axis) => dimensions[axis].size);
      const entries = attributes as { name: string; type: string; value: unknown }[];
      const read = (): Float64Array => {
        const [size, readValue] = classicTypes[type];
        const length = checkedLength(file, name, shape, 1 / size);
        const bytes = readPart(file, offset, length * size);
        if (bytes.length < length * size) throw new Error(`${name} is incomplete`);
        return new Float64Array(length).map((_, index) => readValue(bytes, index * size));
      };
      const entry = (key: string): unknown => {
        const found = entries.find((each) => each.name === key);
        // The package reads bytes as unsigned.
        return found?.type === 'byte' ? Int8Array.from(numbersIn(found.value)) : found?.value;
      };
      const integerBits = { byte: 8, short: 16, int: 32 }[type];
      const attribute: Variable['attribute'] = (key) => scalar(entry(key));
      return {
        name,
        shape,
        integerBits,
        isSingle: type === 'float',
        read,
        attribute,
        numbers: (key: string) => numbersIn(entry(key)),
      };
    }),
    dimensionSize: (name) => dimensions.find((dimension) => dimension.name === name)?.size,
  };
}

/** The file stays open until the thread ends. */
export async function openHdf5(file: string): Promise<NetcdfFile> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  const root = new h5.File(file, 'r');
  const variables = root.keys().flatMap((name): Variable[] => {
    const dataset = root.get(name);
    if (!(dataset instanceof h5.Dataset)) return [];
    const shape = dataset.shape ?? [];
    const { attrs } = dataset;
    const read = (): Float64Array => {
      checkedLength(file, name, shape, BEST_COMPRESSION);
      const { value } = dataset;
      if (!ArrayBuffer.isView(value)) throw new Error(`${name} does not hold numbers`);
      return value instanceof BigInt64Array || value instanceof BigUint64Array
        ? Float64Array.from<bigint>(value, Number)
        : new Float64Array(value as Float64Array);
    };
    const entry = (key: string): unknown => (Object.hasOwn(attrs, key) ? attrs[key].value : undefined);
    const { type, size, signed } = dataset.metadata;
    const kind =
      type === HDF5_INTEGER
        ? { integerBits: 8 * size, isUnsigned: !signed, isSingle: false }
        : { isSingle: size === 4 };
    return [
      { name, shape, ...kind, read, attribute: (key) => scalar(entry(key)), numbers: (key) => numbersIn(entry(key)) },
    ];
  });
  return {
    variables,
    // Every dimension is stored as a dataset of its length.
    dimensionSize: (name) => variables.find((variable) => variable.name === name)?.shape[0],
  };
}
