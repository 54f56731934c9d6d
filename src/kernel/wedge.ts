// Water with a flat surface over a sloping triangle. Heights count from the mean bed, so the three rises sum to 0.
// Functions with plural names do two triangles at once.
import { add, both, choose, div, first, greater, half, inEither, lesser, max3, min3, mul, negated, one } from './lanes';
import { positive, root, sub, sum3, tiny, zero } from './lanes';
import { cubeRoot } from './roots';

export function thirdRises(rise0: v128, rise1: v128): v128 {
  return negated(add(rise0, rise1));
}
export function lowestRises(rise0: v128, rise1: v128): v128 {
  return min3(rise0, rise1, thirdRises(rise0, rise1));
}
export function middleRises(rise0: v128, rise1: v128): v128 {
  return greater(lesser(rise0, rise1), lesser(greater(rise0, rise1), thirdRises(rise0, rise1)));
}
export function highestRises(rise0: v128, rise1: v128): v128 {
  return max3(rise0, rise1, thirdRises(rise0, rise1));
}

/** The mean depth under a surface at `level`. */
export function depthAtLevel(level: f64, rise0: f64, rise1: f64): f64 {
  const low = first(lowestRises(both(rise0), both(rise1)));
  const high = first(highestRises(both(rise0), both(rise1)));
  if (level >= high) return level;
  if (level <= low) return 0;
  const middle = first(middleRises(both(rise0), both(rise1)));
  const lower = middle - low;
  if (level <= middle) {
    const z = level - low;
    return (z * z * (z / lower)) / (3 * (high - low));
  }
  const z = level - middle;
  return ((lower * lower) / 3 + z * (lower + z - (z * z) / (3 * (high - middle)))) / (high - low);
}

/** What the depth holds beyond the level of the middle corner, times thrice the relief. */
function excessOf(depth: v128, rise0: v128, rise1: v128): v128 {
  const lower = sub(middleRises(rise0, rise1), lowestRises(rise0, rise1));
  return sub(mul(tripled(depth), sub(highestRises(rise0, rise1), lowestRises(rise0, rise1))), mul(lower, lower));
}

/** Whether mean depths reach past the middle corner, but not to the highest. */
export function arePastMiddle(depth: v128, rise0: v128, rise1: v128): v128 {
  const high = highestRises(rise0, rise1);
  const hasRoom = v128.and(f64x2.lt(depth, high), f64x2.gt(high, middleRises(rise0, rise1)));
  return v128.and(hasRoom, f64x2.gt(excessOf(depth, rise0, rise1), zero()));
}

/** The levels that hold mean depths, the inverse of `depthAtLevel`, unless they `arePastMiddle`. */
export function lowLevels(depth: v128, rise0: v128, rise1: v128): v128 {
  const low = lowestRises(rise0, rise1);
  const high = highestRises(rise0, rise1);
  const cube = mul(mul(tripled(depth), sub(high, low)), sub(middleRises(rise0, rise1), low));
  return choose(f64x2.lt(depth, high), add(low, cubeRoot(cube)), depth);
}

/** The same where they are. */
export function highLevels(depth: v128, rise0: v128, rise1: v128): v128 {
  const middle = middleRises(rise0, rise1);
  const lower = sub(middle, lowestRises(rise0, rise1));
  return add(middle, heightsAboveMiddle(lower, sub(highestRises(rise0, rise1), middle), excessOf(depth, rise0, rise1)));
}

function tripled(a: v128): v128 {
  return sum3(a, a, a);
}

/** Solves 3 lower z + 3 z^2 - z^3 / upper = excess. The root without the cubic term is within a fifth of the answer. */
function heightsAboveMiddle(lower: v128, upper: v128, excess: v128): v128 {
  const k = div(one(), upper);
  const linear = tripled(lower);
  const halfLinear = mul(half(), linear);
  const guess = div(excess, add(halfLinear, root(add(mul(halfLinear, halfLinear), tripled(excess)))));
  return halley(halley(halley(guess, linear, k, excess), linear, k, excess), linear, k, excess);
}

function halley(z: v128, linear: v128, k: v128, excess: v128): v128 {
  const three = tripled(one());
  const kz = mul(k, z);
  const value = sub(mul(z, add(linear, mul(z, sub(three, kz)))), excess);
  const halfBend = mul(three, sub(one(), kz));
  const slope = add(linear, mul(z, add(three, halfBend)));
  return sub(z, div(mul(value, slope), sub(mul(slope, slope), mul(value, halfBend))));
}

/** The shares of the triangles that lie under `level`. */
export function wetShares(level: v128, rise0: v128, rise1: v128): v128 {
  const low = lowestRises(rise0, rise1);
  const middle = middleRises(rise0, rise1);
  const high = highestRises(rise0, rise1);
  const isLow = f64x2.lt(level, middle);
  const height = positive(choose(isLow, sub(level, low), sub(high, level)));
  const full = mul(choose(isLow, sub(middle, low), sub(high, middle)), sub(high, low));
  const corner = div(mul(height, height), greater(full, tiny()));
  return choose(isLow, corner, sub(one(), corner));
}

export function levelOfDepth(depth: f64, rise0: f64, rise1: f64): f64 {
  if (inEither(arePastMiddle(both(depth), both(rise0), both(rise1))))
    return first(highLevels(both(depth), both(rise0), both(rise1)));
  return first(lowLevels(both(depth), both(rise0), both(rise1)));
}
export function wetShare(level: f64, rise0: f64, rise1: f64): f64 {
  return first(wetShares(both(level), both(rise0), both(rise1)));
}
