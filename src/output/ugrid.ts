import { wktOfProj } from '../formats/crs/crs.ts';
import { packageVersion } from '../support/package.ts';
import { writeAtomically } from './atomic.ts';
import {
  type ArraySource,
  type Attributes,
  type Dataset,
  type File,
  integer,
  rowsOf,
  rowsPerPiece,
  setAttributes,
  withFile,
  writeArray,
} from './hdf5.ts';
import type { CoordinateSystem, TriangleMesh } from './records.ts';

export interface UgridVariable {
  name: string;
  /** The `long_name`, which QGIS shows. */
  description: string;
  units: string;
  attributes?: Attributes;
}

export interface UgridContent {
  title: string;
  crs?: CoordinateSystem;
  mesh: TriangleMesh;
  /** One value a face; NaN for none. */
  variables: (UgridVariable & { values: Float32Array })[];
  /** Variables that change in time. `step` is called once for each time, and gives their values in their order. */
  series?: { times: number[]; variables: UgridVariable[]; step(index: number): Promise<Float32Array[]> };
  attributes?: Attributes;
}

export const UGRID_NAMES = { x: 'mesh2d_node_x', y: 'mesh2d_node_y', triangles: 'mesh2d_face_nodes' } as const;

const [NODES, FACES, CORNERS] = ['mesh2d_nNodes', 'mesh2d_nFaces', 'mesh2d_nMax_face_nodes'];
const CRS_VARIABLE = 'projected_coordinate_system';

/** Writes a netCDF-4 file in the UGRID conventions, laid out as QGIS and xarray need it. */
export function writeUgrid(path: string, content: UgridContent): Promise<void> {
  return writeAtomically(path, (partial) =>
    withFile(partial, 'w', (file) => fill(file, content), { track_order: true }),
  );
}

async function fill(file: File, content: UgridContent): Promise<void> {
  setAttributes(file, {
    Conventions: 'CF-1.8 UGRID-1.0',
    title: content.title,
    source: `Freshet ${packageVersion()}`,
    ...content.attributes,
  });
  const gridMapping = content.crs && CRS_VARIABLE;
  addMesh(file, content.mesh);
  if (content.crs) await addCoordinateSystem(file, content.crs);

  const describe = (dataset: Dataset, variable: UgridVariable, dimensions: string[]): void =>
    declare(dataset, dimensions, {
      _FillValue: Float32Array.of(NaN),
      long_name: variable.description,
      units: variable.units,
      mesh: 'mesh2d',
      location: 'face',
      grid_mapping: gridMapping,
      ...variable.attributes,
    });
  for (const variable of content.variables) {
    describe(writeArray(file, variable.name, rowsOf(variable.values), true), variable, [FACES]);
  }

  const { series } = content;
  if (!series) return;
  addTimeAxis(file, series.times);
  const faces = content.mesh.triangles.length / 3;
  const piece = rowsPerPiece(faces, Float32Array.BYTES_PER_ELEMENT);
  const datasets = series.variables.map((variable) => {
    const dataset = emptyDataset(file, variable.name, [series.times.length, faces], [1, piece]);
    describe(dataset, variable, ['time', FACES]);
    return dataset;
  });
  for (let index = 0; index < series.times.length; index++) {
    for (const [which, values] of (await series.step(index)).entries()) {
      for (let from = 0; from < faces; from += piece) {
        const faceRange: [number, number] = [from, from + piece];
        datasets[which].write_slice([[index, index + 1], faceRange], values.subarray(...faceRange));
      }
    }
  }
}

function declare(dataset: Dataset, dimensions: string[], attributes: Attributes): void {
  dimensions.forEach((dimension, axis) => dataset.attach_scale(axis, `/${dimension}`));
  setAttributes(dataset, attributes);
}

/** Chunks that are never written take no room. */
function emptyDataset(file: File, name: string, shape: number[], chunks: number[]): Dataset {
  const dataset = file.create_dataset({
    name,
    data: new Float32Array(0),
    shape: [0, ...shape.slice(1)],
    maxshape: shape,
    chunks,
    track_order: true,
  });
  dataset.resize(shape);
  return dataset;
}

/** netCDF-4 knows a dimension without a variable by this very name of its scale. */
function addDimension(file: File, name: string, length: number): void {
  emptyDataset(file, name, [length], [Math.min(length, 1 << 16)]).make_scale(
    `This is a netCDF dimension but not a netCDF variable.${String(length).padStart(10)}`,
  );
}

function addScalar(file: File, name: string, attributes: Attributes): void {
  setAttributes(file.create_dataset({ name, data: integer(0), shape: [], track_order: true }), attributes);
}

function coordinate(points: Float64Array, axis: number): ArraySource {
  return {
    rows: points.length / 2,
    slice: (from, to) => new Float64Array(to - from).map((_, row) => points[2 * (from + row) + axis]),
  };
}

function addMesh(file: File, { points, triangles }: TriangleMesh): void {
  addDimension(file, NODES, points.length / 2);
  addDimension(file, FACES, triangles.length / 3);
  addDimension(file, CORNERS, 3);
  addScalar(file, 'mesh2d', {
    cf_role: 'mesh_topology',
    topology_dimension: integer(2),
    node_coordinates: `${UGRID_NAMES.x} ${UGRID_NAMES.y}`,
    face_node_connectivity: UGRID_NAMES.triangles,
    face_dimension: FACES,
  });
  for (const [axis, letter] of (['x', 'y'] as const).entries()) {
    declare(writeArray(file, UGRID_NAMES[letter], coordinate(points, axis), true), [NODES], {
      standard_name: `projection_${letter}_coordinate`,
      units: 'm',
    });
  }
  declare(writeArray(file, UGRID_NAMES.triangles, rowsOf(triangles, 3), true), [FACES, CORNERS], {
    cf_role: 'face_node_connectivity',
    start_index: integer(0),
  });
}

async function addCoordinateSystem(file: File, { epsg, definition }: CoordinateSystem): Promise<void> {
  const isProj = definition.trimStart().startsWith('+');
  const wkt = /^\s*\w+\s*\[/.test(definition) ? definition : isProj ? await wktOfProj(definition) : undefined;
  addScalar(file, CRS_VARIABLE, {
    epsg: epsg === undefined ? undefined : integer(epsg),
    EPSG_code: epsg === undefined ? undefined : `EPSG:${epsg}`,
    // QGIS prefers `wkt` to the code; CF readers look for `crs_wkt`.
    wkt: epsg === undefined ? wkt : undefined,
    crs_wkt: wkt,
    proj4_params: isProj ? definition : undefined,
  });
}

function addTimeAxis(file: File, times: number[]): void {
  const dataset = writeArray(file, 'time', rowsOf(Float64Array.from(times)), true);
  dataset.make_scale('time');
  // QGIS reads a plain `s` as hours, so the run's clock is given a date.
  setAttributes(dataset, { standard_name: 'time', units: 'seconds since 2000-01-01 00:00:00' });
}
