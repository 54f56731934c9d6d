// The maps of a report, whatever they come from: a run, a comparison or an ensemble.
import { type Grid, gridOver } from '../figures/grid.ts';
import type { Shading } from '../figures/relief.ts';
import type { Bounds, Triangles } from '../figures/triangles.ts';
import { drawnAspect } from '../figures/view.ts';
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
export const CONTOURED_PIXELS = 4e5;
/** Even a coarse flood gets pixels that are too small to see. */
const FEWEST_PIXELS = 4e5;

export const areaOf = ({ left, bottom, right, top }: Bounds): number => (right - left) * (top - bottom);

/** A grid of at most about so many pixels, which look square in the viewer. */
export function gridWith(bounds: Bounds, mostPixels: number, detail: number = 0): Grid {
  const aspect = drawnAspect(bounds);
  const pixels = Math.min(mostPixels, Math.max(FEWEST_PIXELS, areaOf(bounds) / detail ** 2));
  return gridOver(bounds, Math.ceil(Math.sqrt(pixels * aspect)), Math.ceil(Math.sqrt(pixels / aspect)));
}
