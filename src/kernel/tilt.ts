// Water in a partly flooded cell is a pool, or a sheet that runs down a slope parallel to the bed. A tilt from 0 to 1
// says how far it is a sheet.
import { groundOf, hasGrounds, neighbour } from './access';
import { add, both, choose, clamp, div, greater, inEither, lesser, min3, mul, one, pair, root, sub } from './lanes';
import { sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { depthsBeyond, depthsOf, firstRisesOf, floodDepthsOf, levelsOf, meanBedsOf, secondRisesOf } from './pairs';
import { lowestRises } from './wedge';

/** The surface starts to tilt where the levels around follow this share of the bed's slope, */
const TILT_BEGINS: f64 = 0.5;
/** and is parallel to the bed from this share on. Flat levels in a true sheet follow it only roughly. */
const TILT_ENDS: f64 = 0.8;
/** A sheet has at least this share of its depth on every side. Water that runs up a bank or over a brink has not. */
const EVEN_SHARE: f64 = 0.3;
/** Levels that follow less than this belong to a pool, however thin the water. */
const POOL_FOLLOWS: f64 = 0.1;

/**
 * The share of the bed's slope that the levels around follow, by least squares over the neighbours' climbs. Weighting
 * by depth keeps the films that a falling shore leaves behind from making it look like a sheet.
 */
function slopesFollowed(a: usize, b: usize, climb0: v128, climb1: v128, climb2: v128): v128 {
  const level = levelsOf(a, b);
  const weight0 = mul(climb0, depthsOf(neighbour(a, 0), neighbour(b, 0)));
  const weight1 = mul(climb1, depthsOf(neighbour(a, 1), neighbour(b, 1)));
  const weight2 = mul(climb2, depthsOf(neighbour(a, 2), neighbour(b, 2)));
  const followed = sum3(
    mul(weight0, sub(levelsOf(neighbour(a, 0), neighbour(b, 0)), level)),
    mul(weight1, sub(levelsOf(neighbour(a, 1), neighbour(b, 1)), level)),
    mul(weight2, sub(levelsOf(neighbour(a, 2), neighbour(b, 2)), level)),
  );
  return div(followed, add(sum3(mul(weight0, climb0), mul(weight1, climb1), mul(weight2, climb2)), tiny()));
}

function lowestOf(a: usize, b: usize): v128 {
  return lowestRises(firstRisesOf(a, b), secondRisesOf(a, b));
}

/** A sheet would pass through what stands in rough ground, or on a side. In 255ths. */
function mostTilt(cell: usize): u32 {
  const ground = groundOf(cell);
  const raised = ground + L.SIDE_TABLES + L.SIDE_IS_RAISED;
  if (load<u8>(raised) | load<u8>(raised, L.SIDE_TABLE_BYTES) | load<u8>(raised, 2 * L.SIDE_TABLE_BYTES)) return 0;
  return select<u32>(load<u8>(ground, L.SMOOTHNESS), 255, load<bool>(ground, L.HAS_TABLE));
}

export function tiltsOf(a: usize, b: usize): v128 {
  const mostA: u32 = hasGrounds() ? mostTilt(a) : 255;
  const mostB: u32 = hasGrounds() ? mostTilt(b) : 255;
  if ((mostA | mostB) == 0) return zero();
  const thinnest = min3(depthsBeyond(a, b, 0), depthsBeyond(a, b, 1), depthsBeyond(a, b, 2));
  const evenness = lesser(div(thinnest, mul(both(EVEN_SHARE), greater(depthsOf(a, b), tiny()))), one());
  if (!inEither(f64x2.gt(evenness, zero()))) return zero();
  const bed = meanBedsOf(a, b);
  const climb0 = sub(meanBedsOf(neighbour(a, 0), neighbour(b, 0)), bed);
  const climb1 = sub(meanBedsOf(neighbour(a, 1), neighbour(b, 1)), bed);
  const climb2 = sub(meanBedsOf(neighbour(a, 2), neighbour(b, 2)), bed);
  let followed = slopesFollowed(a, b, climb0, climb1, climb2);
  const isInDoubt = v128.and(f64x2.gt(followed, both(POOL_FOLLOWS)), f64x2.lt(followed, both(TILT_ENDS)));
  if (inEither(isInDoubt)) {
    // The thinner a sheet, the more its flat levels follow the cells' lowest corners and not their means.
    const thinness = sub(one(), root(div(depthsOf(a, b), floodDepthsOf(a, b))));
    const lowest = lowestOf(a, b);
    const thin = slopesFollowed(
      a,
      b,
      add(climb0, mul(thinness, sub(lowestOf(neighbour(a, 0), neighbour(b, 0)), lowest))),
      add(climb1, mul(thinness, sub(lowestOf(neighbour(a, 1), neighbour(b, 1)), lowest))),
      add(climb2, mul(thinness, sub(lowestOf(neighbour(a, 2), neighbour(b, 2)), lowest))),
    );
    followed = choose(isInDoubt, greater(followed, thin), followed);
  }
  return clamp(
    mul(sub(followed, both(TILT_BEGINS)), both(1 / (TILT_ENDS - TILT_BEGINS))),
    zero(),
    mul(evenness, div(pair(mostA as f64, mostB as f64), both(255))),
  );
}
