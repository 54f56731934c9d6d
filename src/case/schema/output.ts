import { z } from 'zod';
import {
  anyOf,
  duration,
  fileName,
  fileSelection,
  interval,
  keys,
  line,
  observations,
  point,
  positive,
  refinementLevel,
} from './basics.ts';

const maps = keys({
  level: refinementLevel.optional().describe('The finest refinement that the maps keep.'),
  wetDepth: positive.default(0.05).describe('The depth from which ground counts as flooded.'),
});

const GAUGES = 'a map of names to [x, y], or a file';
const gauges = anyOf(GAUGES, [z.record(z.string(), point), fileName, fileSelection]);

const places = keys({
  ...fileSelection.shape,
  people: z.string().min(1).optional().describe('The attribute that counts people, if it is not "people".'),
});
const namedLines = anyOf('a map of names to lines, or a file', [z.record(z.string(), line), fileName]);

export const output = keys({
  every: interval.optional().describe('The time between frames.'),
  times: z.array(duration).optional().describe('The times of frames.'),
  precision: z.enum(['single', 'double']).default('single'),
  gauges: anyOf(`${GAUGES}, or a list of these`, [gauges, z.array(gauges).min(1)]).optional(),
  gaugeEvery: interval.optional(),
  sections: namedLines.optional(),
  places: anyOf('a file of points or polygons', [fileName, places]).optional(),
  profiles: namedLines.optional(),
  observed: anyOf('a CSV file or a list of them', [observations, z.array(observations)]).optional(),
  maps: anyOf('false, or {level, wetDepth}', [z.boolean(), maps])
    .default(true)
    .transform((given) => (given === true ? maps.parse({}) : given)),
});
