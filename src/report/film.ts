// The frames of the report's viewer.
import { max, range } from 'd3-array';
import type { Grid } from '../figures/grid.ts';
import type { Results } from '../results/index.ts';
import { centresOf, type FrameQuantity, frameWater } from '../results/water.ts';
import { gridWith } from './atlas.ts';
import type { Flood } from './flood.ts';
import { LayerSurvey } from './layers.ts';
import { PARTS, SheetBook, type SheetMaker } from './sheets.ts';
import { type Allowance, floodGrid, packAtlas, packTerrain } from './viewer-data.ts';
import type { FrameSheet, ViewerData } from './viewer/data.ts';

/** Wet pixels of a frame, at the full allowance. */
const PIXELS_PER_BYTE = { finest: 0.025, coarsest: 0.008 };
/** Frames lose detail until this many fit. Exact values are worth more than a smooth film. */
const WANTED_FRAMES = { fine: 25, coarse: 50 };
/** These bound the time that writing takes. */
const [MOST_FRAMES, MOST_CELLS_READ, LEAST_FRAMES] = [500, 3e8, 12];
const MOST_FRAME_PIXELS = 1.5e6;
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

type Film = Pick<ViewerData, 'frames' | 'layers' | 'overlays'>;

interface Packing {
  /** For water that varies within cells, or whose mesh is sampled. */
  waterGrid: Grid;
  /** Absent to keep the triangles. */
  meshGrid?: Grid;
  parts: number;
  wanted: number;
  bytes: number;
}

/** Packs frames while they fit. Gives up, with the share that would fit, if that is less than `wanted` frames. */
async function packFrames(
  book: SheetBook,
  results: Results,
  { shownDepth }: Flood,
  { waterGrid, meshGrid, parts, wanted, bytes }: Packing,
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
    if (latest?.mesh !== mesh) latest = { mesh, makeSheet: book.onMesh(frame, meshGrid) };
    const water = await frameWater(results, frame, shownDepth);
    const isOnCells = !water.isLaid && !meshGrid;
    const read = water.at(isOnCells ? centresOf(frame) : waterGrid);
    const fields = Object.fromEntries(FRAME_LAYERS.map((key: FrameQuantity) => [key, read(key)]));
    for (const key of FRAME_LAYERS) surveys[key].see(fields[key], isOnCells ? frame : undefined);
    for (const key of OVERLAYS) surveys[key].see(frame[key], frame);
    frames.push({
      time,
      cells,
      ...(isOnCells ? latest.makeSheet(fields) : book.onPixels(waterGrid, FRAME_LAYERS, (key) => fields[key], parts)),
      mesh: latest.makeSheet({ refinement: frame.refinement, partition: frame.partition }),
    });
    costs.push(book.bytes - before);
    cellsRead += cells + (isOnCells ? 0 : waterGrid.width * waterGrid.height);

    if (book.bytes > bytes && wanted > 0) return 0.5;
    const isFull = book.bytes + 1.5 * Math.max(...costs.slice(-TRIAL_FRAMES)) > bytes;
    if (frames.length < wanted && (frames.length === TRIAL_FRAMES || isFull)) {
      const fitting = frames.length + (bytes - book.bytes) / costs[costs.length - 1];
      if (fitting < wanted || isFull) return Math.min(0.9, Math.max(fitting, 1) / wanted);
    }
    if (isFull || (cellsRead > MOST_CELLS_READ && frames.length >= LEAST_FRAMES)) break;
  }
  const layersOf = (some: readonly string[]): Film['layers'] => some.map((key) => surveys[key].layer(key, 'frames'));
  return {
    frames: frames.sort((a, b) => a.time - b.time),
    layers: layersOf(FRAME_LAYERS),
    overlays: layersOf(OVERLAYS),
  };
}

export async function packViewer(results: Results, flood: Flood, allowance: Allowance): Promise<ViewerData> {
  const terrain = packTerrain(flood, allowance);
  const mostCells = max(results.frames, ({ cells }) => cells) ?? 0;
  const readable = Math.min(results.frames.length, Math.max(LEAST_FRAMES, Math.floor(MOST_CELLS_READ / mostCells)));
  const [finest, coarsest] = [PIXELS_PER_BYTE.finest, PIXELS_PER_BYTE.coarsest].map((n) => n * allowance.bytes);
  const bytes = allowance.bytes - JSON.stringify([terrain, flood.isochrones]).length;

  for (let pixels = finest, isFine = mostCells <= allowance.mostTriangles; ; isFine = false) {
    const book = new SheetBook(flood.bounds);
    const still = packAtlas(flood, book, terrain, allowance);
    const wanted = isFine ? WANTED_FRAMES.fine : pixels > coarsest ? WANTED_FRAMES.coarse : 0;
    const film = await packFrames(book, results, flood, {
      waterGrid: floodGrid(flood, pixels, MOST_FRAME_PIXELS),
      meshGrid: isFine || mostCells <= allowance.mostTriangles / 8 ? undefined : gridWith(flood.bounds, pixels),
      parts: isFine ? PARTS.fine : PARTS.coarse,
      wanted: Math.min(wanted, readable),
      bytes,
    });
    if (typeof film === 'number') {
      if (!isFine) pixels = Math.max(coarsest, 0.8 * film * pixels);
      continue;
    }
    // A finished flood is best told by its middle; of any other run, people want the latest state.
    const firstShown = results.summary.status === 'finished' ? film.frames.length >> 1 : film.frames.length - 1;
    return { ...still, ...book.contents(), ...film, layers: [...film.layers, ...still.layers], firstShown };
  }
}
