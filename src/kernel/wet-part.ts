// Where the water lies in cells that it does not cover: its flat level, and the wet part's centroid, area and friction.
import { groundOf, hasTable, meanBed, rise, wetPartOf } from './access';
import { add, asDoubles, both, choose, div, firsts, gatherNext, gatherNextSingles, gatherSingles } from './lanes';
import { greater, least, lesser, mul, one, root, scatterSingles, seconds, sub, sum3, tiny } from './lanes';
import * as L from './layout';
import { meanBedsOf, risesOf, wetSharesOf, xCornersOf, yCornersOf } from './pairs';
import { cubeRoot } from './roots';
import { highestRises, lowestRises, middleRises } from './wedge';

/** The drag on a wedge of water is this many times that on an even layer of its volume and wet area. */
const WEDGE_DRAG: f64 = 1.25;

export function lowestGround(cell: usize): f64 {
  if (hasTable(cell)) return meanBed(cell) + load<f64>(groundOf(cell), L.GROUND_LOW);
  return meanBed(cell) + least(least(rise(cell, 0), rise(cell, 1)), rise(cell, 2));
}

/** The share of the way from the apex to a corner at which the water's edge lies; 0 for the apex itself. */
function reachToward(cornerRise: v128, apex: v128, level: v128): v128 {
  return v128.and(div(sub(level, apex), sub(cornerRise, apex)), f64x2.ne(cornerRise, apex));
}

/** `level` counts from the mean bed. Either the wet part or the dry part is a triangle at one corner, the apex. */
export function outlinePlanes(a: usize, b: usize, level: v128): void {
  const rise0 = risesOf(a, b, 0);
  const rise1 = risesOf(a, b, 1);
  const rise2 = risesOf(a, b, 2);
  const isLow = f64x2.lt(level, middleRises(rise0, rise1));
  const high = highestRises(rise0, rise1);
  const apex = choose(isLow, lowestRises(rise0, rise1), high);
  const edge = lesser(level, high);
  const t0 = reachToward(rise0, apex, edge);
  const t1 = reachToward(rise1, apex, edge);
  const t2 = reachToward(rise2, apex, edge);
  const corner = sum3(mul(t0, t1), mul(t1, t2), mul(t2, t0));
  const share = choose(isLow, corner, sub(one(), corner));
  // Thrice the weights of the corners in that triangle's centroid.
  const own = sub(both(3), sum3(t0, t1, t2));
  const weight2 = choose(f64x2.eq(rise2, apex), own, t2);
  const scale = choose(isLow, both(1 / 3.0), div(corner, mul(both(-3), greater(share, tiny()))));
  const along0 = mul(scale, sub(choose(f64x2.eq(rise0, apex), own, t0), weight2));
  const along1 = mul(scale, sub(choose(f64x2.eq(rise1, apex), own, t1), weight2));
  const x = add(mul(along0, xCornersOf(a, b, 0)), mul(along1, xCornersOf(a, b, 1)));
  const y = add(mul(along0, yCornersOf(a, b, 0)), mul(along1, yCornersOf(a, b, 1)));
  scatterSingles(wetPartOf(a), wetPartOf(b), x, y, share, share);
}

/** After `outlinePlanes`. */
export function dragOnPlanes(a: usize, b: usize): void {
  const share = wetSharesOf(a, b);
  const friction = f32x4.demote_f64x2_zero(lesser(one(), mul(mul(both(WEDGE_DRAG), share), cubeRoot(share))));
  v128.store_lane<f32>(wetPartOf(a) + L.FRICTION_SHARE, friction, 0);
  v128.store_lane<f32>(wetPartOf(b) + L.FRICTION_SHARE, friction, 1);
}

/** The address of a table, moved on by four bytes for each knot at or under the depth, but for the first and last. */
export function segmentOf(ground: usize, depth: f64): usize {
  const depths = f32x4.splat(depth as f32);
  const lower = i32x4.bitmask(f32x4.le(v128.load(ground, L.KNOT_DEPTHS + 4), depths));
  const upper = i32x4.bitmask(f32x4.le(v128.load(ground, L.KNOT_DEPTHS + 20), depths)) & 7;
  const segment = ground + 4 * (popcnt(lower | (upper << 4)) as usize);
  // The depth may have been rounded up to a knot.
  return segment - 4 * (((load<f32>(segment, L.KNOT_DEPTHS) as f64) > depth) as usize);
}

/** Centroid, friction and opening, a share of the way from a knot to the next. */
function shapeAt(segment: usize, share: f64): v128 {
  const bytes = v128.load_ext<u8>(segment, L.KNOT_SHAPES);
  const from = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(bytes));
  const to = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(bytes));
  return f32x4.add(from, f32x4.mul(f32x4.splat(share as f32), f32x4.sub(to, from)));
}

/** Takes the cells' `segmentOf`. With x and f the shares of its depth and height:  x = opening f + (1 - opening) f^2. */
export function fillTables(a: usize, b: usize, atA: usize, atB: usize, depth: v128): v128 {
  const groundA = groundOf(a);
  const groundB = groundOf(b);
  const fromDepth = gatherSingles(atA, atB, L.KNOT_DEPTHS);
  const fromHeight = gatherSingles(atA, atB, L.KNOT_HEIGHTS);
  const depthSpan = sub(gatherNextSingles(atA, atB, L.KNOT_DEPTHS), fromDepth);
  const heightSpan = sub(gatherNextSingles(atA, atB, L.KNOT_HEIGHTS), fromHeight);
  const knots = firsts(v128.load(atA, L.KNOT_SHAPES), v128.load(atB, L.KNOT_SHAPES));
  const opening = mul(asDoubles(i64x2.shr_u(i64x2.shl(knots, 56 - 8 * L.KNOT_OPENING), 56)), both(1 / 255.0));
  const unbounded = div(sub(depth, fromDepth), greater(depthSpan, tiny()));
  const x = lesser(unbounded, one());
  const slope = root(add(mul(opening, opening), mul(mul(both(4), x), sub(one(), opening))));
  const f = div(add(x, x), greater(add(opening, slope), tiny()));
  const share = lesser(one(), div(mul(slope, depthSpan), heightSpan));

  const shapeA = shapeAt(atA, f64x2.extract_lane(f, 0));
  const shapeB = shapeAt(atB, f64x2.extract_lane(f, 1));
  const unit = gatherSingles(groundA, groundB, L.CENTRE_UNIT);
  const centres = v128.shuffle<f32>(shapeA, shapeB, 0, 4, 1, 5);
  const wetX = mul(unit, sub(f64x2.promote_low_f32x4(centres), both(128)));
  const wetY = mul(unit, sub(f64x2.promote_low_f32x4(seconds(centres, centres)), both(128)));
  const drag = mul(f64x2.promote_low_f32x4(v128.shuffle<f32>(shapeA, shapeB, 2, 6, 2, 6)), both(1 / 128.0));
  scatterSingles(wetPartOf(a), wetPartOf(b), wetX, wetY, share, mul(drag, drag));
  const cover = add(gatherNext(groundA, groundB, L.GROUND_MEAN), add(fromHeight, mul(f, heightSpan)));
  return add(meanBedsOf(a, b), choose(f64x2.ge(unbounded, one()), depth, cover));
}
