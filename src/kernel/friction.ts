// What is done to momentum after the fluxes: Manning friction, and the bounds that thin water needs.
import { setting } from './access';
import { TINY, add, both, choose, div, greater, half, inEither, lesser, mul, one, positive, root, sub } from './lanes';
import * as L from './layout';
import { depthsOf, floodDepthsOf, levelsOf } from './pairs';
import { inverseSevenThirds } from './roots';
import { DRY_DEPTH } from './values';

/** Below this depth velocity fades out: u = 2 h q / (h^2 + max(h^2, h0^2)). */
const FADING_DEPTH: f64 = 1e-6;

/** In both lanes: the least depth that friction heeds, and a drag under which three terms of its series are enough. */
const LIMITS = memory.data<f64>([1e-12, 1e-12, 2e-3, 2e-3], 16);

/** The share of momentum left by implicit friction: 2 / (1 + sqrt(1 + 4 drag)), with drag = dt g n^2 |q| / h^(7/3). */
export function frictionFactor(depth: v128, squaredMomentum: v128, stepTimesFriction: v128): v128 {
  const drag = mul(
    mul(stepTimesFriction, root(squaredMomentum)),
    inverseSevenThirds(greater(depth, v128.load(LIMITS))),
  );
  const square = mul(drag, drag);
  const series = add(sub(one(), drag), add(square, square));
  const isStrong = f64x2.gt(drag, v128.load(LIMITS, 16));
  if (!inEither(isStrong)) return series;
  return choose(isStrong, div(one(), add(half(), root(add(mul(half(), half()), drag)))), series);
}

/** The share of momentum that a film may keep. It is exactly 1 in deeper water. */
export function filmFactor(depth: v128, squaredMomentum: v128): v128 {
  const squared = mul(depth, depth);
  const floor = both(FADING_DEPTH * FADING_DEPTH);
  const fading = div(add(squared, squared), add(squared, greater(squared, floor)));
  const bounded = div(mul(depth, both(setting(L.FILM_SPEED))), greater(root(squaredMomentum), both(TINY)));
  return v128.bitselect(lesser(fading, bounded), both(1), f64x2.lt(depth, both(setting(L.FILM_DEPTH))));
}

/** Whether two cells were partly flooded in this stage. */
export function areShores(a: usize, b: usize): v128 {
  return v128.and(f64x2.lt(depthsOf(a, b), floodDepthsOf(a, b)), f64x2.ge(depthsOf(a, b), both(DRY_DEPTH)));
}

/**
 * The share of momentum that keeps a partly flooded cell to the speed of a fall from the highest head. What a steep
 * cell has not yet drained would else go on speeding up for as long as it lies there.
 */
export function fallFactor(a: usize, b: usize, isShore: v128, depth: v128, squaredMomentum: v128): v128 {
  const fall = add(positive(sub(both(setting(L.HEAD)), levelsOf(a, b))), add(depth, depth));
  const most = mul(mul(both(2 * setting(L.GRAVITY)), fall), mul(depth, depth));
  const isTooFast = v128.and(isShore, f64x2.gt(squaredMomentum, most));
  return inEither(isTooFast) ? choose(isTooFast, root(div(most, squaredMomentum)), one()) : one();
}
