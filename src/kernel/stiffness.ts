// A small wet part answers a flux with a large change of level and velocity, so it needs a shorter step than its cell:
//
//   r0 = sum(length a) / area        r1 = max(sum(W a) / S, sum(A a) / V)
//
// for sides of wet width W, wetted area A and signal speed a, wet area S and volume V. The step follows r1 up to a few
// times r0. Beyond that the cell's fluxes are slowed, by a factor that depends on the water alone and not on the step.
import { div, greater, tiny } from './lanes';

export const MOST_STIFFNESS: f64 = 2;

/** r1 times the area, from the sums of length times a, weighted by W and by A over the length. */
export function stiffness(overWidths: v128, overDepths: v128, wetShare: v128, depth: v128): v128 {
  return greater(div(overWidths, greater(wetShare, tiny())), div(overDepths, greater(depth, tiny())));
}
