import { z } from 'zod';
import { anyOf, duration, fileName, interval, keys, oneKeyOf, positive } from './basics.ts';
import { field } from './field.ts';
import { adapt } from './adapt.ts';
import { forcingKeys } from './forcing.ts';
import { crs, mesh } from './mesh.ts';
import { output } from './output.ts';
import { structureKeys } from './structures.ts';

const initial = keys({
  from: fileName.optional().describe('A results folder, whose last frame is the start. The other keys go on top.'),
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

export const caseSchema = keys({
  $schema: z.string().optional().describe('For editors.'),
  title: anyOf('text', [z.string(), z.number()]).transform(String).optional(),
  gravity: positive.default(9.81),
  crs: crs.optional().describe("The model's coordinate system, in metres; by default the terrain's."),
  mesh,
  bed: field.optional().describe("Ground level, m; by default the mesh file's elevations, else 0."),
  manning: field.default(0).describe("Manning's n, s/m^(1/3)."),
  initial: initial.prefault({}),
  ...forcingKeys,
  ...structureKeys,
  time,
  adapt: adapt.prefault({}),
  output: output.prefault({}),
  checkpoint: keys({ every: interval.default(600).describe('Wall time between checkpoints.') }).prefault({}),
});

/** A case as it is written, in a file or in code. */
export type Case = z.input<typeof caseSchema>;

/** A valid case with its defaults, and all times in seconds. It is itself a `Case`. */
export type CompleteCase = z.output<typeof caseSchema> & { output: { gaugeEvery: number } };
