// The five floods whose time to an error is measured.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { loadCase, resolveCase } from '../../src/case/index.ts';
import { createLocator, interpolate } from '../../src/mesh/locate.ts';
import { canyonMesh, canyonReference, canyonSquares } from '../floods/canyon.ts';
import { pixelsOf } from '../floods/errors.ts';
import { WAVE_SECONDS } from '../floods/valley.ts';
import { atCentres, type GridCase, gridOver } from '../peers/swals.ts';
import { moundsHeight, threeMounds } from '../speed/cases.ts';
import type { SpeedFlags } from '../speed/measure.ts';
import { dataFolder } from '../support/index.ts';
import { STORE_FOLDER } from '../support/store.ts';
import { writeTerrain } from '../support/terrain-file.ts';
import type { Study } from './study.ts';

const MAPS_ONLY = 'output={}';
/** A level above the reservoir's, so that the outline of Malpasset's mesh stays a wall. */
const OUTSIDE_MALPASSET = 110;
const inMetres = (size: number): string => `${size} m`;

export async function canyon(flags: SpeedFlags): Promise<Study> {
  const data = dataFolder(flags, 'canyon');
  const reference = await canyonReference(data);
  return {
    name: 'canyon',
    title: 'Canyon',
    source: 'canyon',
    data,
    set: (side) => [...canyonMesh(side), MAPS_ONLY],
    label: inMetres,
    meshes: [[240], [120], [80], [60], [30], [240, 1], [240, 2], [240, 3]],
    earlier: [[120], [60], [30], [240, 3]],
    swals: { sizes: [60, 30], caseAt: (side) => canyonSquares(side, reference.ground) },
    pixels: reference,
    reference: reference.depths,
  };
}

export async function valley(flags: SpeedFlags): Promise<Study> {
  const data = dataFolder(flags, 'ea-valley');
  return {
    name: 'valley',
    title: 'Valley',
    source: 'ea-valley',
    data,
    set: (side) => [`mesh.cellSize=${side}`, `time.end=${WAVE_SECONDS}`, MAPS_ONLY],
    label: inMetres,
    meshes: [[280], [200], [100], [50], [200, 1], [200, 2]],
    earlier: [[200], [100], [50], [200, 1]],
    pixels: await pixelsOf(join(data, 'dem.tif')),
    reference: 25,
  };
}

/** Malpasset comes with one mesh, too fine to start a curve from. As a raster, its bed can carry any. */
async function malpassetTerrain(data: string): Promise<string> {
  const file = join(STORE_FOLDER, 'malpasset-10m.tif');
  if (existsSync(file)) return file;
  const { mesh, bed } = (await resolveCase(await loadCase('malpasset', { data }))).model;
  const locate = createLocator(mesh);
  mkdirSync(STORE_FOLDER, { recursive: true });
  writeTerrain(`${file}.partial`, { left: 500, top: 6900, dx: 10, dy: 10, width: 1728, height: 928 }, (x, y) => {
    const triangle = locate(x, y);
    return triangle < 0 ? OUTSIDE_MALPASSET : interpolate(mesh, bed, triangle, x, y);
  });
  renameSync(`${file}.partial`, file);
  return file;
}

export async function malpasset(flags: SpeedFlags): Promise<Study> {
  const data = dataFolder(flags, 'malpasset');
  const raster = await malpassetTerrain(data);
  return {
    name: 'malpasset',
    title: 'Malpasset',
    source: 'malpasset',
    data,
    set: (cellSize) => [`mesh=${JSON.stringify({ raster, cellSize })}`, 'time.end=2000', MAPS_ONLY],
    label: inMetres,
    meshes: [[320], [160], [80], [40], [160, 1], [160, 2]],
    earlier: [[160], [80], [160, 1]],
    pixels: await pixelsOf(raster),
    reference: 20,
  };
}

export async function merewether(flags: SpeedFlags): Promise<Study> {
  const data = dataFolder(flags, 'merewether');
  return {
    name: 'merewether',
    title: 'Merewether',
    source: 'merewether',
    data,
    set: (area) => [`mesh.maxArea=${area}`, `mesh.regions.0.maxArea=${area / 2}`, 'time.end=400', MAPS_ONLY],
    label: (area) => `${area} m²`,
    meshes: [[128], [32], [16], [6], [128, 1], [32, 1]],
    earlier: [[128], [32], [16], [128, 1]],
    earlierSet: ['boundaries.north.kind=open', 'boundaries.east.kind=open'],
    pixels: await pixelsOf(join(data, 'dem.tif')),
    reference: 1.5,
  };
}

export function mounds(): Promise<Study> {
  const square = (side: number): GridCase['grid'] => gridOver([0, 6], [0, 6], side, side);
  // No water reaches the open side by the end, so walls serve.
  const caseAt = (side: number): GridCase => ({
    grid: square(side),
    bed: atCentres(square(side), moundsHeight),
    level: atCentres(square(side), (x) => (x < 1 ? 0.5 : 0)),
    gravity: 9.8,
    manning: 0.01,
    end: 1,
    wetDepth: 0.005,
  });
  return Promise.resolve({
    name: 'mounds',
    title: 'Three mounds',
    source: threeMounds(1, 1),
    set: (side) => [`mesh.rectangle.cells=[${side}, ${side}]`],
    label: (side) => `${side}²`,
    // Multiples of six put the dam on the cells' sides.
    meshes: [[24], [48], [96], [192], [48, 1], [48, 2]],
    earlier: [[48], [96], [192], [48, 2]],
    swals: { sizes: [96, 192], caseAt },
    pixels: { grid: gridOver([0, 6], [0, 6], 250, 251), ground: moundsHeight },
    reference: 480,
    wetDepth: 0.005,
  });
}
