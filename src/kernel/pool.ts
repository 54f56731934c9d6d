// Water that lies in the low part of a cell, under a plane surface. Tilting that about the wet centroid keeps the volume
// to first order. The slopes of level and velocity are least-squares fits to the neighbours' wet centroids, each weighted
// by the section that joins them, and are limited at the middles of the wet sides as a whole, to the range that slopes.ts allows.
import { cornersOf, facing, neighbour, workspace } from './access';
import { add, both, choose, div, dot, gatherNextSingles, gatherSingles, greater, half, lesser, max3 } from './lanes';
import { min3, mul, negated, one, positive, sub, sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { depthsBeyond, depthsOf, edgeBedsOf, levelsBeyond, levelsOf, wetSharesOf, xCornersOf } from './pairs';
import { xVelocitiesOf, xWetCentresOf, yCornersOf, yVelocitiesOf, yWetCentresOf } from './pairs';
import { mostFall, mostRise } from './slopes';
import { DRY_DEPTH } from './values';
import { sectionDepths, sectionMiddles, wetSides } from './wet-side';

/** Added to the fit's diagonal, as a share of the depth. It flattens the surface in directions with no neighbour. */
const FLATTENING: f64 = 0.005;

/**
 * Slopes fade where a side's section is less than this many times shallower than the cell. A blocked side reflects
 * nothing, so a slope toward it would speed the water up without end.
 */
const DEPTHS_PER_OPENING: f64 = 4;

// The fields.
export const LEVELS = 0;
export const US = 1;
export const VS = 2;

// A row of the batch for each side.
/** The section's mean depth, at the higher of the two levels. */
const OPENING = 0;
/** From the wet centroid to the wet middle. */
const TO_SIDE_X = 16;
const TO_SIDE_Y = 32;
/** From the wet centroid to the neighbour's, times its weight. */
const PULL_X = 48;
const PULL_Y = 64;
/** For each field, the neighbour's value less the cell's. */
const DIFFERENCES = 80;
/** For each field, what the slope adds at the wet middle. */
const STEPS = 128;
// And a fourth row.
const XX = 0;
const XY = 16;
const YY = 32;
const SLOPES = 48;

function slot(row: usize, offset: usize): usize {
  return workspace + L.BATCH + row * L.BATCH_ROW_BYTES + offset;
}
function kept(row: usize, offset: usize): v128 {
  return v128.load(slot(row, offset));
}
function keep(row: usize, offset: usize, value: v128): void {
  v128.store(slot(row, offset), value);
}

export function poolSteps(field: usize, k: usize): v128 {
  return kept(k, STEPS + 16 * field);
}
export function poolSlopes(field: usize, axis: usize): v128 {
  return kept(3, SLOPES + 32 * field + 16 * axis);
}
function poolDifferences(field: usize, k: usize): v128 {
  return kept(k, DIFFERENCES + 16 * field);
}

function meetNeighbours(a: usize, b: usize, k: usize): void {
  const otherA = neighbour(a, k);
  const otherB = neighbour(b, k);
  const isWet = f64x2.ge(depthsBeyond(a, b, k), both(DRY_DEPTH));
  const rise = v128.and(sub(levelsBeyond(a, b, k), levelsOf(a, b)), isWet);
  wetSides(a, b, k, add(sub(levelsOf(a, b), edgeBedsOf(a, b, k)), positive(rise)));
  const isInner = i64x2.replace_lane(i64x2.splat(-((otherA != a) as i64)), 1, -((otherB != b) as i64));
  const isJoined = v128.and(v128.and(isWet, isInner), f64x2.gt(sectionDepths, zero()));
  keep(k, OPENING, choose(isInner, v128.and(sectionDepths, isWet), depthsOf(a, b)));
  keep(k, DIFFERENCES + 16 * LEVELS, v128.and(rise, isJoined));
  keep(k, DIFFERENCES + 16 * US, v128.and(sub(xVelocitiesOf(otherA, otherB), xVelocitiesOf(a, b)), isJoined));
  keep(k, DIFFERENCES + 16 * VS, v128.and(sub(yVelocitiesOf(otherA, otherB), yVelocitiesOf(a, b)), isJoined));

  // A side's midpoint lies half as far from the centroid as the opposite corner, the other way.
  const midX = negated(add(mul(half(), xCornersOf(a, b, k)), xWetCentresOf(a, b)));
  const midY = negated(add(mul(half(), yCornersOf(a, b, k)), yWetCentresOf(a, b)));
  // A slope carried out to a boundary would double the cell's answer to a level that is held there.
  const isMet = v128.and(isInner, f64x2.gt(sectionDepths, zero()));
  const alongX = mul(sectionMiddles, sub(xCornersOf(a, b, k + 2), xCornersOf(a, b, k + 1)));
  const alongY = mul(sectionMiddles, sub(yCornersOf(a, b, k + 2), yCornersOf(a, b, k + 1)));
  keep(k, TO_SIDE_X, v128.and(add(midX, alongX), isMet));
  keep(k, TO_SIDE_Y, v128.and(add(midY, alongY), isMet));
  const farA = cornersOf(otherA) + 8 * (facing(a, k) % 3);
  const farB = cornersOf(otherB) + 8 * (facing(b, k) % 3);
  const x = v128.and(sum3(midX, mul(half(), gatherSingles(farA, farB, 0)), xWetCentresOf(otherA, otherB)), isJoined);
  const y = v128.and(
    sum3(midY, mul(half(), gatherNextSingles(farA, farB, 0)), yWetCentresOf(otherA, otherB)),
    isJoined,
  );
  const weight = div(sectionDepths, greater(dot(x, y, x, y), tiny()));
  const pullX = mul(weight, x);
  const pullY = mul(weight, y);
  keep(k, PULL_X, pullX);
  keep(k, PULL_Y, pullY);
  keep(3, XX, add(kept(3, XX), mul(pullX, x)));
  keep(3, XY, add(kept(3, XY), mul(pullX, y)));
  keep(3, YY, add(kept(3, YY), mul(pullY, y)));
}

function stepToward(k: usize, slopeX: v128, slopeY: v128): v128 {
  return dot(slopeX, slopeY, kept(k, TO_SIDE_X), kept(k, TO_SIDE_Y));
}

/** `inverse` is that of the fit's determinant, and `trust` is the most of the slope that is kept. */
function fitField(field: usize, inverse: v128, trust: v128): void {
  const d0 = poolDifferences(field, 0);
  const d1 = poolDifferences(field, 1);
  const d2 = poolDifferences(field, 2);
  const sumX = mul(inverse, sum3(mul(kept(0, PULL_X), d0), mul(kept(1, PULL_X), d1), mul(kept(2, PULL_X), d2)));
  const sumY = mul(inverse, sum3(mul(kept(0, PULL_Y), d0), mul(kept(1, PULL_Y), d1), mul(kept(2, PULL_Y), d2)));
  const slopeX = sub(mul(kept(3, YY), sumX), mul(kept(3, XY), sumY));
  const slopeY = sub(mul(kept(3, XX), sumY), mul(kept(3, XY), sumX));
  const step0 = stepToward(0, slopeX, slopeY);
  const step1 = stepToward(1, slopeX, slopeY);
  const step2 = stepToward(2, slopeX, slopeY);
  const highest = max3(d0, d1, d2);
  const lowest = min3(d0, d1, d2);
  const room = mostRise(highest, lowest, one());
  const fall = negated(mostFall(highest, lowest, one()));
  const up = div(add(room, tiny()), greater(max3(step0, step1, step2), tiny()));
  const down = div(add(fall, tiny()), greater(negated(min3(step0, step1, step2)), tiny()));
  const share = mul(trust, min3(one(), up, down));
  keep(0, STEPS + 16 * field, mul(share, step0));
  keep(1, STEPS + 16 * field, mul(share, step1));
  keep(2, STEPS + 16 * field, mul(share, step2));
  keep(3, SLOPES + 32 * field, mul(share, slopeX));
  keep(3, SLOPES + 32 * field + 16, mul(share, slopeY));
}

export function fitPools(a: usize, b: usize): void {
  const depth = depthsOf(a, b);
  keep(3, XX, mul(both(FLATTENING), depth));
  keep(3, XY, zero());
  keep(3, YY, kept(3, XX));
  meetNeighbours(a, b, 0);
  meetNeighbours(a, b, 1);
  meetNeighbours(a, b, 2);
  const determinant = sub(mul(kept(3, XX), kept(3, YY)), mul(kept(3, XY), kept(3, XY)));
  const inverse = v128.and(
    div(one(), determinant),
    f64x2.gt(determinant, mul(both(1e-12), mul(kept(3, XX), kept(3, YY)))),
  );
  const opening = min3(kept(0, OPENING), kept(1, OPENING), kept(2, OPENING));
  const trust = lesser(one(), div(mul(both(DEPTHS_PER_OPENING), opening), depth));
  fitField(LEVELS, inverse, trust);
  const velocityTrust = mul(trust, mul(wetSharesOf(a, b), wetSharesOf(a, b)));
  fitField(US, inverse, velocityTrust);
  fitField(VS, inverse, velocityTrust);
}
