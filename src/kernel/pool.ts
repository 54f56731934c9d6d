// Water that lies in the low part of a cell, under a plane surface. Tilting that about the wet centroid keeps the volume
// to first order. The slopes of level and velocity are least-squares fits to the neighbours' wet centroids, each weighted
// by the section that joins them, and are limited as a whole at the middles of the wet sides, to the range of slopes.ts.
//
// The fit works on differences, which are zero in a lake, so floats serve. Their lanes hold either the three sides, or
// the three fields: level, u and v.
import { bodyOf, cornersOf, depthOf, edgeBed, facing, levelOf, neighbour, velocityOf, wetPartOf } from './access';
import { both, least, most, sub } from './lanes';
import * as L from './layout';
import * as Q from './quads';
import { outlineSides, roughDepths, roughMiddles } from './rough-sides';

/** Added to the fit's diagonal, as a share of the depth. It flattens the surface in directions with no neighbour. */
const FLATTENING: f32 = 0.005;
/**
 * Slopes fade where a side's section is less than this many times shallower than the cell. A blocked side reflects
 * nothing, so a slope toward it would speed the water up without end.
 */
const DEPTHS_PER_OPENING: f32 = 4;
/** A neighbour with less than this share of the cell's depth counts as dry. */
const EDGE_SHARE: f64 = 1e-3;
/**
 * They also fade where the levels around differ by less than this share of the depth. Flat pools only ever lose energy,
 * whereas slopes in a few odd cells can feed a ripple, and would raise it out of a lake's round-off.
 */
const RIPPLE_SHARE: f32 = 1e-4;
/** Keeps a film's weights within what a float can square. */
const MOST_WEIGHT: f32 = 1e4;

// What `fitPool` writes, by field: the slopes in x and y, then what they add at each side's wet middle.
export const X_SLOPES = 0;
export const Y_SLOPES = 16;
export const STEPS = 32;
export const FIT_BYTES = 80;

/** Whether a neighbour is dry, or nearly. The cell's water is then a pool with no slopes. */
export function isAtEdge(cell: usize): bool {
  const thinnest = least(least(depthOf(neighbour(cell, 0)), depthOf(neighbour(cell, 1))), depthOf(neighbour(cell, 2)));
  return thinnest <= most(EDGE_SHARE * depthOf(cell), L.DRY_DEPTH);
}

/** By field, the neighbour's values less the cell's. */
function differences(cell: usize, other: usize): v128 {
  const velocity = f32x4.demote_f64x2_zero(sub(velocityOf(other), velocityOf(cell)));
  return v128.shuffle<f32>(f32x4.demote_f64x2_zero(both(levelOf(other) - levelOf(cell))), velocity, 0, 4, 5, 6);
}

/** x and y from the midpoint of side k to the wet centroid beyond. A midpoint is half as far out as the corner opposite. */
function beyondSide(cell: usize, k: usize): v128 {
  const other = neighbour(cell, k);
  const corner = cornersOf(other) + 4 * facing(cell, k);
  const isShore = depthOf(other) < (load<f32>(bodyOf(other), L.FLOOD_DEPTH) as f64);
  const wetCentre = v128.and(v128.load(wetPartOf(other)), i32x4.splat(-(isShore as i32)));
  return Q.add(Q.mul(Q.half(), v128.load_lane<f32>(corner + L.CORNER_YS, v128.load_zero<f32>(corner), 1)), wetCentre);
}

function sideFlag(cell: usize, k: usize): i32 {
  return -((neighbour(cell, k) != cell) as i32);
}

/** For a cell that is not `isAtEdge`. */
export function fitPool(cell: usize, fit: usize): void {
  const level = levelOf(cell);
  let d0 = differences(cell, neighbour(cell, 0));
  let d1 = differences(cell, neighbour(cell, 1));
  let d2 = differences(cell, neighbour(cell, 2));
  const covers = f32x4(
    (level - edgeBed(cell, 0)) as f32,
    (level - edgeBed(cell, 1)) as f32,
    (level - edgeBed(cell, 2)) as f32,
    0,
  );
  const rises = Q.firstLanes(d0, d1, d2);
  const perDepth = f32x4.splat((1 / depthOf(cell)) as f32);
  outlineSides(cell, Q.add(covers, Q.positive(rises)));
  const isInner = i32x4(sideFlag(cell, 0), sideFlag(cell, 1), sideFlag(cell, 2), 0);
  const opening = Q.lesser(Q.mul(roughDepths, perDepth), f32x4.splat(MOST_WEIGHT));
  const least = Q.leastOfThree(v128.bitselect(opening, Q.one(), isInner));
  const ripple = Q.mul(Q.sumOfLanes(f32x4.abs(rises)), Q.mul(perDepth, f32x4.splat(1 / RIPPLE_SHARE)));
  const trust = Q.lesser(Q.lesser(Q.one(), Q.flushed(ripple)), Q.mul(f32x4.splat(DEPTHS_PER_OPENING), least));

  // By side. A slope carried out to a boundary would double the cell's answer to a level that is held there.
  const wet = v128.load(wetPartOf(cell));
  const xs = v128.load(cornersOf(cell));
  const ys = v128.load(cornersOf(cell), L.CORNER_YS);
  const midX = Q.sub(Q.mul(Q.minusHalf(), xs), Q.lane(wet, 0));
  const midY = Q.sub(Q.mul(Q.minusHalf(), ys), Q.lane(wet, 1));
  const sideX = v128.and(Q.add(midX, Q.mul(roughMiddles, Q.alongSides(xs))), isInner);
  const sideY = v128.and(Q.add(midY, Q.mul(roughMiddles, Q.alongSides(ys))), isInner);
  const beyond01 = v128.shuffle<f32>(beyondSide(cell, 0), beyondSide(cell, 1), 0, 4, 1, 5);
  const beyond2 = beyondSide(cell, 2);
  const x = v128.and(Q.add(midX, v128.shuffle<f32>(beyond01, beyond2, 0, 1, 4, 4)), isInner);
  const y = v128.and(Q.add(midY, v128.shuffle<f32>(beyond01, beyond2, 2, 3, 5, 5)), isInner);
  const weight = v128.and(f32x4.div(opening, Q.greater(Q.add(Q.mul(x, x), Q.mul(y, y)), Q.tiny())), isInner);
  const pullX = Q.mul(weight, x);
  const pullY = Q.mul(weight, y);
  const xx = Q.add(Q.sumOfLanes(Q.mul(pullX, x)), f32x4.splat(FLATTENING));
  const xy = Q.sumOfLanes(Q.mul(pullX, y));
  const yy = Q.add(Q.sumOfLanes(Q.mul(pullY, y)), f32x4.splat(FLATTENING));
  const inverse = f32x4.div(
    Q.one(),
    Q.greater(Q.sub(Q.mul(xx, yy), Q.mul(xy, xy)), Q.mul(f32x4.splat(1e-5), Q.mul(xx, yy))),
  );
  const perX = Q.mul(inverse, Q.sub(Q.mul(yy, pullX), Q.mul(xy, pullY)));
  const perY = Q.mul(inverse, Q.sub(Q.mul(xx, pullY), Q.mul(xy, pullX)));

  // By field. Differences near underflow would slow the processor.
  d0 = Q.flushed(d0);
  d1 = Q.flushed(d1);
  d2 = Q.flushed(d2);
  const slopeX = Q.combine(perX, d0, d1, d2);
  const slopeY = Q.combine(perY, d0, d1, d2);
  const step0 = Q.add(Q.mul(slopeX, Q.lane(sideX, 0)), Q.mul(slopeY, Q.lane(sideY, 0)));
  const step1 = Q.add(Q.mul(slopeX, Q.lane(sideX, 1)), Q.mul(slopeY, Q.lane(sideY, 1)));
  const step2 = Q.add(Q.mul(slopeX, Q.lane(sideX, 2)), Q.mul(slopeY, Q.lane(sideY, 2)));
  const rise = Q.positive(Q.greater(Q.greater(d0, d1), d2));
  const fall = Q.positive(f32x4.neg(Q.lesser(Q.lesser(d0, d1), d2)));
  const up = f32x4.div(
    Q.add(Q.lesser(rise, Q.add(fall, fall)), Q.tiny()),
    Q.greater(Q.greater(Q.greater(step0, step1), step2), Q.tiny()),
  );
  const down = f32x4.div(
    Q.add(Q.lesser(fall, Q.add(rise, rise)), Q.tiny()),
    Q.greater(f32x4.neg(Q.lesser(Q.lesser(step0, step1), step2)), Q.tiny()),
  );
  // One velocity says little of a small wet part.
  const wetShare = v128.shuffle<f32>(Q.one(), wet, 0, 6, 6, 6);
  const share = Q.mul(Q.mul(trust, Q.mul(wetShare, wetShare)), Q.lesser(Q.one(), Q.lesser(up, down)));
  v128.store(fit, Q.mul(share, slopeX), X_SLOPES);
  v128.store(fit, Q.mul(share, slopeY), Y_SLOPES);
  v128.store(fit, Q.mul(share, step0), STEPS);
  v128.store(fit, Q.mul(share, step1), STEPS + 16);
  v128.store(fit, Q.mul(share, step2), STEPS + 32);
}
