// The second pass of a stage: limited linear reconstruction of level and velocity in flooded cells.
import { header, hoisted, listed, neighbour, neighbourIn, partner, setting, shapeOf, sidesOf } from './access';
import { enlist, valuesOf, workspace } from './access';
import { add, both, clamp, div, dot, even, firsts, gather, gatherNext, greater, lesser, max3, min3 } from './lanes';
import { minusTwo, mul, negated, one, positive, root, scatter, seconds, sub, sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { depthsBeyond, depthsOf, floodDepthsOf } from './pairs';

/** Neighbour k's weights in the increments at the midpoints of sides 0 and 1. */
function weightsOf(shape: usize, k: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load(shape + L.WEIGHTS + 8 * k));
}

// The limiter holds each midpoint within the range of the cell and its neighbours, as Barth and Jespersen's does,
// and to twice the room on the other side, which flattens extrema. Limiting each side alone keeps bores sharper.
// In a skewed cell even a plane leaves that range, so the range is widened by the cell's `leeway`.
export function mostRise(highest: v128, lowest: v128, leeway: v128): v128 {
  return positive(lesser(mul(leeway, highest), mul(lowest, minusTwo())));
}
export function mostFall(highest: v128, lowest: v128, leeway: v128): v128 {
  return lesser(greater(mul(leeway, lowest), mul(highest, minusTwo())), zero());
}

/** In both lanes. */
export function leewayOf(shape: usize): v128 {
  const bits = i64x2.shr_u(v128.load_splat<u16>(shape, L.FACING), 64 - L.LEEWAY_BITS);
  return v128.or(one(), i64x2.shl(bits, 52 - L.LEEWAY_BITS));
}

/** How strongly a side draws on its cell: its depth times the speed of the wave that leaves through it. */
export function draw(depth: v128, outwardSpeed: v128, waveSpeed: v128): v128 {
  return mul(depth, positive(add(outwardSpeed, waveSpeed)));
}

/** A side covered by less than this share of the cell's depth is a sill. */
const SILL_SHARE: f64 = 0.15;
/** A side is a brink if the level beyond lies this many of the cell's depths under it. */
const BRINK_DEPTHS: f64 = 3;

/** A cell beyond a side is a bank if its mean depth is under this share of the side's, at a level that is no lower by as much. */
const BANK_SHARE: f64 = 0.2;

/**
 * Whether a side, under `cover` of water, with the level beyond it higher by `rise`, is a sill, a brink or a bank. The
 * water beyond those hardly acts on the cell. Slopes that heed it feed energy to a pool, or suck a brink dry.
 */
export function isLeftOut(a: usize, b: usize, k: usize, cover: v128, rise: v128): v128 {
  const depth = depthsOf(a, b);
  const beyond = depthsBeyond(a, b, k);
  const isSill = f64x2.lt(add(cover, positive(rise)), mul(both(SILL_SHARE), depth));
  const isBrink = f64x2.lt(add(cover, rise), mul(both(-BRINK_DEPTHS), depth));
  const isShore = v128.and(
    f64x2.ge(beyond, both(L.DRY_DEPTH)),
    f64x2.lt(beyond, floodDepthsOf(neighbour(a, k), neighbour(b, k))),
  );
  const isBank = f64x2.lt(greater(beyond, negated(rise)), mul(both(BANK_SHARE), cover));
  return v128.or(v128.or(isSill, isBrink), v128.and(isShore, isBank));
}

/** Whether any of these values is a partly flooded cell's; see ALLOWANCE. */
function hasShore(a0: usize, a1: usize, a2: usize, b0: usize, b1: usize, b2: usize): bool {
  const ofA = v128.or(v128.or(v128.load(a0), v128.load(a1)), v128.load(a2));
  return (i32x4.extract_lane(v128.or(ofA, v128.or(v128.or(v128.load(b0), v128.load(b1)), v128.load(b2))), 2) & 1) != 0;
}

/** Limited velocities at one cell's sides, from the values of itself and of three neighbours. */
export function storeVelocities(
  own: usize,
  n0: usize,
  n1: usize,
  n2: usize,
  shape: usize,
  sides: usize,
  leeway: v128,
): void {
  const velocity = v128.load(own, L.VELOCITY);
  const d0 = sub(v128.load(n0, L.VELOCITY), velocity);
  const d1 = sub(v128.load(n1, L.VELOCITY), velocity);
  const d2 = sub(v128.load(n2, L.VELOCITY), velocity);
  const step0 = increment(shape, 0, d0, d1, d2);
  const step1 = increment(shape, 1, d0, d1, d2);
  const up = mostRise(max3(d0, d1, d2), min3(d0, d1, d2), leeway);
  const down = mostFall(max3(d0, d1, d2), min3(d0, d1, d2), leeway);
  v128.store(sides, add(velocity, clamp(step0, down, up)), L.SIDE_VELOCITY);
  v128.store(sides, add(velocity, clamp(step1, down, up)), L.SIDE_VELOCITY + L.SIDE_BYTES);
  v128.store(sides, add(velocity, clamp(negated(add(step0, step1)), down, up)), L.SIDE_VELOCITY + 2 * L.SIDE_BYTES);
}

function weightOf(shape: usize, k: usize, side: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load_splat<f32>(shape + L.WEIGHTS + 8 * k + 4 * side));
}

/** One cell's unlimited increment at the midpoint of side 0 or 1, for the two fields in the differences' lanes. */
export function increment(shape: usize, side: usize, d0: v128, d1: v128, d2: v128): v128 {
  return sum3(mul(weightOf(shape, 0, side), d0), mul(weightOf(shape, 1, side), d1), mul(weightOf(shape, 2, side), d2));
}

/** What `limitSteps` found. */
export let limitedStep0 = f64x2.splat(0);
export let limitedStep1 = f64x2.splat(0);
export let limitedStep2 = f64x2.splat(0);

/** Two cells' limited increments at their sides' midpoints, of a field with these differences to the neighbours. */
export function limitSteps(shapeA: usize, shapeB: usize, d0: v128, d1: v128, d2: v128, leeway: v128): void {
  // Each cell's increments at sides 0 and 1 come side by side, and are then sorted by side.
  const stepsA = sideSteps(shapeA, firsts(d0, d0), firsts(d1, d1), firsts(d2, d2));
  const stepsB = sideSteps(shapeB, seconds(d0, d0), seconds(d1, d1), seconds(d2, d2));
  const up = mostRise(max3(d0, d1, d2), min3(d0, d1, d2), leeway);
  const down = mostFall(max3(d0, d1, d2), min3(d0, d1, d2), leeway);
  limitedStep0 = clamp(firsts(stepsA, stepsB), down, up);
  limitedStep1 = clamp(seconds(stepsA, stepsB), down, up);
  limitedStep2 = clamp(negated(add(firsts(stepsA, stepsB), seconds(stepsA, stepsB))), down, up);
}

const UNHINDERED = memory.data<f32>([1, 1, 1, 1], 16);

/** Says that a cell's sides are wet from end to end, and that its fluxes are not slowed. */
export function markUnhindered(sides: usize): void {
  v128.store(sides, v128.load(UNHINDERED), L.STRETCHES);
}

/** The cells that `reconstructFlooded` listed as not flooded. */
export let leftCount: usize = 0;

export function reconstructFlooded(slowest: usize): void {
  const left = workspace + L.CELL_MARKS;
  let count: usize = 0;
  const list = header(L.SLOPE_LIST);
  const end = header(L.SLOPE_ENDS + 4 * slowest);
  const halfGravity = hoisted(0.5 * setting(L.GRAVITY));
  const twiceGravity = hoisted(2 * setting(L.GRAVITY));
  const sillShare = hoisted(SILL_SHARE);
  const brinkDepths = hoisted(-BRINK_DEPTHS);
  const values = valuesOf(0);
  for (let i: usize = 0; i < end; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, end));
    const shapeA = shapeOf(a);
    const shapeB = shapeOf(b);
    const valuesA = values + a * L.VALUE_BYTES;
    const valuesB = values + b * L.VALUE_BYTES;
    const level = gather(valuesA, valuesB, L.LEVEL);
    const depth = depthsOf(a, b);
    // Shore cells are reconstructed afterwards.
    const isFlooded = f64x2.ge(depth, floodDepthsOf(a, b));
    const lanes: usize = i64x2.bitmask(isFlooded);
    if (lanes != 3) {
      count = enlist(left, count, a, b, ~lanes);
      if (lanes == 0) continue;
    }
    let a0 = values + neighbourIn(shapeA, 0) * L.VALUE_BYTES;
    let a1 = values + neighbourIn(shapeA, 1) * L.VALUE_BYTES;
    let a2 = values + neighbourIn(shapeA, 2) * L.VALUE_BYTES;
    let b0 = values + neighbourIn(shapeB, 0) * L.VALUE_BYTES;
    let b1 = values + neighbourIn(shapeB, 1) * L.VALUE_BYTES;
    let b2 = values + neighbourIn(shapeB, 2) * L.VALUE_BYTES;
    let d0 = sub(gather(a0, b0, L.LEVEL), level);
    let d1 = sub(gather(a1, b1, L.LEVEL), level);
    let d2 = sub(gather(a2, b2, L.LEVEL), level);
    const cover0 = sub(level, gather(shapeA, shapeB, L.EDGE_BEDS));
    const cover1 = sub(level, gatherNext(shapeA, shapeB, L.EDGE_BEDS));
    const cover2 = sub(level, gather(shapeA, shapeB, L.EDGE_BEDS + 16));
    const leastCover = min3(cover0, cover1, cover2);
    const maybeSill = f64x2.lt(leastCover, mul(sillShare, depth));
    const maybeBrink = f64x2.lt(add(leastCover, min3(d0, d1, d2)), mul(brinkDepths, depth));
    if (i64x2.bitmask(v128.and(isFlooded, v128.or(maybeSill, maybeBrink))) || hasShore(a0, a1, a2, b0, b1, b2)) {
      const leftOut0 = isLeftOut(a, b, 0, cover0, d0);
      a0 = select(valuesA, a0, i64x2.bitmask(leftOut0) & 1);
      b0 = select(valuesB, b0, i64x2.bitmask(leftOut0) & 2);
      d0 = v128.andnot(d0, leftOut0);
      const leftOut1 = isLeftOut(a, b, 1, cover1, d1);
      a1 = select(valuesA, a1, i64x2.bitmask(leftOut1) & 1);
      b1 = select(valuesB, b1, i64x2.bitmask(leftOut1) & 2);
      d1 = v128.andnot(d1, leftOut1);
      const leftOut2 = isLeftOut(a, b, 2, cover2, d2);
      a2 = select(valuesA, a2, i64x2.bitmask(leftOut2) & 1);
      b2 = select(valuesB, b2, i64x2.bitmask(leftOut2) & 2);
      d2 = v128.andnot(d2, leftOut2);
    }

    const leeway = firsts(leewayOf(shapeA), leewayOf(shapeB));
    limitSteps(shapeA, shapeB, d0, d1, d2, leeway);
    const step0 = limitedStep0;
    const step1 = limitedStep1;
    const step2 = limitedStep2;
    const depth0 = positive(add(cover0, step0));
    const depth1 = positive(add(cover1, step1));
    const depth2 = positive(add(cover2, step2));

    // g h grad(w) by Green's theorem. With these depths it cancels the sides' own pressures exactly on a flat bed.
    const push2 = mul(add(depth, depth2), step2);
    const along0 = mul(halfGravity, sub(mul(add(depth, depth0), step0), push2));
    const along1 = mul(halfGravity, sub(mul(add(depth, depth1), step1), push2));
    const x0 = gather(shapeA, shapeB, L.NORMALS);
    const y0 = gatherNext(shapeA, shapeB, L.NORMALS);
    const x1 = gather(shapeA, shapeB, L.NORMALS + 16);
    const y1 = gatherNext(shapeA, shapeB, L.NORMALS + 16);

    // Draining: the water that may leave in this step is shared out among the sides.
    const area = gather(shapeA, shapeB, L.AREA);
    const waveSpeed = root(mul(mul(twiceGravity, depth), area));
    const u = gather(valuesA, valuesB, L.VELOCITY);
    const v = gatherNext(valuesA, valuesB, L.VELOCITY);
    const out0 = dot(u, v, x0, y0);
    const out1 = dot(u, v, x1, y1);
    const draw0 = draw(depth0, out0, waveSpeed);
    const draw1 = draw(depth1, out1, waveSpeed);
    const draw2 = draw(depth2, negated(add(out0, out1)), waveSpeed);
    const allowed = mul(area, gatherNext(valuesA, valuesB, L.LEVEL));
    const share = div(allowed, greater(sum3(draw0, draw1, draw2), tiny()));

    const sidesA = sidesOf(a);
    const sidesB = sidesOf(b);
    scatter(sidesA, sidesB, L.SLOPE_FORCE, dot(along0, along1, x0, x1), dot(along0, along1, y0, y1));
    scatter(sidesA, sidesB, L.SIDE_DEPTH, depth0, even(mul(draw0, share)));
    scatter(sidesA, sidesB, L.SIDE_DEPTH + L.SIDE_BYTES, depth1, even(mul(draw1, share)));
    scatter(sidesA, sidesB, L.SIDE_DEPTH + 2 * L.SIDE_BYTES, depth2, even(mul(draw2, share)));
    markUnhindered(sidesA);
    markUnhindered(sidesB);
    // Velocity is done a cell at a time, with u and v in the two lanes.
    storeVelocities(valuesA, a0, a1, a2, shapeA, sidesA, firsts(leeway, leeway));
    storeVelocities(valuesB, b0, b1, b2, shapeB, sidesB, seconds(leeway, leeway));
  }
  leftCount = count;
}

/** One cell's unlimited increments at the midpoints of sides 0 and 1, of a field whose differences fill both lanes. */
function sideSteps(shape: usize, d0: v128, d1: v128, d2: v128): v128 {
  return sum3(mul(weightsOf(shape, 0), d0), mul(weightsOf(shape, 1), d1), mul(weightsOf(shape, 2), d2));
}
