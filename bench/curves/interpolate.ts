export interface Point {
  seconds: number;
  error: number;
}

export interface Estimate {
  seconds: number;
  /** The error is below every point's, so the time is continued from the last two. */
  isExtrapolated: boolean;
}

/** The points that no quicker one matches in error, from quick to slow. */
function bestPoints(points: readonly Point[]): Point[] {
  const best: Point[] = [];
  for (const point of points.toSorted((a, b) => a.seconds - b.seconds)) {
    if (point.error < (best.at(-1)?.error ?? Infinity)) best.push(point);
  }
  return best;
}

/** The time that a curve needs for an error, straight between its best points on logarithmic axes. NaN if unknown. */
export function timeToError(points: readonly Point[], error: number): Estimate {
  const best = bestPoints(points);
  const reached = best.findIndex((point) => point.error <= error);
  if (reached === 0) return { seconds: best[0].seconds, isExtrapolated: false };
  const isExtrapolated = reached < 0;
  if (best.length < 2) return { seconds: NaN, isExtrapolated };
  const [coarse, fine] = isExtrapolated ? best.slice(-2) : best.slice(reached - 1);
  const share = Math.log(error / coarse.error) / Math.log(fine.error / coarse.error);
  return { seconds: coarse.seconds * (fine.seconds / coarse.seconds) ** share, isExtrapolated };
}
