// Two doubles side by side: two cells, two edges, or the x and y of one vector.

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

// V8 builds a literal anew, in three or four instructions, wherever a loop uses it. A load takes one.
const CONSTANTS = memory.data<f64>(
  [1, 1, 0.5, 0.5, -2, -2, 1e-150, 1e-150, -0.0, -0.0, 0.25, 0.25, 4503599627370496, 4503599627370496],
  16,
);
const LAST_BIT = memory.data<i64>([-2, -2, 1, 1], 16);
export function zero(): v128 {
  return f64x2(0, 0);
}
export function one(): v128 {
  return v128.load(CONSTANTS);
}
export function half(): v128 {
  return v128.load(CONSTANTS, 16);
}
export function quarter(): v128 {
  return v128.load(CONSTANTS, 80);
}
export function minusTwo(): v128 {
  return v128.load(CONSTANTS, 32);
}
export function tiny(): v128 {
  return v128.load(CONSTANTS, 48);
}
/** With the last bit of each lane cleared, or set. */
export function even(a: v128): v128 {
  return v128.and(a, v128.load(LAST_BIT));
}
export function odd(a: v128): v128 {
  return v128.or(a, v128.load(LAST_BIT, 16));
}
export function negated(a: v128): v128 {
  return v128.xor(a, v128.load(CONSTANTS, 64));
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}
export function first(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}
export function second(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}
export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}
export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}
export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}
export function root(a: v128): v128 {
  return f64x2.sqrt(a);
}
export function sum3(a: v128, b: v128, c: v128): v128 {
  return add(add(a, b), c);
}
export function dot(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return add(mul(ax, bx), mul(ay, by));
}

// One instruction each, unlike the IEEE minimum and maximum. A NaN in `a` comes through.
export function lesser(a: v128, b: v128): v128 {
  return f64x2.pmin(a, b);
}
export function greater(a: v128, b: v128): v128 {
  return f64x2.pmax(a, b);
}
export function max3(a: v128, b: v128, c: v128): v128 {
  return greater(greater(a, b), c);
}
export function min3(a: v128, b: v128, c: v128): v128 {
  return lesser(lesser(a, b), c);
}
export function clamp(a: v128, lowest: v128, highest: v128): v128 {
  return greater(lesser(a, highest), lowest);
}
export function positive(a: v128): v128 {
  return f64x2.pmax(a, zero());
}
export function magnitude(a: v128): v128 {
  return f64x2.abs(a);
}
/** `yes` in the lanes of the mask, and `no` in the others. */
export function choose(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}
export function inBoth(mask: v128): bool {
  return i64x2.bitmask(mask) == 3;
}
export function inEither(mask: v128): bool {
  return i64x2.bitmask(mask) != 0;
}
/** From `from` at 0 to `to` at 1. */
export function mix(from: v128, to: v128, share: v128): v128 {
  return add(from, mul(share, sub(to, from)));
}
/** The squared lengths of two vectors that each hold x and y. */
export function squares(a: v128, b: v128): v128 {
  return add(firsts(mul(a, a), mul(b, b)), seconds(mul(a, a), mul(b, b)));
}
/** The dot product of two vectors that each hold x and y. */
export function inner(a: v128, b: v128): f64 {
  const product = mul(a, b);
  return first(product) + second(product);
}
export function least(a: f64, b: f64): f64 {
  return first(lesser(both(a), both(b)));
}
export function most(a: f64, b: f64): f64 {
  return first(greater(both(a), both(b)));
}

/** Keeps 0 / 0 at 0. Its square is still a normal number. */
export const TINY: f64 = 1e-150;

export function gather(a: usize, b: usize, offset: usize): v128 {
  return firsts(v128.load(a + offset), v128.load(b + offset));
}
/** The doubles that follow those of `gather`; together the two take each load once. */
export function gatherNext(a: usize, b: usize, offset: usize): v128 {
  return seconds(v128.load(a + offset), v128.load(b + offset));
}
export function gatherSingles(a: usize, b: usize, offset: usize): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(v128.load(a + offset), v128.load(b + offset), 0, 4, 1, 5));
}
/** The floats that follow those of `gatherSingles`. */
export function gatherNextSingles(a: usize, b: usize, offset: usize): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(v128.load(a + offset), v128.load(b + offset), 1, 5, 1, 5));
}
/** Two whole numbers under 2^52, as doubles. */
export function asDoubles(wholes: v128): v128 {
  return sub(v128.or(wholes, v128.load(CONSTANTS, 96)), v128.load(CONSTANTS, 96));
}
/** As floats: x and y of the first lane, then of the second. */
export function interleaved(x: v128, y: v128): v128 {
  return v128.shuffle<f32>(f32x4.demote_f64x2_zero(x), f32x4.demote_f64x2_zero(y), 0, 4, 1, 5);
}
/** Four floats for each of two cells. */
export function scatterSingles(a: usize, b: usize, w: v128, x: v128, y: v128, z: v128): void {
  scatter(a, b, 0, interleaved(w, x), interleaved(y, z));
}
/** Like `gather`, for doubles that have no use for the ones after them. */
export function loadPair(a: usize, b: usize): v128 {
  return v128.load_lane<f64>(b, v128.load_zero<f64>(a), 1);
}
export function storePair(a: usize, b: usize, values: v128): void {
  v128.store_lane<f64>(a, values, 0);
  v128.store_lane<f64>(b, values, 1);
}
export function loadBoth(address: usize, offset: usize): v128 {
  return v128.load_splat<f64>(address + offset);
}
/** Stores (x, y) of the first lane at `a`, and of the second at `b`. */
export function scatter(a: usize, b: usize, offset: usize, x: v128, y: v128): void {
  v128.store(a + offset, firsts(x, y));
  v128.store(b + offset, seconds(x, y));
}
