// A sheet: thin water that runs down a hillside parallel to the bed, with limited slopes of depth and velocity.
import { isWall, neighbour, normal, shapeOf, sidesOf, valuesOf, velocityOf, wetPartOf, workspace } from './access';
import { TINY, add, both, choose, dot, gather, gatherNext, gatherNextSingles, half, inner, loadBoth } from './lanes';
import { mix, most, mul, one, pair, positive, scatter, scatterSingles, sub } from './lanes';
import * as L from './layout';
import { depthsBeyond, depthsOf, floodDepthsOf, risesOf, wetSharesOf, xNormalsOf, xWetCentresOf } from './pairs';
import { yNormalsOf, yWetCentresOf } from './pairs';
import { limitSteps, limitedStep0, limitedStep1, limitedStep2, storeVelocities } from './slopes';

/** Water under this share of a cell's depth has no say in the slopes of its velocity. */
const THIN_SHARE: f64 = 0.1;

/** A sheet that runs away from a wall starts from nothing there, so its mirror image is turned over. */
function mirrorFactor(cell: usize, k: usize): f64 {
  if (!isWall(cell, k)) return 1;
  const velocity = velocityOf(cell);
  const outward = normal(cell, k);
  return (
    1 - (2 * most(0, -inner(velocity, outward))) / sqrt(inner(velocity, velocity) * inner(outward, outward) + TINY)
  );
}

/** The flooded cells above and below a fall are no part of its sheet, which takes its own depth for theirs. */
function sheetDepthsBeyond(a: usize, b: usize, k: usize): v128 {
  const beyond = depthsBeyond(a, b, k);
  const depth = choose(f64x2.lt(beyond, floodDepthsOf(neighbour(a, k), neighbour(b, k))), beyond, depthsOf(a, b));
  return isWall(a, k) || isWall(b, k) ? mul(depth, pair(mirrorFactor(a, k), mirrorFactor(b, k))) : depth;
}

/** Whether side k is well covered and has more of the sheet beyond it, whose velocity says something of the cell's. */
function sharesFlow(a: usize, b: usize, k: usize, sideDepth: v128): v128 {
  const beyond = depthsBeyond(a, b, k);
  const isCovered = f64x2.gt(sideDepth, mul(half(), depthsOf(a, b)));
  const isSheet = f64x2.lt(beyond, floodDepthsOf(neighbour(a, k), neighbour(b, k)));
  return v128.and(v128.and(isCovered, isSheet), f64x2.gt(beyond, mul(both(THIN_SHARE), depthsOf(a, b))));
}

/** Where a cell's sheet is laid out as its sides are. */
function draftOf(lane: usize): usize {
  return workspace + L.BATCH + lane * L.BATCH_ROW_BYTES;
}

function draftVelocities(cell: usize, lane: usize, heeds0: i32, heeds1: i32, heeds2: i32): void {
  const n0 = valuesOf(select(neighbour(cell, 0), cell, heeds0));
  const n1 = valuesOf(select(neighbour(cell, 1), cell, heeds1));
  const n2 = valuesOf(select(neighbour(cell, 2), cell, heeds2));
  storeVelocities(valuesOf(cell), n0, n1, n2, shapeOf(cell), draftOf(lane), one());
}

function blendInto(a: usize, b: usize, offset: usize, x: v128, y: v128, tilt: v128): void {
  const poolX = gather(sidesOf(a), sidesOf(b), offset);
  const poolY = gatherNext(sidesOf(a), sidesOf(b), offset);
  scatter(sidesOf(a), sidesOf(b), offset, mix(poolX, x, tilt), mix(poolY, y, tilt));
}

function blendSide(a: usize, b: usize, k: usize, depth: v128, tilt: v128): void {
  const velocity = L.SIDE_VELOCITY + k * L.SIDE_BYTES;
  blendInto(a, b, L.SIDE_DEPTH + k * L.SIDE_BYTES, depth, one(), tilt);
  blendInto(
    a,
    b,
    velocity,
    gather(draftOf(0), draftOf(1), velocity),
    gatherNext(draftOf(0), draftOf(1), velocity),
    tilt,
  );
}

/** Takes the sides' depths, widths and velocities, the force and the wet part `tilt` of the way to a sheet's. */
export function blendSheets(a: usize, b: usize, tilt: v128): void {
  const depth = depthsOf(a, b);
  const d0 = sub(sheetDepthsBeyond(a, b, 0), depth);
  const d1 = sub(sheetDepthsBeyond(a, b, 1), depth);
  const d2 = sub(sheetDepthsBeyond(a, b, 2), depth);
  limitSteps(shapeOf(a), shapeOf(b), d0, d1, d2, one());
  const step0 = mul(tilt, limitedStep0);
  const step1 = mul(tilt, limitedStep1);
  const step2 = mul(tilt, limitedStep2);
  const depth0 = positive(add(depth, step0));
  const depth1 = positive(add(depth, step1));
  const depth2 = positive(add(depth, step2));

  // g h grad(w): the bed's slope, and that of the sheet's own depth.
  const push2 = sub(mul(add(depth, depth2), step2), mul(depth, risesOf(a, b, 2)));
  const halfGravity = mul(half(), loadBoth(workspace, L.GRAVITY));
  const along0 = mul(halfGravity, sub(sub(mul(add(depth, depth0), step0), mul(depth, risesOf(a, b, 0))), push2));
  const along1 = mul(halfGravity, sub(sub(mul(add(depth, depth1), step1), mul(depth, risesOf(a, b, 1))), push2));
  const forceX = dot(along0, along1, xNormalsOf(a, b, 0), xNormalsOf(a, b, 1));
  blendInto(a, b, L.SLOPE_FORCE, forceX, dot(along0, along1, yNormalsOf(a, b, 0), yNormalsOf(a, b, 1)), tilt);

  // A film has one velocity.
  const isDeep = f64x2.gt(depth, loadBoth(workspace, L.FILM_DEPTH));
  const heeds0 = i64x2.bitmask(v128.and(isDeep, sharesFlow(a, b, 0, depth0)));
  const heeds1 = i64x2.bitmask(v128.and(isDeep, sharesFlow(a, b, 1, depth1)));
  const heeds2 = i64x2.bitmask(v128.and(isDeep, sharesFlow(a, b, 2, depth2)));
  draftVelocities(a, 0, heeds0 & 1, heeds1 & 1, heeds2 & 1);
  draftVelocities(b, 1, heeds0 & 2, heeds1 & 2, heeds2 & 2);
  blendSide(a, b, 0, depth0, tilt);
  blendSide(a, b, 1, depth1, tilt);
  blendSide(a, b, 2, depth2, tilt);

  const share = mix(wetSharesOf(a, b), one(), tilt);
  const friction = mix(gatherNextSingles(wetPartOf(a), wetPartOf(b), L.WET_SHARE), one(), tilt);
  scatterSingles(wetPartOf(a), wetPartOf(b), xWetCentresOf(a, b), yWetCentresOf(a, b), share, friction);
}
