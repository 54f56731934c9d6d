import { max, range } from 'd3-array';
import type { Grid } from '../figures/grid.ts';
import type { Triangles } from '../figures/triangles.ts';
import { frameValues } from '../export/quantities.ts';
import type { Results } from '../results/index.ts';
import { encodePng } from '../figures/png.ts';
import { paintTerrain } from '../figures/terrain.ts';
import { type Flood, FLOOD_MAPS } from './flood.ts';
import { type LayerKey, LayerSurvey } from './layers.ts';
import { gridWith, SheetBook, type SheetMaker } from './sheets.ts';
import type { FrameSheet, ViewerData } from './viewer/data.ts';

/** What the page may hold. Meshes beyond `mostTriangles` are too slow to draw, and are sampled on pixels. */
export interface Allowance {
  bytes: number;
  mostTriangles: number;
}

/** Pixels on the mesh, at the full allowance. Their shares of the bytes are bounded even if every value is noise. */
const PIXELS_PER_BYTE = { terrain: 0.05, maps: 0.025, frames: 0.025, coarsestFrames: 0.008 };
/** More would show no more of the ground. */
const TERRAIN_PIXELS_PER_CELL = 200;
/** Frames lose detail until this many fit. Real triangles are worth more than a smooth film. */
const WANTED_FRAMES = { onTriangles: 25, onPixels: 50 };
/** These bound the time that writing takes. */
const [MOST_FRAMES, MOST_CELLS_READ, LEAST_FRAMES] = [500, 3e8, 12];
/** The cost of a way of packing is judged after this many frames. */
const TRIAL_FRAMES = 5;

const FRAME_LAYERS = ['depth', 'level', 'speed'] as const;
const OVERLAYS = ['refinement', 'partition'] as const;

/** The first and last frame, then ever finer subdivisions: wherever the list is cut, it covers the whole run. */
export function framesByPriority(count: number): number[] {
  const order = new Set([0, count - 1]);
  for (let stride = 2 ** Math.ceil(Math.log2(count)); stride >= 1; stride /= 2) {
    // Golden-ratio order spreads a subdivision that is cut short.
    const spread = (index: number): number => ((index / stride) * 0.618034) % 1;
    for (const index of range(0, count, stride).sort((a, b) => spread(a) - spread(b))) order.add(index);
  }
  return [...order];
}

function packMapsAndGround(book: SheetBook, flood: Flood, allowance: Allowance): Pick<ViewerData, 'maps' | 'ground'> {
  const { maps, terrain } = flood;
  const on = (mesh: Triangles): SheetMaker => {
    const fits = mesh.triangles.length / 3 <= allowance.mostTriangles;
    return book.on(mesh, fits ? undefined : gridWith(flood, PIXELS_PER_BYTE.maps * allowance.bytes));
  };
  const onTerrain = on(terrain.mesh);
  const onMaps = !maps || maps === terrain.mesh ? onTerrain : on(maps);
  return {
    ground: onTerrain({ bed: terrain.bed }),
    maps: maps && onMaps(Object.fromEntries(FLOOD_MAPS.map((name) => [name, maps[name]]))),
  };
}

type Film = Pick<ViewerData, 'frames' | 'layers' | 'overlays'>;

/** Packs frames while they fit. Gives up, with the share that would fit, if that is less than `wanted` frames. */
async function packFrames(
  book: SheetBook,
  results: Results,
  { shownDepth }: Flood,
  { grid, wanted, bytes }: { grid?: Grid; wanted: number; bytes: number },
): Promise<Film | number> {
  const keys = [...FRAME_LAYERS, ...OVERLAYS];
  const surveys = Object.fromEntries(keys.map((key) => [key, new LayerSurvey()]));
  const frames: FrameSheet[] = [];
  const costs: number[] = [];
  let latest: { mesh: number; makeSheet: SheetMaker } | undefined;
  let cellsRead = 0;
  for (const index of framesByPriority(results.frames.length).slice(0, MOST_FRAMES)) {
    const { time, cells, mesh } = results.frames[index];
    const before = book.bytes;
    const frame = await results.frame(index);
    const fields = {
      ...Object.fromEntries(FRAME_LAYERS.map((key) => [key, frameValues(frame, key, shownDepth)])),
      refinement: frame.refinement,
      partition: frame.partition,
    };
    for (const [key, values] of Object.entries(fields)) surveys[key].see(frame, values);
    if (latest?.mesh !== mesh) latest = { mesh, makeSheet: book.on(frame, grid, true) };
    frames.push({ time, cells, ...latest.makeSheet(fields) });
    costs.push(book.bytes - before);
    cellsRead += cells;

    if (book.bytes > bytes && wanted > 0) return 0.5;
    const isFull = book.bytes + 1.5 * Math.max(...costs.slice(-TRIAL_FRAMES)) > bytes;
    if (frames.length < wanted && (frames.length === TRIAL_FRAMES || isFull)) {
      const fitting = frames.length + (bytes - book.bytes) / costs[costs.length - 1];
      if (fitting < wanted || isFull) return Math.min(0.9, Math.max(fitting, 1) / wanted);
    }
    if (isFull || (cellsRead > MOST_CELLS_READ && frames.length >= LEAST_FRAMES)) break;
  }
  const layersOf = (some: readonly LayerKey[]): Film['layers'] => some.map((key) => surveys[key].layer(key, 'frames'));
  return {
    frames: frames.sort((a, b) => a.time - b.time),
    layers: layersOf(FRAME_LAYERS),
    overlays: layersOf(OVERLAYS),
  };
}

export async function packViewer(results: Results, flood: Flood, allowance: Allowance): Promise<ViewerData> {
  const { bounds, markers, lines } = flood;
  const worthwhile = TERRAIN_PIXELS_PER_CELL * Math.max(1000, flood.terrain.bed.length);
  const terrainGrid = gridWith(flood, Math.min(worthwhile, PIXELS_PER_BYTE.terrain * allowance.bytes));
  const shading = paintTerrain(flood.terrain.mesh, flood.terrain.bed, terrainGrid);
  const terrain = `data:image/png;base64,${encodePng({ ...terrainGrid, pixels: shading }).toString('base64')}`;
  const mostCells = max(results.frames, ({ cells }) => cells) ?? 0;
  const readable = Math.min(results.frames.length, Math.max(LEAST_FRAMES, Math.floor(MOST_CELLS_READ / mostCells)));
  const [finest, coarsest] = [PIXELS_PER_BYTE.frames, PIXELS_PER_BYTE.coarsestFrames].map((n) => n * allowance.bytes);

  for (let pixels = mostCells <= allowance.mostTriangles ? undefined : finest; ;) {
    const book = new SheetBook(bounds);
    const mapsAndGround = packMapsAndGround(book, flood, allowance);
    const wanted = pixels === undefined ? WANTED_FRAMES.onTriangles : pixels > coarsest ? WANTED_FRAMES.onPixels : 0;
    const film = await packFrames(book, results, flood, {
      grid: pixels === undefined ? undefined : gridWith(flood, pixels),
      wanted: Math.min(wanted, readable),
      bytes: allowance.bytes - terrain.length,
    });
    if (typeof film === 'number') {
      pixels = pixels === undefined ? finest : Math.max(coarsest, 0.8 * film * pixels);
      continue;
    }
    const layers = [...film.layers, ...flood.mapLayers, flood.groundLayer];
    // A finished flood is best told by its middle; of any other run, people want the latest state.
    const firstShown = results.summary.status === 'finished' ? film.frames.length >> 1 : film.frames.length - 1;
    return { ...book.contents(), ...mapsAndGround, ...film, layers, firstShown, terrain, bounds, markers, lines };
  }
}
