import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { StoredGround } from '../output/ground.ts';
import { hazardClasses } from '../output/hazard.ts';
import { type File, readArray, withFile } from '../output/hdf5.ts';
import {
  FILES,
  FRAMES_FOLDER,
  frameFile,
  MAP_NAMES,
  MAP_VARIABLES,
  MESH_DATASETS,
  meshFile,
  SURFACE_VARIABLES,
} from '../output/layout.ts';
import { readPlainData } from '../output/packed.ts';
import type { FrameEntry, TriangleMesh } from '../output/records.ts';
import { UGRID_NAMES } from '../output/ugrid.ts';
import { InputError } from '../support/errors.ts';
import { compileGround, type Ground } from './ground.ts';
import { readRecord, readSummary, unreadable } from './records.ts';
import { readGauges, readHistory, readPlaces, readProfiles, readSections, readStructures } from './tables.ts';
import type { FrameFields, ResultFrame, ResultMaps, Results } from './types.ts';

export type * from '../model/observations.ts';
export type { MapName } from '../output/layout.ts';
export type { PlaceTable } from '../output/place-table.ts';
export type * from '../output/records.ts';
export type { Ground } from './ground.ts';
export type * from './types.ts';

async function read<T>(path: string, use: (file: File) => T | Promise<T>): Promise<T> {
  try {
    return await withFile(path, 'r', use);
  } catch (error) {
    throw unreadable(path, error);
  }
}

function readCatalogue(file: File): FrameEntry[] {
  const [times, cells, points, meshes] = ['time', 'cells', 'points', 'mesh'].map((name) =>
    readArray(file, `catalogue/${name}`),
  );
  return Array.from(times, (time, index) => ({
    time,
    cells: cells[index],
    points: points[index],
    mesh: meshes[index],
  }));
}

function readMapSurface(file: File): Pick<ResultMaps, 'surface'> {
  if (!file.keys().includes(SURFACE_VARIABLES[0].name)) return {};
  const parts = SURFACE_VARIABLES.map(({ name }) => readArray(file, name));
  return { surface: new Float32Array(3 * parts[0].length).map((_, i) => parts[i % 3][Math.floor(i / 3)]) };
}

function readMaps(file: File): ResultMaps {
  const [x, y] = [readArray(file, UGRID_NAMES.x), readArray(file, UGRID_NAMES.y)];
  const stored = MAP_NAMES.filter(
    (name) => (name !== 'hazardClass' && name !== 'peakTime') || file.keys().includes(MAP_VARIABLES[name].name),
  );
  const maps = {
    points: new Float64Array(2 * x.length).map((_, index) => (index % 2 ? y : x)[index >> 1]),
    triangles: readArray(file, UGRID_NAMES.triangles),
    ...Object.fromEntries(stored.map((name) => [name, readArray(file, MAP_VARIABLES[name].name)])),
    ...readMapSurface(file),
    ...('breach_time' in file.attrs && { breachTime: Number(file.attrs.breach_time.value) }),
  } as ResultMaps;
  maps.hazardClass ??= hazardClasses(maps);
  return maps;
}

/** Opens the folder that a run wrote, or is still writing. No file is held open, so there is nothing to close. */
export async function openResults(folder: string): Promise<Results> {
  const record = readRecord(folder);
  const summary = readSummary(folder);
  const directory = resolve(folder);
  const frames = await read(join(directory, FILES.index), readCatalogue);

  const entryAt = (index: number): FrameEntry => {
    const entry = Number.isInteger(index) ? frames.at(index) : undefined;
    if (!entry) throw new InputError(`${folder} has no frame ${index}: its frames are 0 to ${frames.length - 1}.`);
    return entry;
  };
  const dataset = async <T>(index: number, name: string): Promise<T> => {
    const entry = entryAt(index);
    const isShared = (MESH_DATASETS as readonly string[]).includes(name);
    const file = isShared ? meshFile(entry.mesh) : frameFile(frames.indexOf(entry));
    return read(join(directory, FRAMES_FOLDER, file), (opened) => readArray(opened, name) as T);
  };
  const mesh = async (index: number): Promise<TriangleMesh> => ({
    points: await dataset(index, 'points'),
    triangles: await dataset(index, 'triangles'),
  });
  const frame = async (index: number): Promise<ResultFrame> => ({
    time: entryAt(index).time,
    ...(await mesh(index)),
    bed: await dataset(index, 'bed'),
    depth: await dataset(index, 'depth'),
    level: await dataset(index, 'level'),
    velocity: await dataset(index, 'velocity'),
    refinement: await dataset(index, 'refinement'),
    partition: await dataset(index, 'partition'),
    ...(await read(join(directory, FRAMES_FOLDER, frameFile(frames.indexOf(entryAt(index)))), (file) =>
      file.keys().includes('surface') ? { surface: readArray(file, 'surface') as Float32Array } : {},
    )),
  });
  const mapsPath = join(directory, FILES.maps);
  const groundPath = join(directory, FILES.ground);
  let ground: Promise<Ground> | undefined;
  const readGround = (file: File): Promise<Ground> => compileGround(readPlainData(file) as StoredGround);

  return {
    ...record,
    directory,
    summary,
    frames,
    frame,
    mesh,
    field: <Name extends keyof FrameFields>(index: number, name: Name) => dataset<FrameFields[Name]>(index, name),
    maps: async () => (existsSync(mapsPath) ? read(mapsPath, readMaps) : undefined),
    ground: async () => (ground ??= existsSync(groundPath) ? read(groundPath, readGround) : undefined),
    gauges: () => readGauges(directory, record),
    sections: () => readSections(directory, record),
    structures: () => readStructures(directory, record),
    places: () => readPlaces(directory),
    profiles: () => readProfiles(directory, record),
    history: () => readHistory(directory),
  };
}
