import { z } from 'zod';
import { anyOf, fileName, keys, pair, rating, series } from './basics.ts';
import { breach, weirCoefficient } from './breach.ts';

const storage = anyOf('a CSV file or a list of [level, volume]', [
  fileName,
  z.array(pair('[level, volume]', z.number())).min(2),
  keys({
    file: fileName,
    decimal: z.enum(['point', 'comma']).optional(),
    sheet: z.string().min(1).optional(),
    quantity: z.enum(['volume', 'area']).optional().describe('What the table holds, if its heading does not say.'),
  }),
]);

export const pool = keys({
  storage,
  level: z.number().describe('The level at the start.'),
  crest: z.number().describe("The level of the dam's crest."),
  crestLength: z.number().min(0).optional().describe('The length that can overflow; by default that of the stretch.'),
  coefficient: weirCoefficient,
  inflow: series.optional().describe('m3/s.'),
  spillway: rating.optional(),
  breach: breach.optional(),
});

export type PoolSpec = z.output<typeof pool>;
