import { readPrj } from '../crs/prj.ts';
import { boxOf } from '../../mesh/geometry.ts';
import { FOOT } from '../units.ts';
import { fitsDegrees, metresInUnit, parseCrs, reprojection } from '../crs/crs.ts';
import { readPart, type ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import { binaryKind } from '../signatures.ts';
import { narrowBytes } from '../text/decode.ts';
import type { MeshFile, MeshOptions } from './assemble.ts';
import { readGmsh } from './gmsh.ts';
import { isSelafin, readSelafin } from './selafin.ts';
import { readSms } from './sms.ts';
import { readUgridInThread } from './ugrid-thread.ts';
import { readUgrid } from './ugrid.ts';

function readerFor(file: string): (file: string, options: MeshOptions) => MeshFile | Promise<MeshFile> {
  const head = readPart(file, 0, 4096);
  if (head.toString('latin1', 0, 3) === 'CDF') return readUgrid;
  if (head.toString('latin1', 0, 4) === '\x89HDF') return readUgridInThread;
  if (isSelafin(head)) return readSelafin;
  const kind = binaryKind(head, file);
  const text = kind ? '' : narrowBytes(head, file).toString('latin1');
  if (/^[ \t]*\$MeshFormat/m.test(text)) return readGmsh;
  if (/^[ \t]*(MESH2D|E3T|E4Q|ND)\b/im.test(text)) return readSms;
  const remedy = /\.geo$/i.test(file) ? 'If it is a Gmsh script, mesh it with gmsh -2.' : 'Export it as one of these.';
  return refuse(
    file,
    `this is ${kind ? `${kind.name}, ` : ''}not a mesh in the Gmsh, SMS .2dm, Selafin or UGRID format. ${kind?.remedy ?? remedy}`,
  );
}

/**
 * Reads a mesh, whose format is told by its content and not by its name. Points are in the file's coordinate system,
 * which a .prj file beside it may give; heights are in metres.
 */
export async function readMesh(file: string, options: MeshOptions = {}): Promise<MeshFile> {
  const mesh = await readerFor(file)(file, options);
  if (options.bedVariable !== undefined && mesh.bedVariable === undefined) {
    refuse(file, 'only UGRID and Selafin files have variables. Remove bedVariable.');
  }
  const declared = mesh.crs === undefined ? await readPrj(file) : { crs: await parseCrs(mesh.crs, file) };
  const crs = options.crs === undefined ? declared.crs : await parseCrs(options.crs);
  const metres = crs && (await metresInUnit(crs.definition));
  const { minX, minY, maxX, maxY } = boxOf(mesh.points);
  if (crs?.unit === 'degree' && mesh.pointUnit && !fitsDegrees([minX, minY, maxX, maxY])) {
    refuse(file, `its coordinates are lengths, but its system ${crs.name} is in degrees. Name the right one as "crs".`);
  }
  // Feet are feet, whichever of the two the system has.
  const scale = mesh.pointUnit && crs?.unit !== 'degree' ? mesh.pointUnit / (metres ?? 1) : 1;
  if (Math.abs(scale - 1) > 1e-4) mesh.points = mesh.points.map((value) => value * scale);
  const across = declared.crs?.unit === 'foot' ? FOOT : 1;
  const factor = mesh.hasHeightUnit ? 1 : (declared.verticalUnit ?? declared.crs?.verticalUnit ?? across);
  if (factor !== 1 && mesh.elevations) {
    options.warn?.(
      `${file}: its heights were taken to be in units of ${factor} m, like ${crs?.name ?? 'its .prj file'}.`,
    );
    mesh.elevations = mesh.elevations.map((height) => height * factor);
    mesh.elementElevations &&= mesh.elementElevations.map((height) => height * factor);
  }
  return crs ? { ...mesh, crs: crs.definition } : mesh;
}

/** The mesh in another coordinate system. One that declares none is taken to be in it already. */
export async function reprojectMesh(
  mesh: MeshFile,
  to: string,
  file: string,
  options: ReadOptions = {},
): Promise<MeshFile> {
  const transform = await reprojection(file, 'mesh', { from: mesh.crs, to, warn: options.warn });
  if (!transform) return { ...mesh, crs: to };
  const points = new Float64Array(mesh.points.length);
  for (let at = 0; at < points.length; at += 2) points.set(transform(mesh.points[at], mesh.points[at + 1]), at);
  return { ...mesh, points, crs: to };
}
