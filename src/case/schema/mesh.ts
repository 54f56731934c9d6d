import { z } from 'zod';
import { MOST_MIN_ANGLE } from '../../mesh/mesher/plan.ts';
import { MOST_JITTER } from '../../mesh/rectangle.ts';
import {
  anyOf,
  complain,
  fileName,
  fileNames,
  keys,
  lines,
  oneKeyOf,
  onlyWith,
  pair,
  polygons,
  positive,
} from './basics.ts';

const range = pair('[min, max]', z.number()).refine(([min, max]) => min < max, 'the first must be the smaller.');
export const crs = anyOf('EPSG:n, WKT or a PROJ string', [z.string().min(1), z.int()]).transform((given) =>
  typeof given === 'number' ? `EPSG:${given}` : given,
);

export const mesh = keys({
  rectangle: keys({
    x: range,
    y: range,
    cells: pair('[nx, ny]', z.int().min(1)).describe('Squares along x and y; each is two triangles.'),
    jitter: z.number().min(0).max(MOST_JITTER).optional().describe('Moves inner points by up to this share of a cell.'),
    seed: z.int().optional(),
  }).optional(),
  file: fileName.optional().describe('A Gmsh, SMS .2dm, Selafin or UGRID mesh.'),
  crs: crs.optional().describe('The coordinate system of a mesh file that does not declare one.'),
  bedVariable: z
    .string()
    .min(1)
    .optional()
    .describe('The variable of a UGRID or Selafin file that is the bed; -NAME for depths.'),
  outline: polygons.optional().describe('The area for Freshet to mesh.'),
  maxArea: positive.optional().describe('The largest triangle, m2.'),
  minAngle: z.number().min(0).max(MOST_MIN_ANGLE).optional().describe('The smallest angle, degrees.'),
  tolerance: positive.optional().describe('Points and lines closer than this are merged, m.'),
  holes: polygons.optional(),
  breaklines: lines.optional(),
  regions: z.array(keys({ polygon: polygons, maxArea: positive })).optional(),
  raster: fileNames.optional().describe('A terrain whose valid area is meshed with squares, each cut in two.'),
  cellSize: positive.optional().describe('The side of those squares, m.'),
  cover: z
    .enum(['all', 'whole-squares'])
    .optional()
    .describe('Squares with any valid pixel (default), or only full ones.'),
}).superRefine((value, context) => {
  oneKeyOf(value, ['rectangle', 'file', 'outline', 'raster'], context);
  onlyWith(value, 'file', ['crs', 'bedVariable'], context);
  onlyWith(value, 'outline', ['maxArea', 'minAngle', 'tolerance', 'holes', 'breaklines', 'regions'], context);
  onlyWith(value, 'raster', ['cellSize', 'cover'], context);
  if (value.outline && !value.maxArea) complain(context, 'an outline needs "maxArea", the largest triangle in m2.');
  if (value.raster && !value.cellSize) complain(context, 'a raster needs "cellSize", in metres.');
});
