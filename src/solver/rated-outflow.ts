import type { Series } from '../model/model.ts';
import { extendRating } from '../model/rating.ts';
import { valueAt } from './series.ts';

const BISECTIONS = 30;
/** A level is past a table when it is above it by this share of the table's height. */
const MARGIN = 0.02;

function dischargeAt(rating: Series, level: number): number {
  return level > rating.times[rating.times.length - 1] ? extendRating(rating, level) : valueAt(rating, level);
}

export function isPastTable({ times: levels }: Series, level: number): boolean {
  const top = levels[levels.length - 1];
  return level > top + MARGIN * (top - levels[0]);
}

/**
 * More outflow than `before` lowers the level, by one metre for each `impedance` m3/s. Taking the curve's discharge at
 * the present level would overshoot on a steep curve, so this finds the discharge that agrees with the level it causes.
 */
export function ratedOutflow(rating: Series, level: number, before: number, impedance: number): number {
  if (!(impedance > 0)) return 0;
  let low = Math.min(before, dischargeAt(rating, level));
  let high = Math.max(before, dischargeAt(rating, level));
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (dischargeAt(rating, level - (middle - before) / impedance) > middle) low = middle;
    else high = middle;
  }
  return Math.max(0, low);
}
