import { z } from 'zod';
import {
  anyOf,
  complain,
  duration,
  interval,
  keys,
  oneKeyOf,
  polygons,
  positive,
  refinementLevel,
  series,
} from './basics.ts';
import { field } from './field.ts';
import { boundary, source } from './forcing.ts';
import { crs, mesh } from './mesh.ts';
import { output } from './output.ts';

const initial = keys({
  level: field.optional().describe('The water surface; ground above it is dry.'),
  depth: field.optional(),
  u: field.default(0),
  v: field.default(0),
}).superRefine((value, context) => oneKeyOf(value, ['level', 'depth'], context, true));

const time = keys({
  end: duration,
  start: z.string().optional().describe('The date of time zero, for series with dates.'),
  steps: z.enum(['local', 'by-size', 'global']).default('local'),
  cfl: z.number().positive().max(1).default(0.9),
});

const region = keys({
  polygon: polygons,
  min: refinementLevel.optional(),
  max: refinementLevel.optional(),
  from: duration.optional(),
  until: duration.optional(),
}).superRefine(({ min, max, from = 0, until = Infinity }, context) => {
  if (min === undefined && max === undefined) complain(context, 'a region needs "min", "max" or both.');
  if ((min ?? 0) > (max ?? Infinity)) complain(context, 'must not be above "max".', 'min');
  if (until <= from) complain(context, 'must be later than "from".', 'until');
});

const adapt = keys({
  levels: refinementLevel.default(0).describe('How often a base triangle may be split in four.'),
  tolerance: z.number().min(0).max(1).default(0.01).describe('Refine where the error is over this share of the worst.'),
  indicator: z.enum(['wlr', 'wlr-paper', 'gradient']).default('wlr'),
  floor: z.number().min(0).optional().describe('Errors under this never refine.'),
  maxCells: z.int().min(1).optional(),
  shorelineSplit: z.boolean().optional(),
  terrainLevels: refinementLevel.optional().describe('The level down to which the terrain is sampled.'),
  regions: z.array(region).default([]),
});

export const caseSchema = keys({
  $schema: z.string().optional().describe('For editors.'),
  title: anyOf('text', [z.string(), z.number()]).transform(String).optional(),
  gravity: positive.default(9.81),
  crs: crs.optional().describe("The model's coordinate system, in metres; by default the terrain's."),
  mesh,
  bed: field.optional().describe("Ground level, m; by default the mesh file's elevations, else 0."),
  manning: field.default(0).describe("Manning's n, s/m^(1/3)."),
  initial: initial.prefault({}),
  boundaries: z.record(z.string(), boundary).default({}).describe('By name; "default" covers the rest.'),
  rain: series.optional().describe('mm/h.'),
  sources: z.array(source).default([]),
  time,
  adapt: adapt.prefault({}),
  output: output.prefault({}),
  checkpoint: keys({ every: interval.default(600).describe('Wall time between checkpoints.') }).prefault({}),
});

/** A case as it is written, in a file or in code. */
export type Case = z.input<typeof caseSchema>;

/** A valid case with its defaults, and all times in seconds. It is itself a `Case`. */
export type CompleteCase = z.output<typeof caseSchema> & { output: { gaugeEvery: number } };
