// Lays the water of a frame, or of the maps, over the ground. All that reads a value at a place goes through here.
import { cellsOnGrid, type Grid, valuesAt } from '../figures/grid.ts';
import { centroid, type Triangles } from '../figures/triangles.ts';
import { hazardClass } from '../output/hazard.ts';
import { type Cells, depthAt, productAt } from '../output/laying.ts';
import type { MapName } from '../output/layout.ts';
import { Probe } from '../output/probe.ts';
import type { Ground } from './ground.ts';
import type { ResultFrame, ResultMaps, Results } from './types.ts';

export type FrameQuantity = 'depth' | 'level' | 'speed' | 'u' | 'v' | 'bed';

/** Places at which to read: a grid's pixels, or x, y pairs with the cell that holds each (-1 for none). */
export type Spots = Grid | { positions: ArrayLike<number>; cells: Int32Array };

/** Gives a quantity at each spot. All but `bed` are NaN where it is dry. `margin` is the depth less the least depth. */
export type Readings<Name extends string> = (name: Name | 'margin') => Float64Array;

export interface Water<Name extends string> {
  mesh: Triangles;
  /** Water no deeper than this counts as dry. */
  minDepth: number;
  /** Each cell's mean depth. */
  cellDepth: ArrayLike<number>;
  /** Whether values vary within cells. They do not on flat ground, nor in results that hold no ground. */
  isLaid: boolean;
  at: (spots: Spots) => Readings<Name>;
}

/** The least depth for a run without maps, in metres. */
const FILM_DEPTH = 0.001;

interface Laid {
  /** The cell at each wet spot, else -1. */
  wetCells: Int32Array;
  read: Readings<'depth' | 'level' | 'bed'>;
}

function coordinate(spots: Spots, spot: number, axis: 0 | 1): number {
  if ('positions' in spots) return spots.positions[2 * spot + axis];
  if (axis === 0) return spots.left + ((spot % spots.width) + 0.5) * spots.dx;
  return spots.top - (Math.floor(spot / spots.width) + 0.5) * spots.dy;
}

function lay(water: Cells, ground: Ground | undefined, spots: Spots, minDepth: number): Laid {
  const cells = 'cells' in spots ? spots.cells : cellsOnGrid(water, spots);
  const groundAt = !ground
    ? (spot: number): number => water.bed[cells[spot]]
    : 'cells' in spots
      ? (spot: number): number => ground.at(coordinate(spots, spot, 0), coordinate(spots, spot, 1))
      : ground.onGrid(spots);
  const wetCells = new Int32Array(cells.length).fill(-1);
  const blank = (): Float64Array => new Float64Array(cells.length).fill(NaN);
  const [depth, level, margin] = [blank(), blank(), blank()];
  for (let spot = 0; spot < cells.length; spot++) {
    const cell = cells[spot];
    if (cell < 0 || water.depth[cell] === 0 || Number.isNaN(water.level[cell])) continue;
    const height = groundAt(spot);
    const here = ground
      ? depthAt(water, cell, coordinate(spots, spot, 0), coordinate(spots, spot, 1), height)
      : water.depth[cell];
    margin[spot] = here - minDepth;
    if (!(here > minDepth)) continue;
    wetCells[spot] = cell;
    depth[spot] = here;
    level[spot] = ground ? height + here : water.level[cell];
  }
  const bed = (): Float64Array => new Float64Array(cells.length).map((_, at) => (cells[at] < 0 ? NaN : groundAt(at)));
  return { wetCells, read: (name) => (name === 'bed' ? bed() : { depth, level, margin }[name]) };
}

/** A resumed run of format 1 has ground, but its first frames say nothing of how their water lies on it. */
async function groundUnder(results: Results, { surface }: Pick<Cells, 'surface'>): Promise<Ground | undefined> {
  const ground = await results.ground();
  return !surface && (ground?.isFlat || results.formatVersion === 1) ? undefined : ground;
}

export async function frameWater(
  results: Results,
  frame: ResultFrame,
  minDepth: number = results.wetDepth ?? FILM_DEPTH,
): Promise<Water<FrameQuantity>> {
  const ground = await groundUnder(results, frame);
  const at = (spots: Spots): Readings<FrameQuantity> => {
    const { wetCells, read } = lay(frame, ground, spots, minDepth);
    return (name) => {
      if (name !== 'speed' && name !== 'u' && name !== 'v') return read(name);
      const values = new Float64Array(wetCells.length).fill(NaN);
      for (let spot = 0; spot < values.length; spot++) {
        if (wetCells[spot] < 0) continue;
        const u = frame.velocity[3 * wetCells[spot]];
        const v = frame.velocity[3 * wetCells[spot] + 1];
        values[spot] = name === 'u' ? u : name === 'v' ? v : Math.sqrt(u * u + v * v);
      }
      return values;
    };
  };
  return { mesh: frame, minDepth, cellDepth: frame.depth, isLaid: ground !== undefined, at };
}

/** The maps hold nothing shallower than the run's `wetDepth`, so a smaller `leastDepth` is raised to it. */
export async function mapWater(results: Results, maps: ResultMaps, leastDepth: number = 0): Promise<Water<MapName>> {
  const minDepth = Math.max(leastDepth, results.wetDepth ?? 0);
  const ground = await groundUnder(results, maps);
  const { points, triangles, bed, surface, maxDepth, maxLevel, maxSpeed, maxHazard } = maps;
  const cells = { points, triangles, bed, surface, depth: maxDepth, level: maxLevel };
  const at = (spots: Spots): Readings<MapName> => {
    const { wetCells, read } = lay(cells, ground, spots, minDepth);
    const depth = read('depth');
    const eachWet = (value: (cell: number, depth: number) => number): Float64Array =>
      depth.map((here, spot) => (wetCells[spot] < 0 ? NaN : value(wetCells[spot], here)));
    const product = (cell: number, here: number): number => (ground ? productAt(maps, cell, here) : maxHazard[cell]);
    return (name) => {
      if (name === 'bed' || name === 'margin') return read(name);
      if (name === 'maxDepth') return depth;
      if (name === 'maxLevel') return read('level');
      if (name === 'maxHazard') return eachWet(product);
      if (name === 'hazardClass')
        return eachWet((cell, here) => hazardClass(here, maxSpeed[cell], product(cell, here)));
      return valuesAt(wetCells, maps[name] ?? []);
    };
  };
  return { mesh: maps, minDepth, cellDepth: maxDepth, isLaid: ground !== undefined, at };
}

/** Reads the maps as a run does for its own places. */
export async function mapProbe(results: Results, maps: ResultMaps, wetDepth: number): Promise<Probe> {
  return new Probe(maps, wetDepth, (await groundUnder(results, maps))?.at);
}

/** The centres of a mesh's own cells. */
export function centresOf(mesh: Triangles): { positions: Float64Array; cells: Int32Array } {
  const cells = new Int32Array(mesh.triangles.length / 3).map((_, cell) => cell);
  return { positions: new Float64Array(2 * cells.length).map((_, i) => centroid(mesh, i >> 1, i & 1 ? 1 : 0)), cells };
}
