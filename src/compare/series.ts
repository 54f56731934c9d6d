import { greatest, max, maxIndex, minIndex, range } from 'd3-array';
import type { ComparedGauge, ComparedSection, Curve, Pair } from '../results/comparison.ts';
import type { GaugeSeries, Results } from '../results/index.ts';
import { bracket, crossingTime } from './rise.ts';

/** Of gauges, and of sections: how many keep their series, for the report to plot. */
const MOST_SERIES = 48;
const SPANS_IN_CURVE = 200;

/** Keeps the ends, and the least and greatest value in each of a few hundred spans. */
function curveOf(times: number[], values: number[]): Curve {
  const span = Math.ceil(times.length / SPANS_IN_CURVE);
  const extremes = range(0, times.length, span).flatMap((first) => {
    const part = values.slice(first, first + span);
    return [first + minIndex(part), first + maxIndex(part)];
  });
  const kept = [...new Set([0, ...extremes, times.length - 1])].sort((a, b) => a - b);
  return { times: kept.map((i) => times[i]), values: kept.map((i) => values[i]) };
}

/** Those of one name that lie in the same place in both runs. */
function inBoth<Item extends { name: string; times: number[] }>(
  { base, other }: Pair<Item[]>,
  placeOf: (item: Item) => unknown,
): Pair<Item>[] {
  const keyOf = (item: Item): string => JSON.stringify([item.name, placeOf(item)]);
  const known = new Map(base.filter(({ times }) => times.length > 0).map((item) => [keyOf(item), item]));
  return other.flatMap((item) => {
    const match = known.get(keyOf(item));
    return match && item.times.length > 0 ? [{ base: match, other: item }] : [];
  });
}

export function ofEach<From, To>({ base, other }: Pair<From>, convert: (each: From) => To): Pair<To> {
  return { base: convert(base), other: convert(other) };
}

/** By the same rule as the map: ground that the base run leaves dry until then counts from when it got wet. */
function arrivalAt({ base, other }: Pair<GaugeSeries>, rise: number, wetDepth: number): number | undefined {
  const { times } = other;
  const excess = other.depth.map((depth, i) => {
    const { before, after, weight } = bracket(base.times, times[i]);
    return depth - base.depth[before] - weight * (base.depth[after] - base.depth[before]);
  });
  const wetted = ofEach({ base, other }, (gauge) => gauge.times[gauge.depth.findIndex((depth) => depth > wetDepth)]);
  const first = excess.findIndex((value) => value > rise);
  if (wetted.base === undefined || wetted.base > times[first]) return wetted.other;
  return first > 0
    ? crossingTime(times[first - 1], times[first], excess[first - 1], excess[first], rise)
    : times[first];
}

const since = (zero: number, time?: number): number | undefined => (time === undefined ? time : time - zero);

export async function compareGauges(
  runs: Pair<Results>,
  rise: number,
  wetDepth: number,
  breachTime: number = 0,
): Promise<ComparedGauge[]> {
  const all = { base: await runs.base.gauges(), other: await runs.other.gauges() };
  return inBoth(all, ({ position }) => position).map((pair, index) => ({
    name: pair.other.name,
    position: pair.other.position,
    maxDepth: ofEach(pair, ({ depth }) => max(depth)!),
    arrival: since(breachTime, arrivalAt(pair, rise, wetDepth)),
    levels: index < MOST_SERIES ? ofEach(pair, ({ times, level }) => curveOf(times, level)) : undefined,
  }));
}

export async function compareSections(runs: Pair<Results>): Promise<ComparedSection[]> {
  const all = { base: await runs.base.sections(), other: await runs.other.sections() };
  return inBoth(all, ({ line }) => line).map((pair, index) => {
    const sign = greatest(pair.other.discharge, (value) => Math.abs(value))! < 0 ? -1 : 1;
    const curves = ofEach(pair, ({ times, discharge }) =>
      curveOf(
        times,
        discharge.map((flow) => sign * flow),
      ),
    );
    const peak = ofEach(curves, ({ values }) => greatest(values, (value) => Math.abs(value))!);
    return { name: pair.other.name, line: pair.other.line, peak, discharges: index < MOST_SERIES ? curves : undefined };
  });
}
