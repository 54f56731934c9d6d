import type { ReadOptions } from '../file.ts';
import { quoted, refuse, refuseDamaged } from '../refusal.ts';
import { MeshAssembler, type MeshFile, type MeshOptions } from './assemble.ts';
import { declaredCrs, isInDegrees, metresPerUnit, text, valuesOf } from './cf.ts';
import { openClassic, type NetcdfFile, type Variable } from './netcdf.ts';
import { findBed } from './ugrid-bed.ts';

function findTopology(file: string, { variables }: NetcdfFile, options: ReadOptions): Variable {
  const meshes = variables.filter((variable) => text(variable, 'cf_role') === 'mesh_topology');
  const dimension = (mesh: Variable): number => Number(mesh.attribute('topology_dimension') ?? 2);
  const flat = meshes.filter((mesh) => dimension(mesh) === 2);
  if (flat.length > 1) options.warn?.(`${file}: it has ${flat.length} meshes, and ${quoted(flat[0].name)} was read.`);
  if (flat.length > 0) return flat[0];
  if (meshes.length > 0) refuse(file, `its mesh is ${dimension(meshes[0])}D. Export a 2D mesh.`);
  return refuse(file, 'it has no UGRID mesh: no variable has the cf_role "mesh_topology". Export the mesh as UGRID.');
}

function assemble(file: string, netcdf: NetcdfFile, options: MeshOptions): MeshFile {
  const topology = findTopology(file, netcdf, options);
  const listed = (attribute: string, count: number, rank: number): Variable[] => {
    const names = text(topology, attribute).split(/\s+/);
    const found = names.flatMap((name) =>
      netcdf.variables.filter((each) => each.name === name && each.shape.length === rank),
    );
    return found.length >= count ? found : refuse(file, `its mesh lacks the ${attribute}. Export it again as UGRID.`);
  };
  const coordinates = listed('node_coordinates', 2, 1);
  const isY = (each: Variable): boolean =>
    /^(latitude|projection_y_coordinate)$/.test(text(each, 'standard_name')) ||
    /(^|_)(y|lat|latitude)$/i.test(each.name);
  const [xs, ys] = isY(coordinates[0]) ? [coordinates[1], coordinates[0]] : coordinates;
  const [xUnit, yUnit] = [xs, ys].map((each) => (isInDegrees(xs) ? undefined : metresPerUnit(file, each)));
  const crs = declaredCrs(file, netcdf, xs, xUnit ?? 1);
  const yScale = xUnit && yUnit ? yUnit / xUnit : 1;
  const [x, y] = [valuesOf(xs), valuesOf(ys)];

  const [connectivity] = listed('face_node_connectivity', 1, 2);
  const [rows, columns] = connectivity.shape;
  const isTransposed = rows !== columns && netcdf.dimensionSize(text(topology, 'face_dimension')) === columns;
  const [faceCount, width] = isTransposed ? [columns, rows] : [rows, columns];
  const nodes = valuesOf(connectivity);
  const start = Number(connectivity.attribute('start_index') ?? 0);
  const isOn = (location: string, length: number, each: Variable): boolean =>
    [location, ''].includes(text(each, 'location')) && each.shape[0] === length;
  const isOnNodes = (each: Variable): boolean => isOn('node', x.length, each);
  const faceCoordinates = text(topology, 'face_coordinates').split(/\s+/);
  const candidates = netcdf.variables.filter(
    (each) =>
      each.shape.length === 1 &&
      [topology.name, ''].includes(text(each, 'mesh')) &&
      ![xs.name, ys.name, ...faceCoordinates].includes(each.name) &&
      text(each, 'CLASS') !== 'DIMENSION_SCALE' &&
      (isOnNodes(each) || isOn('face', faceCount, each)),
  );
  const bed = findBed(file, candidates, isOnNodes, options);
  const [nodeBed, faceBed] = bed?.isOnNodes ? [bed.heights] : [undefined, bed?.heights];

  const mesh = new MeshAssembler(file);
  x.forEach((_, node) => mesh.addNode(start + node, x[node], yScale * y[node], nodeBed?.[node] ?? 0));
  for (let face = 0; face < faceCount; face++) {
    const corners: number[] = [];
    for (let corner = 0; corner < width; corner++) {
      const node = nodes[isTransposed ? corner * faceCount + face : face * width + corner];
      if (corner < 3 || node >= start) corners.push(node);
    }
    mesh.addElement(start + face, corners, 0, faceBed?.[face]);
  }
  return {
    ...mesh.finish('ugrid', nodeBed !== undefined),
    ...(crs && { crs }),
    ...(xUnit && { pointUnit: xUnit }),
    ...(bed && { bedVariable: bed.source, hasHeightUnit: bed.hasUnit }),
  };
}

/** Reads the first 2D mesh of a netCDF file that follows the UGRID conventions. */
export async function readUgrid(
  file: string,
  options: MeshOptions,
  open: (file: string) => Promise<NetcdfFile> = openClassic,
): Promise<MeshFile> {
  try {
    return assemble(file, await open(file), options);
  } catch (error) {
    return refuseDamaged(file, 'netCDF', error);
  }
}
