import { coarsened, defaultGrid, finestMesh, smallCellArea } from '../export/pixels.ts';
import { centreFinder } from '../export/transfer.ts';
import { cellShading } from '../figures/cell-relief.ts';
import { cellsOnGrid, forLatestGrid, type Grid, gridAlong, valuesAt } from '../figures/grid.ts';
import { finiteRange, roundDown } from '../figures/numbers.ts';
import { shadeHeights } from '../figures/relief.ts';
import { areaWhere, type Bounds, boundsOf, boundsWhere, unite } from '../figures/triangles.ts';
import { focusOn } from '../figures/view.ts';
import { MAP_NAMES, type MapName } from '../output/layout.ts';
import type { ResultMaps, Results } from '../results/index.ts';
import { centresOf, frameWater, mapWater } from '../results/water.ts';
import { areaOf, type Atlas, CONTOURED_PIXELS, gridWith, SURVEYED_PIXELS } from './atlas.ts';
import { isochronesOf } from './isochrones.ts';
import { LayerSurvey } from './layers.ts';

/** What the viewer and the figures of a run both draw from. */
export interface Flood extends Atlas {
  /** Water no deeper than this is not drawn in frames. */
  shownDepth: number;
  /** These two are absent without maps. The area leaves out ground that was wet at the start. */
  floodedArea?: number;
  greatestDepth?: number;
}

/** To a small cell, or to a pixel of the terrain. */
const PIXELS_ACROSS = 4;

const someFrames = ({ frames }: Results): number[] => [...new Set([0, frames.length >> 1, frames.length - 1])];

/** The run's `wetDepth`, unless the flood is so shallow that this would hide much of it. */
async function shownDepthOf(results: Results): Promise<number> {
  const depths = await Promise.all(someFrames(results).map((index) => results.field(index, 'depth')));
  const deepest = finiteRange(depths)?.[1] ?? 0;
  return Math.min(results.wetDepth ?? 0.01, deepest > 0 ? roundDown(deepest / 200) : Infinity);
}

/** The maps of a run that goes on may lag behind its frames. */
async function wetBounds(results: Results, maps: ResultMaps, shownDepth: number): Promise<Bounds> {
  let bounds = boundsWhere(maps, (cell) => !Number.isNaN(maps.maxLevel[cell]));
  for (const index of someFrames(results)) {
    const depth = await results.field(index, 'depth');
    bounds = unite(
      bounds,
      boundsWhere(await results.mesh(index), (cell) => depth[cell] > shownDepth),
    );
  }
  return bounds;
}

type MapParts = Pick<Flood, 'layers' | 'read' | 'cells' | 'coverage' | 'isochrones' | 'floodedArea' | 'greatestDepth'>;

async function mapParts(results: Results, maps: ResultMaps, focus: Bounds, grid: Grid): Promise<MapParts> {
  const water = await mapWater(results, maps);
  const names = MAP_NAMES.filter((name) => name !== 'bed' && maps[name]);
  const surveyed = water.at(grid);
  const survey = (name: MapName): LayerSurvey =>
    water.isLaid ? new LayerSurvey().see(surveyed(name)) : new LayerSurvey().see(maps[name]!, maps);
  const atStart = await frameWater(results, await results.frame(0));
  const newlyWet =
    (depths: ArrayLike<number>, before: Float64Array) =>
    (at: number): boolean =>
      depths[at] > 0 && !(before[at] > 0);
  const floodedPixels = (): number => {
    const isNew = newlyWet(surveyed('maxDepth'), atStart.at(grid)('depth'));
    return surveyed('maxDepth').reduce((count, _, pixel) => count + Number(isNew(pixel)), 0);
  };
  const floodedCells = (): number => {
    const centres = { positions: centresOf(maps).positions, cells: centreFinder(maps)(atStart.mesh) };
    return areaWhere(maps, newlyWet(maps.maxDepth, atStart.at(centres)('depth')));
  };
  const contoured = gridWith(focus, CONTOURED_PIXELS);
  return {
    layers: names.map((name) => survey(name).layer(name, 'maps')),
    read: forLatestGrid(water.at) as Flood['read'],
    cells: water.isLaid ? undefined : { mesh: maps, fields: Object.fromEntries(names.map((key) => [key, maps[key]!])) },
    coverage: areaWhere(maps, (cell) => !Number.isNaN(maps.maxLevel[cell])) / areaOf(focus),
    isochrones: isochronesOf(water.at(contoured)('arrivalTime'), contoured),
    floodedArea: water.isLaid ? floodedPixels() * grid.dx * grid.dy : floodedCells(),
    greatestDepth: finiteRange([water.isLaid ? surveyed('maxDepth') : maps.maxDepth])?.[1],
  };
}

export async function readFlood(results: Results, places: Pick<Flood, 'markers' | 'lines'>): Promise<Flood> {
  const [maps, ground, shownDepth] = [await results.maps(), await results.ground(), await shownDepthOf(results)];
  const mesh = await finestMesh(results, maps);
  const bounds = boundsOf(mesh.points);
  const focus = maps ? focusOn(await wetBounds(results, maps, shownDepth), bounds) : bounds;
  const heights = (grid: Grid): Float64Array => {
    const cells = cellsOnGrid(mesh, grid);
    const heightAt = ground?.onGrid(grid);
    if (!heightAt) return valuesAt(cells, mesh.bed);
    return new Float64Array(cells.length).map((_, pixel) => (cells[pixel] < 0 ? NaN : heightAt(pixel)));
  };
  const surveyed = coarsened(gridAlong(await defaultGrid(results, mesh), focus), SURVEYED_PIXELS);
  const unmapped: MapParts = {
    layers: [],
    read: () => () => new Float64Array(0),
    coverage: areaWhere(mesh, () => true) / areaOf(bounds),
    isochrones: [],
  };
  return {
    ...places,
    bounds,
    focus,
    shownDepth,
    detail: Math.min(Math.sqrt(smallCellArea(mesh)), ground?.grid?.dx ?? Infinity) / PIXELS_ACROSS,
    heights,
    shade: forLatestGrid(
      ground ? (grid) => shadeHeights(heights(grid), grid, ground.grid?.dx) : cellShading(mesh, mesh.bed),
    ),
    groundLayer: new LayerSurvey().see(heights(gridWith(bounds, CONTOURED_PIXELS))).layer('bed', 'ground'),
    ...(maps ? await mapParts(results, maps, focus, surveyed) : unmapped),
  };
}
