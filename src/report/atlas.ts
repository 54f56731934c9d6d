// The maps of a report, whatever they come from: a run, a comparison or an ensemble.
import { zeroLines } from '../figures/contours.ts';
import { type Grid, gridOver } from '../figures/grid.ts';
import type { Line } from '../figures/labels.ts';
import { finiteRange, formatDuration } from '../figures/numbers.ts';
import type { Shading } from '../figures/relief.ts';
import { roundTimes } from '../figures/times.ts';
import { type Bounds, boundsOf, type Triangles } from '../figures/triangles.ts';
import { drawnAspect } from '../figures/view.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Layer, ViewerData } from './viewer/data.ts';

export interface Atlas extends Pick<ViewerData, 'bounds' | 'focus' | 'markers' | 'lines' | 'isochrones'> {
  /** The share of the focus that has values. */
  coverage: number;
  /** Pixels smaller than this, in metres, would show no more. */
  detail: number;
  layers: Layer[];
  groundLayer: Layer;
  /** Gives a layer's values at a grid's pixels, by its key. */
  read: (grid: Grid) => (key: string) => Float64Array;
  heights: (grid: Grid) => Float64Array;
  shade: Shading;
  /** Where the layers are constant on cells, which then show them exactly. */
  cells?: { mesh: Triangles; fields: Record<string, ArrayLike<number>> };
}

/** Scales and totals come from the pixels that an export would have, or from this many of them. */
export const SURVEYED_PIXELS = 4e6;
/** Even a coarse flood gets pixels that are too small to see. */
const FEWEST_PIXELS = 4e5;
const ISOCHRONES = { count: 6, mostPoints: 50_000, shortestInPixels: 4 };

export const areaOf = ({ left, bottom, right, top }: Bounds): number => (right - left) * (top - bottom);

/** A grid of at most about so many pixels, which look square in the viewer. */
export function gridWith(bounds: Bounds, mostPixels: number, detail: number = 0): Grid {
  const aspect = drawnAspect(bounds);
  const pixels = Math.min(mostPixels, Math.max(FEWEST_PIXELS, areaOf(bounds) / detail ** 2));
  return gridOver(bounds, Math.ceil(Math.sqrt(pixels * aspect)), Math.ceil(Math.sqrt(pixels / aspect)));
}

/** Lines of equal arrival at round times. The longest of each time carries its name. Water from before time 0 has none. */
export function isochronesOf(arrival: Float64Array, grid: Grid): Line[] {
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
    return zeroLines(grid, (band) => rowsOf(band).map((value) => (value > 0 ? time - value : NaN)), false)
      .map((line) => ({ line, size: extent(line) }))
      .sort((a, b) => b.size - a.size)
      .filter(({ line, size }, i) => i === 0 || (size >= ISOCHRONES.shortestInPixels && (room -= line.length) > 0))
      .map(({ line }, i) => ({
        name: i === 0 ? formatDuration(time) : '',
        line: line.map(([x, y]): Point => [Number(x.toFixed(decimals)), Number(y.toFixed(decimals))]),
      }));
  });
}
