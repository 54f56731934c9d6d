import { zeroLines } from '../figures/contours.ts';
import type { Grid } from '../figures/grid.ts';
import type { Line } from '../figures/labels.ts';
import { finiteRange, formatDuration } from '../figures/numbers.ts';
import { roundTimes } from '../figures/times.ts';
import { boundsOf } from '../figures/triangles.ts';
import type { Point } from '../mesh/mesh.ts';

const ISOCHRONES = { count: 6, mostPoints: 50_000, shortestInPixels: 4 };
/** Strips of late ground that reach less far than this share of the map's longer side get no lines of their own. */
const BANK_SHARE = 0.012;

/** The least (for sign -1) or greatest value within so many pixels, along rows and then columns. NaN stays, and is skipped. */
function extremeWithin(values: Float64Array, { width, height }: Grid, reach: number, sign: 1 | -1): Float64Array {
  const along = (from: Float64Array, stride: number, length: number): Float64Array =>
    from.map((own, pixel) => {
      if (Number.isNaN(own)) return NaN;
      const at = Math.floor(pixel / stride) % length;
      let best = sign * own;
      for (let step = -Math.min(reach, at); step <= Math.min(reach, length - 1 - at); step++) {
        if (sign * from[pixel + step * stride] > best) best = sign * from[pixel + step * stride];
      }
      return sign * best;
    });
  return along(along(values, 1, width), width, height);
}

/** Water climbs the banks long after the front has passed, which would draw every line along them. A ramp is unchanged. */
function withoutBanks(arrival: Float64Array, grid: Grid): Float64Array {
  const reach = Math.floor(BANK_SHARE * Math.max(grid.width, grid.height));
  return extremeWithin(extremeWithin(arrival, grid, reach, -1), grid, reach, 1);
}

/** Lines of equal arrival at round times. The longest of each time carries its name. Water from before time 0 has none. */
export function isochronesOf(arrivals: Float64Array, grid: Grid): Line[] {
  const arrival = withoutBanks(
    arrivals.map((time) => (time > 0 ? time : NaN)),
    grid,
  );
  const latest = finiteRange([arrival])?.[1] ?? 0;
  const times = roundTimes(latest, ISOCHRONES.count).filter((time) => time > 0 && time < latest);
  const rowsOf = (band: Grid): Float64Array => {
    const first = Math.round((grid.top - band.top) / grid.dy) * grid.width;
    return arrival.subarray(first, first + band.height * grid.width);
  };
  const extent = (line: Point[]): number => {
    const { left, bottom, right, top } = boundsOf(line.flat());
    return Math.hypot((right - left) / grid.dx, (top - bottom) / grid.dy);
  };
  const decimals = Math.max(0, Math.ceil(1 - Math.log10(Math.min(grid.dx, grid.dy))));
  return times.flatMap((time) => {
    let room = ISOCHRONES.mostPoints / times.length;
    return zeroLines(grid, (band) => rowsOf(band).map((value) => time - value), false)
      .map((line) => ({ line, size: extent(line) }))
      .sort((a, b) => b.size - a.size)
      .filter(({ line, size }, i) => i === 0 || (size >= ISOCHRONES.shortestInPixels && (room -= line.length) > 0))
      .map(({ line }, i) => ({
        name: i === 0 ? formatDuration(time) : '',
        line: line.map(([x, y]): Point => [Number(x.toFixed(decimals)), Number(y.toFixed(decimals))]),
      }));
  });
}
