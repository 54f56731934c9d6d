// How finely the ground under each base triangle is sampled.
import { type Box, emptyBox, include, squaredDistance } from '../mesh/geometry.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { Field, Layer } from '../model/field.ts';
import type { AdaptSettings, Model } from '../model/model.ts';
import { forEachEdgeIn } from '../model/polygon-index.ts';
import { cellSize, rasterExtent } from '../model/raster.ts';
import { sharedArray } from '../support/shared.ts';
import { levelsWithin } from './lattice.ts';
import type { FormulaDetail } from './formula-detail.ts';

/** A coarse cell's table is made from all the fine triangles in it, which these keep affordable. */
const DEEPEST = 8;
const DEEPEST_ASKED = 10;
const MOST_FINE_TRIANGLES = 2 ** 29;
const MOST_FOR_REFINEMENT = 2 ** 25;
/** A raster of up to this many pixels is sampled twice along each, which follows the curves between their centres. */
const SMALL_RASTER = 2 ** 20;
/** A polygon's edge is placed to an eighth of a cell, or better if it is narrow. */
const POLYGON_DEPTHS = [3, 6];
const KINK_DEPTH = 3;

type Settings = Pick<AdaptSettings, 'levels' | 'terrainLevels' | 'shorelineSplit'>;

/** Those whose detail has a size of its own: rasters and polygons. */
export function surveyedLayers(field: Field): Layer[] {
  return field.kind === 'layers' ? field.layers.filter(({ cover, amount }) => cover || amount.kind === 'raster') : [];
}

/** Whether any cell can be more than a plane with straight sides. */
export function hasDetail({ field, depths, seesCrests }: NonNullable<Model['terrain']>): boolean {
  return (seesCrests && surveyedLayers(field).length > 0) || depths.some((depth) => depth > 0);
}

export function hasFlatBed({ terrain, bed }: Pick<Model, 'terrain' | 'bed'>): boolean {
  return !terrain && bed.every((height) => height === bed[0]);
}

function isComputed({ amount }: Layer): boolean {
  return (
    amount.kind === 'module' || (amount.kind === 'formula' && !['number', 'variable'].includes(amount.formula.kind))
  );
}

function halvings(length: number, spacing: number): number {
  return Math.max(0, Math.ceil(Math.log2(length / spacing) - 0.05));
}

/** What one layer asks for, of a triangle with legs of this length in this box. */
function needOf({ cover, amount }: Layer): (box: Box, leg: number) => number {
  const raster = amount.kind === 'raster' ? amount.raster : undefined;
  const [left, bottom, right, top] = raster ? rasterExtent(raster) : [0, 0, 0, 0];
  const spacing = raster ? cellSize(raster) / (raster.values.length <= SMALL_RASTER ? 2 : 1) : Infinity;
  return (box, leg) => {
    const isOnRaster = box.maxX > left && box.minX < right && box.maxY > bottom && box.minY < top;
    const forPixels = raster && isOnRaster ? halvings(leg, spacing) : 0;
    if (cover?.kind !== 'polygons') return forPixels;
    let narrowest = Infinity;
    forEachEdgeIn(cover.index, box, (_, polygon) => (narrowest = Math.min(narrowest, cover.index.widths[polygon])));
    if (narrowest === Infinity) return forPixels;
    const [least, most] = POLYGON_DEPTHS;
    return Math.max(forPixels, least, Math.min(most, halvings(leg, narrowest / 3)));
  };
}

/** For each base triangle, how often it is split in four to make its fine ground. */
export function chooseDepths(
  { origin, points, triangles }: Mesh,
  field: Field,
  settings: Settings,
  inspect: () => FormulaDetail,
): Uint8Array {
  const { levels, terrainLevels, shorelineSplit } = settings;
  const roots = triangles.length / 3;
  const depths = sharedArray(Uint8Array, roots);
  // A cut along the shoreline may lie anywhere, so the leaves that it cuts must be planes.
  const deepest = shorelineSplit && levels > 0 ? levels - 1 : DEEPEST_ASKED;
  if (terrainLevels !== undefined) {
    const affordable = Math.max(levels, levelsWithin(roots, MOST_FINE_TRIANGLES));
    return depths.fill(Math.min(terrainLevels, affordable, deepest, DEEPEST_ASKED));
  }
  const forRefinement = Math.min(levels, DEEPEST, Math.max(1, levelsWithin(roots, MOST_FOR_REFINEMENT)));
  const needs = surveyedLayers(field).map(needOf);
  depths.fill(forRefinement);
  const forKinks = Math.min(KINK_DEPTH, levelsWithin(roots, MOST_FOR_REFINEMENT));
  if (forKinks > forRefinement && field.kind === 'layers' && field.layers.some(isComputed)) {
    inspect()
      .kinks()
      .forEach((isKinked, root) => (depths[root] = isKinked ? forKinks : forRefinement));
  }
  if (levels > 0 && !surveyedLayers(field).some(({ amount }) => amount.kind === 'raster')) inspect().dropEven(depths);
  for (let root = 0; needs.length > 0 && root < roots; root++) {
    const box = emptyBox();
    let longest = 0;
    for (let k = 0; k < 3; k++) {
      const point = triangles[3 * root + k];
      include(box, origin[0] + points[2 * point], origin[1] + points[2 * point + 1]);
      longest = Math.max(longest, squaredDistance(points, point, triangles[3 * root + ((k + 1) % 3)]));
    }
    for (const need of needs) depths[root] = Math.max(depths[root], need(box, Math.sqrt(longest / 2)));
  }
  let cap = Math.min(deepest, DEEPEST);
  while (depths.reduce((sum, depth) => sum + (1 << (2 * Math.min(depth, cap))), 0) > MOST_FINE_TRIANGLES) cap--;
  depths.forEach((depth, root) => (depths[root] = Math.min(depth, cap)));
  return depths;
}
