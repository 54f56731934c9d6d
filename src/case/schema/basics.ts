import { z } from 'zod';
import { parseDuration } from '../../support/duration.ts';

/** A map that refuses other keys. The message of that refusal lists the known ones, for `explain` to choose from. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(' ');
  const map = z.strictObject(shape, { error: (issue) => (issue.code === 'unrecognized_keys' ? known : undefined) });
  // Zod counts unknown keys as a mild fault, and a union would then report this form alone.
  return map.check(({ issues }) => {
    for (const issue of issues) if (issue.code === 'unrecognized_keys') Object.assign(issue, { continue: false });
  });
}

/** `what` completes "expected ..." when the value has none of the forms. */
export function anyOf<const Forms extends readonly z.ZodType[]>(what: string, forms: Forms): z.ZodUnion<Forms> {
  return z.union(forms, { error: what });
}

export function complain(context: z.RefinementCtx, message: string, ...path: (string | number)[]): void {
  context.addIssue({ code: 'custom', message, path });
}

export function givenKeys(value: object, names: readonly string[]): string[] {
  return names.filter((name) => (value as Record<string, unknown>)[name] !== undefined);
}

/** Complains unless exactly one of the keys is given, or none where that is allowed. */
export function oneKeyOf(value: object, names: string[], context: z.RefinementCtx, mayLack = false): void {
  const given = givenKeys(value, names);
  if (given.length > 1) complain(context, `"${given[0]}" and "${given[1]}" exclude each other. Remove one.`, given[1]);
  if (given.length === 0 && !mayLack) complain(context, `one of ${names.join(', ')} is needed.`);
}

/** Complains of those `dependents` that are given without their `owner`. */
export function onlyWith(value: object, owner: string, dependents: string[], context: z.RefinementCtx): void {
  if (givenKeys(value, [owner]).length > 0) return;
  for (const name of givenKeys(value, dependents)) complain(context, `this key goes with "${owner}" only.`, name);
}

export const positive = z.number().positive();
export const fileName = z.string().min(1);
export const fileNames = anyOf('a file or a list of files', [fileName, z.array(fileName).min(1)]);
const label = anyOf('a name or a number', [z.string(), z.number(), z.boolean()]);
export const refinementLevel = z.int().min(0).max(12);

export function pair<Item extends z.ZodType>(what: string, item: Item): z.ZodTuple<[Item, Item], null> {
  return z.tuple([item, item], { error: what });
}

export const point = pair('[x, y]', z.number());

export const duration = anyOf('seconds, or a time such as 90s, 10m, 2h or 1d', [z.number(), z.string()]).transform(
  (given, context) => {
    const seconds = typeof given === 'number' ? given : parseDuration(given);
    if (!(seconds >= 0 && seconds < Infinity)) {
      complain(context, `${JSON.stringify(given)} is not a time. Write seconds from 0 up, or 90s, 10m, 1.5h or 1d.`);
    }
    return seconds;
  },
);

export const interval = duration.refine((seconds) => seconds !== 0, 'must be more than 0.');

const decimal = z.enum(['point', 'comma']).optional().describe('Settles numbers such as 1,234 in a CSV file.');

const partName = anyOf('a name', [z.string().min(1), z.number()]).transform(String);
const sheet = partName.optional().describe('The sheet of an .xlsx workbook.');

const selection = {
  decimal,
  file: fileName,
  layer: partName.optional().describe('The layer of a GeoPackage, or the shapefile in a zip archive.'),
  sheet,
  where: z.record(z.string(), label).optional().describe('Take only the features with these attribute values.'),
};

export const fileSelection = keys(selection);

const shape = keys({
  ...selection,
  file: fileName.optional(),
  centre: point.optional(),
  radius: positive.optional(),
}).superRefine((value, context) => {
  oneKeyOf(value, ['file', 'centre'], context);
  onlyWith(value, 'file', ['where', 'decimal', 'layer', 'sheet'], context);
  onlyWith(value, 'centre', ['radius'], context);
  onlyWith(value, 'radius', ['centre'], context);
});

const POLYGON = 'a file, a list of [x, y] points or {centre, radius}';
const onePolygon = anyOf(POLYGON, [fileName, z.array(point).min(3), shape]);
export const polygons = anyOf(POLYGON, [onePolygon, z.array(onePolygon).min(1)]);

const LINE = 'a file or a list of [x, y] points';
export const line = anyOf(LINE, [fileName, z.array(point).min(2), fileSelection]);
export const lines = anyOf(LINE, [line, z.array(line).min(1)]);

const tableOptions = {
  file: fileName,
  decimal,
  sheet,
};
const dateOrder = z.enum(['dmy', 'mdy']).optional().describe('Settles dates such as 01/02/2024.');
const timeUnit = z
  .enum(['s', 'min', 'h', 'd', 'serial'])
  .optional()
  .describe("The unit of times, if their heading names none; serial for a spreadsheet's dates.");

export const series = anyOf('a number, a list of [time, value] or a CSV file', [
  z.number(),
  fileName,
  z.array(pair('[time, value]', z.number())).min(1),
  keys({
    ...tableOptions,
    column: z.string().optional().describe('The heading of the values.'),
    unit: z.string().optional().describe('The unit of the values, if their heading names none.'),
    dateOrder,
    timeUnit,
  }),
]);

export const rating = anyOf('a CSV file or a list of [level, discharge]', [
  fileName,
  z.array(pair('[level, discharge]', z.number())).min(2),
  keys(tableOptions),
]);

export const observations = anyOf('a CSV file', [
  fileName,
  keys({
    ...tableOptions,
    quantity: z.enum(['level', 'depth']).optional().describe('What the columns hold, if their headings do not say.'),
    dateOrder,
    timeUnit,
  }),
]);

export type PolygonsSpec = z.output<typeof polygons>;
export type LinesSpec = z.output<typeof lines>;
export type SeriesSpec = z.output<typeof series>;
export type RatingSpec = z.output<typeof rating>;
