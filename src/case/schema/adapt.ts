import { z } from 'zod';
import { complain, duration, keys, oneKeyOf, polygons, positive, refinementLevel } from './basics.ts';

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

export const adapt = keys({
  levels: refinementLevel.default(0).describe('How often a base triangle may be split in four.'),
  accuracy: positive.optional().describe('Refine where the level is unsure by more than this many metres.'),
  tolerance: z.number().min(0).max(1).optional().describe('Refine where the error is over this share of the worst.'),
  indicator: z.enum(['jump', 'wlr', 'wlr-paper', 'gradient']).optional(),
  floor: z.number().min(0).optional().describe('Errors under this never refine.'),
  maxCells: z.int().min(1).optional(),
  shorelineSplit: z.boolean().optional(),
  terrainLevels: refinementLevel.optional().describe('The level down to which the terrain is sampled.'),
  regions: z.array(region).default([]),
}).superRefine((value, context) => {
  oneKeyOf(value, ['accuracy', 'tolerance'], context, true);
  oneKeyOf(value, ['accuracy', 'floor'], context, true);
  if (value.accuracy && (value.indicator ?? 'jump') !== 'jump')
    complain(context, 'this key goes with the indicator "jump" only.', 'accuracy');
});
