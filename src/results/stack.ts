// Maps that are worked out from several runs, kept on one grid. They are written and read in bands of rows.
import { bandsOf, type Grid } from '../figures/grid.ts';
import { writeAtomically } from '../output/atomic.ts';
import { type File, readArray, rowsOf, withFile, writeArray } from '../output/hdf5.ts';
import { packPiece, readPlainData, unpackPiece, writePlainData } from '../output/packed.ts';
import { unreadable } from './records.ts';

export interface MapStack<Name extends string> {
  grid: Grid;
  /** The stored pixel under each of another grid's, with NaN for none. */
  read(name: Name, on: Grid): Float64Array;
}

interface Contents {
  grid: Grid;
  names: string[];
  bandRows: number;
}

const BAND_PIXELS = 1 << 20;

export async function writeStack<Name extends string>(
  path: string,
  grid: Grid,
  names: Name[],
  readBand: (band: Grid) => Promise<Record<Name, ArrayLike<number>>>,
): Promise<void> {
  const bands = bandsOf(grid, BAND_PIXELS);
  const fill = async (file: File): Promise<void> => {
    await writePlainData(file, { grid, names, bandRows: bands[0].height } satisfies Contents);
    const groups = names.map((name) => file.create_group(name));
    for (const [index, band] of bands.entries()) {
      const maps = await readBand(band);
      for (const [which, name] of names.entries()) {
        writeArray(groups[which], String(index), rowsOf(await packPiece(new Float32Array(maps[name]))));
      }
    }
  };
  await writeAtomically(path, (partial) => withFile(partial, 'w', fill));
}

function load(file: File): Contents & { packed: Record<string, Uint8Array[]> } {
  const contents = readPlainData(file) as Contents;
  const length = Math.ceil(contents.grid.height / contents.bandRows);
  const bands = (name: string): Uint8Array[] =>
    Array.from({ length }, (_, band) => readArray(file, `${name}/${band}`) as Uint8Array);
  return { ...contents, packed: Object.fromEntries(contents.names.map((name) => [name, bands(name)])) };
}

/** Holds the bands as they are packed, and unpacks one at a time. */
export async function openStack<Name extends string>(path: string): Promise<MapStack<Name>> {
  const { grid, bandRows, packed } = await withFile(path, 'r', load).catch((error: unknown) => {
    throw unreadable(path, error);
  });
  const unpacked = (name: Name, band: number): Float32Array => {
    const values = new Float32Array(grid.width * Math.min(bandRows, grid.height - band * bandRows));
    try {
      unpackPiece(packed[name][band], values);
    } catch (error) {
      throw unreadable(path, error);
    }
    return values;
  };
  const read = (name: Name, on: Grid): Float64Array => {
    const values = new Float64Array(on.width * on.height).fill(NaN);
    const columns = new Float64Array(on.width).map((_, i) =>
      Math.floor((on.left - grid.left + (i + 0.5) * on.dx) / grid.dx),
    );
    let latest: { band: number; values: Float32Array } | undefined;
    for (let row = 0; row < on.height; row++) {
      const from = Math.floor((grid.top - on.top + (row + 0.5) * on.dy) / grid.dy);
      if (from < 0 || from >= grid.height) continue;
      const band = Math.floor(from / bandRows);
      if (latest?.band !== band) latest = { band, values: unpacked(name, band) };
      const start = (from - band * bandRows) * grid.width;
      for (let i = 0; i < on.width; i++) {
        if (columns[i] >= 0 && columns[i] < grid.width) values[row * on.width + i] = latest.values[start + columns[i]];
      }
    }
    return values;
  };
  return { grid, read };
}
