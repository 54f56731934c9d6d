import { finestMesh } from '../export/frames.ts';
import { boundsOf, signedArea, type Triangles } from '../figures/triangles.ts';
import { MAP_NAMES, type MapName } from '../output/layout.ts';
import type { ResultMaps, Results } from '../results/index.ts';
import { finiteRange, roundDown } from '../figures/numbers.ts';
import { LayerSurvey } from './layers.ts';
import type { Domain } from './sheets.ts';
import type { Layer, ViewerData } from './viewer/data.ts';

export const FLOOD_MAPS: MapName[] = MAP_NAMES.filter((name) => name !== 'bed');

/** What the viewer and the figures both draw from. */
export interface Flood extends Domain, Pick<ViewerData, 'markers' | 'lines'> {
  terrain: { mesh: Triangles; bed: ArrayLike<number> };
  maps?: ResultMaps;
  mapLayers: Layer[];
  groundLayer: Layer;
  /** Water no deeper than this is not drawn in frames. */
  shownDepth: number;
}

export function areaWhere(mesh: Triangles, isCounted: (cell: number) => boolean): number {
  let area = 0;
  for (let cell = 0; 3 * cell < mesh.triangles.length; cell++) if (isCounted(cell)) area += signedArea(mesh, cell);
  return area;
}

/** The run's `wetDepth`, unless the flood is so shallow that this would hide much of it. */
async function shownDepthOf(results: Results): Promise<number> {
  const some = [0, results.frames.length >> 1, -1];
  const deepest = finiteRange(await Promise.all(some.map((index) => results.field(index, 'depth'))))?.[1] ?? 0;
  return Math.min(results.wetDepth ?? 0.01, deepest > 0 ? roundDown(deepest / 200) : Infinity);
}

export async function readFlood(results: Results, places: Pick<Flood, 'markers' | 'lines'>): Promise<Flood> {
  const maps = await results.maps();
  const mesh = await finestMesh(results, maps);
  const bounds = boundsOf(mesh.points);
  return {
    ...places,
    bounds,
    coverage: areaWhere(mesh, () => true) / ((bounds.right - bounds.left) * (bounds.top - bounds.bottom)),
    terrain: { mesh, bed: mesh.bed },
    maps,
    mapLayers: maps ? FLOOD_MAPS.map((name) => new LayerSurvey().see(maps, maps[name]).layer(name, 'maps')) : [],
    groundLayer: new LayerSurvey().see(mesh, mesh.bed).layer('bed', 'ground'),
    shownDepth: await shownDepthOf(results),
  };
}
