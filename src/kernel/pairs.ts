// One quantity of two cells, side by side.
import { bodyOf, cornersOf, depthSlot, detailOf, neighbour, normal, shapeOf, valuesOf, wetPartOf } from './access';
import { add, firsts, gather, gatherNext, gatherNextSingles, gatherSingles, loadPair, negated, seconds } from './lanes';
import { squares } from './lanes';
import * as L from './layout';

export function depthsOf(a: usize, b: usize): v128 {
  return loadPair(depthSlot(a), depthSlot(b));
}
export function levelsOf(a: usize, b: usize): v128 {
  return gather(valuesOf(a), valuesOf(b), L.LEVEL);
}
export function allowancesOf(a: usize, b: usize): v128 {
  return gatherNext(valuesOf(a), valuesOf(b), L.LEVEL);
}
export function xVelocitiesOf(a: usize, b: usize): v128 {
  return gather(valuesOf(a), valuesOf(b), L.VELOCITY);
}
export function yVelocitiesOf(a: usize, b: usize): v128 {
  return gatherNext(valuesOf(a), valuesOf(b), L.VELOCITY);
}
export function meanBedsOf(a: usize, b: usize): v128 {
  return gather(bodyOf(a), bodyOf(b), L.MEAN_BED);
}
export function floodDepthsOf(a: usize, b: usize): v128 {
  return gatherSingles(bodyOf(a), bodyOf(b), L.FLOOD_DEPTH);
}
export function firstRisesOf(a: usize, b: usize): v128 {
  return gather(detailOf(a), detailOf(b), L.RISES);
}
export function secondRisesOf(a: usize, b: usize): v128 {
  return gatherNext(detailOf(a), detailOf(b), L.RISES);
}
export function areasOf(a: usize, b: usize): v128 {
  return gather(shapeOf(a), shapeOf(b), L.AREA);
}
export function edgeBedsOf(a: usize, b: usize, k: usize): v128 {
  return gather(shapeOf(a), shapeOf(b), L.EDGE_BEDS + 8 * k);
}
export function xNormalsOf(a: usize, b: usize, k: usize): v128 {
  return firsts(normal(a, k), normal(b, k));
}
export function yNormalsOf(a: usize, b: usize, k: usize): v128 {
  return seconds(normal(a, k), normal(b, k));
}
export function squaredLengthsOf(a: usize, b: usize, k: usize): v128 {
  return squares(normal(a, k), normal(b, k));
}
/** The bed at corner k, from 0 to 4, above the mean of the three. */
export function risesOf(a: usize, b: usize, k: usize): v128 {
  if (k == 2) return negated(add(firstRisesOf(a, b), secondRisesOf(a, b)));
  return k == 0 || k == 3 ? firstRisesOf(a, b) : secondRisesOf(a, b);
}
/** From the centroid to corner k. */
export function xCornersOf(a: usize, b: usize, k: usize): v128 {
  return gatherSingles(cornersOf(a), cornersOf(b), 4 * k);
}
export function yCornersOf(a: usize, b: usize, k: usize): v128 {
  return gatherSingles(cornersOf(a), cornersOf(b), L.CORNER_YS + 4 * k);
}
/** From the centroid to that of the wet part. */
export function xWetCentresOf(a: usize, b: usize): v128 {
  return gatherSingles(wetPartOf(a), wetPartOf(b), 0);
}
export function yWetCentresOf(a: usize, b: usize): v128 {
  return gatherNextSingles(wetPartOf(a), wetPartOf(b), 0);
}
export function wetSharesOf(a: usize, b: usize): v128 {
  return gatherSingles(wetPartOf(a), wetPartOf(b), L.WET_SHARE);
}
export function depthsBeyond(a: usize, b: usize, k: usize): v128 {
  return depthsOf(neighbour(a, k), neighbour(b, k));
}
