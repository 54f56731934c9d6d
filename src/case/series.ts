import { openTable, readRating, readSeries, type SeriesQuantity } from '../formats/index.ts';
import type { Series } from '../model/model.ts';
import type { Inputs } from './inputs.ts';
import type { RatingSpec, SeriesSpec } from './schema/basics.ts';

/** Metres a second in one millimetre an hour. */
const MM_PER_HOUR = 1e-3 / 3600;

/** A change of this share of a record's range is little. */
const SETTLED = 0.1;

export async function resolveSeries(
  inputs: Inputs,
  key: string,
  spec: SeriesSpec,
  quantity: SeriesQuantity,
): Promise<Series> {
  if (typeof spec === 'number' || Array.isArray(spec)) {
    const { times, values } = fromRows(inputs, key, typeof spec === 'number' ? [[0, spec]] : spec, 'time');
    return { times, values: quantity === 'rain' ? values.map((value) => value * MM_PER_HOUR) : values };
  }
  const { file, ...options } = typeof spec === 'string' ? { file: spec } : spec;
  const reading = { ...options, warn: inputs.hear };
  const given = inputs.start?.key === undefined ? inputs.start?.date : undefined;
  const { times, values, start } = await inputs.read(key, file, async (path) =>
    readSeries(await openTable(path, reading), { ...reading, quantity, start: given }),
  );
  if (start !== undefined && given === undefined) {
    inputs.start ??= { date: start, key };
    if (inputs.start.date !== start) {
      const other = `${inputs.start.key} begins at ${inputs.start.date}`;
      throw inputs.error(key, `${file} begins at ${start}, but ${other}. Give the date of time zero as time.start.`);
    }
  }
  const last = times.length - 1;
  if (last > 0 && start !== undefined && (times[last] <= 0 || times[0] >= inputs.end)) {
    inputs.warn(key, `all dates in ${file} lie outside the run, so its value never changes. Check time.start.`);
  }
  if (last > 0 && start === undefined && times[0] > 0 && times[0] >= inputs.end) {
    inputs.warn(key, `${file} begins at ${times[0]} s, after the run, so its value never changes. Check its times.`);
  }
  return { times, values };
}

/** Of rain and sources, whose records more often stop with the event than go on as they ended. */
export function warnOfHeldEnds(inputs: Inputs, key: string, { times, values }: Series): void {
  const last = times.length - 1;
  if (last === 0) return;
  const remedy = 'Add a row of 0 if it should';
  if (times[0] > 0 && values[0] !== 0) {
    inputs.warn(key, `it begins at ${times[0]} s, and its first value holds from the start. ${remedy} not.`);
  }
  if (times[last] < inputs.end && values[last] !== 0) {
    inputs.warn(key, `it ends at ${times[last]} s, and its last value holds until ${inputs.end} s. ${remedy} stop.`);
  }
}

/** Of a boundary's file, which may well end on a base flow or a steady level, but not in the middle of a flood. */
export function warnOfCutRecord(inputs: Inputs, key: string, { times, values }: Series): void {
  const last = times.length - 1;
  if (last < 2 || times[last] <= 0 || times[last] >= inputs.end) return;
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const isBack = values[last] === 0 || Math.abs(values[last] - values[0]) <= SETTLED * range;
  const trend = Math.abs(values[last] - values[last - 1]) / (times[last] - times[last - 1]);
  if (isBack || trend * (inputs.end - times[last]) <= SETTLED * range) return;
  const held = `its last value holds until ${inputs.end} s`;
  inputs.warn(key, `it ends at ${times[last]} s while still changing, and ${held}. Extend it, or shorten the run.`);
}

export async function resolveRating(inputs: Inputs, key: string, spec: RatingSpec): Promise<Series> {
  if (!Array.isArray(spec)) {
    const { file, ...options } = typeof spec === 'string' ? { file: spec } : spec;
    return inputs.read(key, file, async (path) => readRating(await openTable(path, { ...options, warn: inputs.hear })));
  }
  const fall = spec.findIndex(([, discharge], row) => row > 0 && discharge < spec[row - 1][1]);
  if (fall >= 0) throw inputs.error(`${key}.${fall}`, 'the discharge must not fall while the level rises.');
  return fromRows(inputs, key, spec, 'level');
}

function fromRows(inputs: Inputs, key: string, rows: [number, number][], what: string): Series {
  const stray = rows.findIndex(([time], row) => row > 0 && time <= rows[row - 1][0]);
  if (stray >= 0) {
    const remedy = rows[stray][0] === rows[stray - 1][0] ? 'For a jump, set the two a little apart.' : 'Sort the rows.';
    throw inputs.error(`${key}.${stray}`, `the ${what} ${rows[stray][0]} is not after the one before. ${remedy}`);
  }
  return { times: Float64Array.from(rows, ([time]) => time), values: Float64Array.from(rows, ([, value]) => value) };
}
