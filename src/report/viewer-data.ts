import type { Grid } from '../figures/grid.ts';
import { encodePng } from '../figures/png.ts';
import type { Bounds } from '../figures/triangles.ts';
import { areaOf, type Atlas, gridWith } from './atlas.ts';
import { PARTS, SheetBook } from './sheets.ts';
import type { ViewerData } from './viewer/data.ts';

/** What the page may hold. Meshes beyond `mostTriangles` are too slow to draw, and are sampled on pixels. */
export interface Allowance {
  bytes: number;
  mostTriangles: number;
}

/** Pixels with values, at the full allowance. Their shares of the bytes are bounded even if every value is noise. */
const PIXELS_PER_BYTE = { terrain: 0.06, surroundings: 0.02, ground: 0.02, maps: 0.02 };
/** A browser holds the whole grid, however little of it has values. */
const MOST_GRID_PIXELS = 3e6;

/** A grid over the flood on which about so many pixels have values. */
export function floodGrid({ focus, coverage, detail }: Atlas, pixels: number, most: number = MOST_GRID_PIXELS): Grid {
  return gridWith(focus, Math.min(most, pixels / coverage), detail);
}

/** The shaded ground: all of it, then the part that the page opens on, more finely. */
export function packTerrain({ bounds, focus, detail, shade }: Atlas, { bytes }: Allowance): ViewerData['terrain'] {
  const picture = (window: Bounds, pixels: number): ViewerData['terrain'][number] => {
    const grid = gridWith(window, pixels, detail);
    const png = encodePng({ ...grid, pixels: shade(grid) });
    return { bounds: window, image: `data:image/png;base64,${png.toString('base64')}` };
  };
  const { terrain, surroundings } = PIXELS_PER_BYTE;
  if (areaOf(focus) > 0.6 * areaOf(bounds)) return [picture(bounds, (terrain + surroundings) * bytes)];
  return [picture(bounds, surroundings * bytes), picture(focus, terrain * bytes)];
}

/** All of the page's data but for the frames, which can then be added to the book. */
export function packAtlas(
  atlas: Atlas,
  book: SheetBook,
  terrain: ViewerData['terrain'],
  { bytes, mostTriangles }: Allowance,
): Omit<ViewerData, 'pool' | 'surfaces' | 'fields'> {
  const { bounds, focus, markers, lines, isochrones, layers, cells } = atlas;
  const groundGrid = gridWith(bounds, PIXELS_PER_BYTE.ground * bytes, atlas.detail);
  const heights = atlas.heights(groundGrid);
  const ground = book.onPixels(groundGrid, ['bed'], () => heights, PARTS.fine);
  const onPixels = (): ViewerData['maps'] => {
    const grid = floodGrid(atlas, PIXELS_PER_BYTE.maps * bytes);
    const keys = layers.map(({ key }) => key);
    return keys.length > 0 ? book.onPixels(grid, keys, atlas.read(grid), PARTS.fine) : undefined;
  };
  const fits = cells && cells.mesh.triangles.length / 3 <= mostTriangles;
  const maps = fits ? book.onMesh(cells.mesh)(cells.fields) : onPixels();
  const places = { markers, lines, isochrones };
  const film = { frames: [], firstShown: 0, overlays: [] };
  return { bounds, focus, terrain, ground, maps, layers: [...layers, atlas.groundLayer], ...places, ...film };
}

/** The data of a page that has maps and no frames. */
export function packStill(atlas: Atlas, allowance: Allowance): ViewerData {
  const book = new SheetBook(atlas.bounds);
  return { ...packAtlas(atlas, book, packTerrain(atlas, allowance), allowance), ...book.contents() };
}
