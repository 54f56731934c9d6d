import { greatestIndex, quantile, tickStep } from 'd3-array';
import { type Grid, gridAlong } from '../figures/grid.ts';
import { type Bounds, boundsOf, signedArea, type Triangles } from '../figures/triangles.ts';
import type { ResultMaps, Results, TriangleMesh } from '../results/index.ts';
import { InputError } from '../support/errors.ts';

/** The most pixels that a round default size aims at. Rounding the size can give 2.5 times as many. */
const DEFAULT_PIXELS = 25e6;
/** The terrain's own pixels are worth more than that. */
const MOST_TERRAIN_PIXELS = 125e6;
const MOST_PIXELS = 4e9;
const MOST_COLUMNS = 1e7;

function largestFrame({ frames }: Results): number {
  return greatestIndex(frames, ({ cells }) => cells) ?? 0;
}

/** The maps' mesh has each place as fine as it ever was, unless `maps.level` held it back. */
export async function finestMesh(
  results: Results,
  maps: ResultMaps | undefined,
): Promise<TriangleMesh & { bed: Float32Array | Float64Array }> {
  const largest = largestFrame(results);
  return maps && maps.bed.length >= results.frames[largest].cells ? maps : results.frame(largest);
}

/** The area that a tenth of the cells lie under. */
export function smallCellArea(mesh: Triangles): number {
  const cells = mesh.triangles.length / 3;
  const sample = Math.min(cells, 10_000);
  const areas = Array.from({ length: sample }, (_, i) => Math.abs(signedArea(mesh, Math.floor((i * cells) / sample))));
  return quantile(areas, 0.1) ?? 0;
}

/** Pixel sides lie on multiples of the cell size, so the rasters of different runs line up. */
export function roundGrid(bounds: Bounds, size: number): Grid {
  const grid = gridAlong({ left: 0, top: 0, dx: size, dy: size }, bounds);
  const { width, height } = grid;
  if (width * height <= MOST_PIXELS && width <= MOST_COLUMNS) return grid;
  throw new InputError(`A cell size of ${size} m needs ${width} by ${height} pixels. Choose a larger --cell-size.`);
}

/** Joins whole pixels in squares until about so many are left. */
export function coarsened(grid: Grid, mostPixels: number): Grid {
  const factor = Math.ceil(Math.sqrt((grid.width * grid.height) / mostPixels));
  const [width, height] = [grid.width, grid.height].map((count) => Math.ceil(count / factor));
  return { ...grid, dx: factor * grid.dx, dy: factor * grid.dy, width, height };
}

/** The terrain raster's own pixels, unless the solver's cells are finer; else a round size near the small cells'. */
export async function defaultGrid(results: Results, finest: Triangles): Promise<Grid> {
  const bounds = boundsOf(finest.points);
  const terrain = (await results.ground())?.grid;
  // Two triangles make a square.
  if (terrain && terrain.dx * terrain.dy < 2.01 * smallCellArea(await results.mesh(largestFrame(results)))) {
    return coarsened(gridAlong(terrain, bounds), MOST_TERRAIN_PIXELS);
  }
  const boxArea = (bounds.right - bounds.left) * (bounds.top - bounds.bottom);
  return roundGrid(bounds, tickStep(0, Math.sqrt(Math.max(smallCellArea(finest), boxArea / DEFAULT_PIXELS)), 1));
}
