// The last frame in a folder of Freshet's own results, which docs/results.md describes.
import type { Dataset, File } from 'h5wasm/node';
import type { EarlierWater } from '../model/structures.ts';
import { sharedArray } from '../support/shared.ts';
import { refuse, refuseDamaged } from './refusal.ts';

export const RESULTS_INDEX = 'results.h5';

export interface LastFrame {
  time: number;
  crs?: string;
  /** Within the folder. */
  frameFile: string;
  meshFile: string;
}

async function read<T>(path: string, use: (numbers: (name: string) => Float64Array, file: File) => T): Promise<T> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  let file: File | undefined;
  const numbers = (name: string): Float64Array => {
    const values = (file!.get(name) as Dataset | null)?.value;
    if (!ArrayBuffer.isView(values)) throw new Error(`it has no dataset "${name}"`);
    const copy = sharedArray(Float64Array, (values as Float64Array).length);
    copy.set(values as Float64Array);
    return copy;
  };
  try {
    return use(numbers, (file = new h5.File(path, 'r')));
  } catch (error) {
    return refuseDamaged(path, 'HDF5', error);
  } finally {
    file?.close();
  }
}

export async function findLastFrame(index: string): Promise<LastFrame> {
  const [times, meshes, crs] = await read(index, (numbers, { attrs }) => {
    return [numbers('catalogue/time'), numbers('catalogue/mesh'), attrs.crs?.value as string | undefined] as const;
  });
  if (times.length === 0) refuse(index, 'this run has no frame yet. Let it finish.');
  const named = (kind: string, number: number): string => `frames/${kind}-${String(number).padStart(6, '0')}.h5`;
  return {
    time: times.at(-1)!,
    crs,
    frameFile: named('frame', times.length - 1),
    meshFile: named('mesh', meshes.at(-1)!),
  };
}

export async function readFrame(frameFile: string, meshFile: string): Promise<EarlierWater> {
  const mesh = await read(meshFile, (numbers) => {
    const corners = numbers('triangles');
    const triangles = sharedArray(Int32Array, corners.length);
    triangles.set(corners);
    return { points: numbers('points'), triangles, bed: numbers('bed') };
  });
  const water = await read(frameFile, (numbers, file) => ({
    depth: numbers('depth'),
    level: numbers('level'),
    velocity: numbers('velocity'),
    ...(file.keys().includes('surface') && { surface: numbers('surface') }),
  }));
  if (water.depth.length !== mesh.bed.length)
    refuse(frameFile, `it does not belong to ${meshFile}. Run that case again.`);
  return { ...mesh, ...water };
}
