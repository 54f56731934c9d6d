import type { Series } from './forcing.ts';

/** Manning's law in a wide channel, for a curve with only one row that flows. */
const USUAL_POWER = 5 / 3;
const MOST_POWER = 3;

/** The level above which a rating curve lets water out. */
export function sillOf({ times: levels, values }: Series): number {
  let row = 0;
  while (row + 1 < values.length && values[row + 1] <= 0) row++;
  return levels[row];
}

/** The discharge at a level above a curve's last row, by the power of the height over its sill that fits the last two. */
export function extendRating(rating: Series, level: number): number {
  const { times: levels, values } = rating;
  const last = levels.length - 1;
  const sill = sillOf(rating);
  if (levels[last] <= sill) return values[last];
  const [before, top] = [levels[last - 1] - sill, levels[last] - sill];
  if (before <= 0 && values[last - 1] > 0) {
    return values[last] + ((values[last] - values[last - 1]) * (level - levels[last])) / top;
  }
  const power = before > 0 ? Math.log(values[last] / values[last - 1]) / Math.log(top / before) : USUAL_POWER;
  return values[last] * ((level - sill) / top) ** Math.min(power, MOST_POWER);
}
