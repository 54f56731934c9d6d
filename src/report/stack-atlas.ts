import { coarsened } from '../export/pixels.ts';
import { boundsOfGrid, forLatestGrid, type Grid, gridAlong } from '../figures/grid.ts';
import { shadeHeights } from '../figures/relief.ts';
import type { Bounds } from '../figures/triangles.ts';
import { bilinearSampler } from '../model/sample-raster.ts';
import type { MapStack } from '../results/stack.ts';
import { type Atlas, CONTOURED_PIXELS, SURVEYED_PIXELS } from './atlas.ts';
import { isochronesOf } from './isochrones.ts';
import { LayerSurvey, type Look } from './layers.ts';
import { ARRIVAL_KEY } from './viewer/data.ts';

/** The bed between the centres of its pixels. */
function smoothHeights(stack: MapStack<string>, grid: Grid): Float64Array {
  const { left, top, dx, dy, width, height } = coarsened(gridAlong(stack.grid, boundsOfGrid(grid)), SURVEYED_PIXELS);
  const values = stack.read('bed', { left, top, dx, dy, width, height });
  const sample = bilinearSampler({ columns: width, rows: height, transform: [left, dx, 0, top, 0, -dy], values });
  return new Float64Array(grid.width * grid.height).map((_, pixel) =>
    sample(
      grid.left + ((pixel % grid.width) + 0.5) * grid.dx,
      grid.top - (Math.floor(pixel / grid.width) + 0.5) * grid.dy,
    ),
  );
}

/** The atlas of stored maps, one of which is `bed`. The first look's map has values wherever any other has. */
export function stackAtlas(
  stack: MapStack<string>,
  looks: Record<string, Look>,
  places: Pick<Atlas, 'markers' | 'lines'>,
  focus: Bounds = boundsOfGrid(stack.grid),
): Atlas {
  const bounds = boundsOfGrid(stack.grid);
  const surveyed = coarsened(gridAlong(stack.grid, focus), SURVEYED_PIXELS);
  const contoured = coarsened(surveyed, CONTOURED_PIXELS);
  const surveyOf = (key: string): LayerSurvey => new LayerSurvey().see(stack.read(key, surveyed));
  const first = stack.read(Object.keys(looks)[0], surveyed);
  const heights = (grid: Grid): Float64Array => smoothHeights(stack, grid);
  return {
    ...places,
    bounds,
    focus,
    coverage: first.reduce((count, value) => count + Number(!Number.isNaN(value)), 0) / first.length,
    detail: stack.grid.dx / 4,
    layers: Object.entries(looks).map(([key, look]) => surveyOf(look.scaleOf ?? key).layer(key, 'maps', look)),
    groundLayer: surveyOf('bed').layer('bed', 'ground'),
    isochrones: ARRIVAL_KEY in looks ? isochronesOf(stack.read(ARRIVAL_KEY, contoured), contoured) : [],
    read: (grid) => (key) => stack.read(key, grid),
    heights,
    shade: forLatestGrid((grid) => shadeHeights(heights(grid), grid, stack.grid.dx)),
  };
}
