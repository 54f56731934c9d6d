import { setImmediate } from 'node:timers/promises';
import { expandMesh } from '../forest/expand.ts';
import { interpolate } from '../mesh/locate.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { compileField, type Field } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { writeAtomically } from './atomic.ts';
import { withFile } from './hdf5.ts';
import { writePlainData } from './packed.ts';

export type ModelGround = Pick<Model, 'bed' | 'terrain'>;

/** Heights at the points of a mesh, linear between them. */
export interface Facets extends Pick<Mesh, 'origin' | 'points' | 'triangles'> {
  heights: Float64Array;
}

/** What ground.h5 holds. With both, the facets give the field its `bed` argument. */
export interface StoredGround {
  field?: Field;
  facets?: Facets;
}

/** A bed that is computed by code is kept at the corners of the base mesh, split this often if it stays so small. */
const SAMPLING = { levels: 5, mostTriangles: 1 << 21 };
const SAMPLES_AT_A_TIME = 1 << 16;

/** Every object within plain data that is of the given kind. */
export function partsOfKind<Part>(data: unknown, kind: string): Part[] {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return [];
  const within = Object.values(data).flatMap((part) => partsOfKind<Part>(part, kind));
  return 'kind' in data && data.kind === kind ? [data as Part, ...within] : within;
}

async function sampled(mesh: Mesh, { field, elevations }: NonNullable<Model['terrain']>): Promise<Facets> {
  const roots = mesh.triangles.length / 3;
  const level = Math.max(0, Math.min(SAMPLING.levels, Math.floor(Math.log2(SAMPLING.mostTriangles / roots) / 2)));
  const levels = new Uint8Array(roots * 4 ** level).fill(level);
  const { points, triangles } = expandMesh(mesh, { levels, cuts: new Uint16Array(0) });
  const sample = await compileField(field);
  const heights = new Float64Array(points.length / 2).fill(NaN);
  for (let corner = 0; corner < triangles.length; corner++) {
    if (corner % SAMPLES_AT_A_TIME === 0) await setImmediate();
    const point = triangles[corner];
    if (!Number.isNaN(heights[point])) continue;
    const [x, y, root] = [points[2 * point], points[2 * point + 1], Math.floor(corner / 3 / 4 ** level)];
    heights[point] = heightOrNaN(() => sample(x, y, elevations ? interpolate(mesh, elevations, root, x, y) : 0, -1));
  }
  return { origin: [0, 0], points, triangles, heights };
}

/** A field may have no value at a place where the solver never asked for one. */
function heightOrNaN(height: () => number): number {
  try {
    return height();
  } catch {
    return NaN;
  }
}

export async function storedForm(mesh: Mesh, { bed, terrain }: ModelGround): Promise<StoredGround> {
  const { origin, points, triangles } = mesh;
  if (!terrain) {
    const isFlat = bed.every((height) => height === bed[0]);
    if (isFlat) return { field: { kind: 'constant', value: bed[0] } };
    return { facets: { origin, points, triangles, heights: bed } };
  }
  if (partsOfKind(terrain.field, 'module').length > 0) return { facets: await sampled(mesh, terrain) };
  const { elevations, ...rest } = terrain;
  return { ...rest, facets: elevations && { origin, points, triangles, heights: elevations } };
}

/** Works in small pieces, between which the thread is free for other jobs. */
export async function writeGround(path: string, mesh: Mesh, ground: ModelGround): Promise<void> {
  const stored = await storedForm(mesh, ground);
  await writeAtomically(path, (partial) => withFile(partial, 'w', (file) => writePlainData(file, stored)));
}
