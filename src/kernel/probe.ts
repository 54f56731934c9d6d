// The reconstruction of one cell, for gauges, frames, projection and the gradient indicator.
import { areaOf, depthOf, edgeBed, levelOf, meanBed, neighbour, normal, open, report, shapeOf } from './access';
import { valuesOf, velocityOf, wetPartOf, workspace } from './access';
import { add, both, clamp, first, inEither, max3, min3, mul, second, sub } from './lanes';
import * as L from './layout';
import { X_SLOPES, Y_SLOPES, fitPool, isAtEdge } from './pool';
import { levelShores } from './shore-levels';
import { increment, isLeftOut, leewayOf, mostFall, mostRise } from './slopes';
import { tiltsOf } from './tilt';
import { DRY_DEPTH, isFlooded, queueCells, queueLevels } from './values';
import { lowestGround } from './wet-part';
import { sectionWidths, sideDepthAt } from './wet-side';

/** Reports, from `index` on, the gradient whose increments at sides 0 and 1 are this much above that at side 2. */
function reportGradient(cell: usize, index: usize, excess0: f64, excess1: f64): void {
  const sum = add(mul(both(excess0), normal(cell, 0)), mul(both(excess1), normal(cell, 1)));
  report(index, first(sum) / areaOf(cell));
  report(index + 1, second(sum) / areaOf(cell));
}

function valuesBeyond(cell: usize, k: usize): usize {
  const level = levelOf(cell);
  const other = neighbour(cell, k);
  const isLeft = isLeftOut(cell, cell, k, both(level - edgeBed(cell, k)), both(levelOf(other) - level));
  return valuesOf(inEither(isLeft) ? cell : other);
}

/** Reports the gradients of the two lanes, given the neighbours' differences. */
function reportSlopes(cell: usize, index: usize, d0: v128, d1: v128, d2: v128, isLimited: bool): void {
  const up = isLimited ? mostRise(max3(d0, d1, d2), min3(d0, d1, d2), leewayOf(shapeOf(cell))) : both(Infinity);
  const down = isLimited ? mostFall(max3(d0, d1, d2), min3(d0, d1, d2), leewayOf(shapeOf(cell))) : both(-Infinity);
  const step0 = increment(shapeOf(cell), 0, d0, d1, d2);
  const step1 = increment(shapeOf(cell), 1, d0, d1, d2);
  const step2 = clamp(f64x2.neg(add(step0, step1)), down, up);
  const excess0 = sub(clamp(step0, down, up), step2);
  const excess1 = sub(clamp(step1, down, up), step2);
  if (index == L.PROBED_GRADIENTS) {
    report(L.PROBED_FALL, first(down));
    report(L.PROBED_RISE, first(up));
  }
  reportGradient(cell, index, first(excess0), first(excess1));
  reportGradient(cell, index + 2, second(excess0), second(excess1));
}

function reportPoolSlopes(field: usize, share: f64): void {
  const fit = workspace + L.BATCH + 4 * field;
  report(L.PROBED_GRADIENTS + 2 * field, share * (load<f32>(fit, X_SLOPES) as f64));
  report(L.PROBED_GRADIENTS + 2 * field + 1, share * (load<f32>(fit, Y_SLOPES) as f64));
}

/** The surface of the pool, blended with the level of a sheet as if that lay on the mean bed. */
function probeShore(cell: usize): void {
  const tilt = first(tiltsOf(cell, cell));
  const fit = workspace + L.BATCH;
  const wet = wetPartOf(cell);
  fitPool(cell, fit);
  const lift: f64 = load<f32>(fit, X_SLOPES) * load<f32>(wet) + load<f32>(fit, Y_SLOPES) * load<f32>(wet, 4);
  const pool = levelOf(cell) - lift;
  report(L.PROBED_VALUES, pool + tilt * (meanBed(cell) + depthOf(cell) - pool));
  report(L.PROBED_TILT, tilt);
  report(L.PROBED_LIFT, (1 - tilt) * lift);
  reportPoolSlopes(0, 1 - tilt);
  reportPoolSlopes(1, 1 - tilt);
  reportPoolSlopes(2, 1 - tilt);
}

/** At a boundary a cell is its own neighbour, and must not be queued twice. */
function evaluateAround(cell: usize): void {
  let queued = queueCells(cell, cell, 0);
  for (let k: usize = 0; k < 3; k++) {
    const other = neighbour(cell, k);
    const isNew = other != cell && (k < 1 || other != neighbour(cell, 0)) && (k < 2 || other != neighbour(cell, 1));
    if (isNew) queued = queueCells(other, other, queued);
  }
  levelShores(queued);
}

/**
 * Reports the level at the centroid, u, v, the tilt, the gradients of level, u and v, and how far the limiter lets
 * the level fall and rise. It reads the start of the
 * cell's step: between macro steps, or right after a first stage, where `isEvaluated` says to reuse that stage's
 * values. Returns whether the cell holds water.
 */
export function probe(patch: usize, cell: usize, isEvaluated: bool, isLimited: bool): bool {
  open(patch);
  if (!isEvaluated) evaluateAround(cell);
  for (let index: usize = 0; index < (L.PROBED_FALL as usize); index++) report(index, 0);
  report(L.PROBED_FALL, -Infinity);
  report(L.PROBED_RISE, Infinity);
  const depth = depthOf(cell);
  const velocity = velocityOf(cell);
  report(L.PROBED_VALUES, meanBed(cell));
  if (depth < DRY_DEPTH) return false;

  if (isFlooded(cell)) {
    const n0 = valuesBeyond(cell, 0);
    const n1 = valuesBeyond(cell, 1);
    const n2 = valuesBeyond(cell, 2);
    const level = levelOf(cell);
    report(L.PROBED_VALUES, level);
    reportSlopes(
      cell,
      L.PROBED_GRADIENTS,
      both(load<f64>(n0, L.LEVEL) - level),
      both(load<f64>(n1, L.LEVEL) - level),
      both(load<f64>(n2, L.LEVEL) - level),
      isLimited,
    );
    reportSlopes(
      cell,
      L.PROBED_GRADIENTS + 2,
      sub(v128.load(n0, L.VELOCITY), velocity),
      sub(v128.load(n1, L.VELOCITY), velocity),
      sub(v128.load(n2, L.VELOCITY), velocity),
      isLimited,
    );
  } else {
    if (isAtEdge(cell)) report(L.PROBED_VALUES, levelOf(cell));
    else probeShore(cell);
  }
  report(L.PROBED_VALUES + 1, first(velocity));
  report(L.PROBED_VALUES + 2, second(velocity));
  return true;
}

/** The level of a flat surface that holds a mean depth. It overwrites the cell's values in the workspace. */
export function flatLevel(patch: usize, cell: usize, depth: f64): f64 {
  open(patch);
  if (depth < DRY_DEPTH) return lowestGround(cell);
  levelShores(queueLevels(cell, cell, both(depth), 0));
  return levelOf(cell);
}

/** The wetted area of a side under a flat surface, over its length. Reports its wet width over its length. */
export function sideDepth(patch: usize, side: usize, level: f64): f64 {
  open(patch);
  const depth = sideDepthAt(side, level);
  report(L.REPORTED_WIDTH, first(sectionWidths));
  return depth;
}
