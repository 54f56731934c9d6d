import { z } from 'zod';
import { anyOf, givenKeys, keys, line, lines, oneKeyOf, point, polygons, positive, rating, series } from './basics.ts';
import { pool } from './pool.ts';

export const boundary = anyOf('wall, outflow, open, periodic, or a map such as {discharge: 20}', [
  z.enum(['wall', 'outflow', 'open', 'periodic']),
  keys({
    along: line.optional().describe('A line drawn beside the stretch of the outline that is meant.'),
    kind: z.enum(['wall', 'outflow', 'open']).optional(),
    discharge: series.optional().describe('Inflow, m3/s.'),
    level: series.optional(),
    wave: series.optional().describe('An incoming level that lets reflections out.'),
    normalDepth: positive.optional().describe('The slope for uniform outflow.'),
    rating: rating.optional(),
    pool: pool.optional().describe('A level pool outside the mesh, which feeds it through this stretch.'),
  }).superRefine((value, context) => {
    const level = givenKeys(value, ['discharge']).length > 0 ? [] : ['level'];
    oneKeyOf(value, ['discharge', ...level, 'wave', 'normalDepth', 'rating', 'pool', 'kind'], context);
  }),
]);

export const source = keys({
  polygon: polygons.optional(),
  line: lines.optional(),
  point: point.optional(),
  discharge: series.describe('m3/s; negative takes out.'),
}).superRefine((value, context) => oneKeyOf(value, ['polygon', 'line', 'point'], context));

export const forcingKeys = {
  boundaries: z.record(z.string(), boundary).default({}).describe('By name; "default" covers the rest.'),
  rain: series.optional().describe('mm/h.'),
  roofRain: z.enum(['edges', 'lost']).optional().describe('Where the rain on holes in the mesh goes.'),
  sources: z.array(source).default([]),
};

export type BoundarySpec = z.output<typeof boundary>;
