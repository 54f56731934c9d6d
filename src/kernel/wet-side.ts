// The wetted section of a side under a flat surface, for two cells at once.
import { edgeBed, hasGrounds, sideTableOf } from './access';
import { add, asDoubles, both, choose, div, first, firsts, gatherNextSingles, gatherSingles, greater } from './lanes';
import { half, inBoth, inEither, lesser, magnitude, mul, one, positive, root, sub, tiny, zero } from './lanes';
import * as L from './layout';
import { risesOf } from './pairs';

/** What `wetSides` found: the wetted area and the wet width, both over the side's length. */
export let sectionDepths = f64x2.splat(0);
export let sectionWidths = f64x2.splat(0);

function wetStraightSides(a: usize, b: usize, k: usize, cover: v128): void {
  const relief = magnitude(sub(risesOf(a, b, k + 1), risesOf(a, b, k + 2)));
  const deepest = positive(add(cover, mul(half(), relief)));
  const width = lesser(div(deepest, greater(relief, tiny())), one());
  sectionDepths = choose(f64x2.lt(width, one()), mul(mul(half(), width), deepest), cover);
  sectionWidths = width;
}

function bitsOf(knots: v128, lowest: i32, count: i32): v128 {
  return asDoubles(i64x2.shr_u(i64x2.shl(knots, 64 - lowest - count), 64 - count));
}

/** The mean depth is the greatest depth d times a fullness that is linear in d, and never less than the cover. */
function wetTabledSides(tableA: usize, tableB: usize, scale: v128, cover: v128, isTabled: v128): void {
  const deepest = positive(add(cover, gatherSingles(tableA, tableB, L.SIDE_DROP)));
  const place = lesser(mul(deepest, scale), both(64));
  const knot = lesser(f64x2.floor(root(place)), both(7));
  const index = add(knot, both(4503599627370496));
  const knots = firsts(
    v128.load(tableA + 3 * (i32x4.extract_lane(index, 0) & 7), L.SIDE_KNOTS),
    v128.load(tableB + 3 * (i32x4.extract_lane(index, 2) & 7), L.SIDE_KNOTS),
  );
  const inverseSpan = div(one(), add(add(knot, knot), one()));
  const share = mul(sub(place, mul(knot, knot)), inverseSpan);
  const from = bitsOf(knots, 0, 16);
  const gain = sub(bitsOf(knots, 24, 16), from);
  const unit = both(1 / (L.FULL_SIDE as f64));
  const fullness = mul(unit, add(from, mul(share, gain)));
  const depth = mul(deepest, fullness);
  const width = lesser(one(), add(fullness, mul(mul(unit, gain), mul(place, inverseSpan))));
  sectionDepths = choose(isTabled, greater(depth, cover), sectionDepths);
  sectionWidths = choose(isTabled, choose(f64x2.gt(cover, depth), one(), width), sectionWidths);
}

/** `cover` is the level above the mean bed of side k. */
export function wetSides(a: usize, b: usize, k: usize, cover: v128): void {
  const scale = hasGrounds() ? gatherNextSingles(sideTableOf(a, k), sideTableOf(b, k), L.SIDE_DROP) : zero();
  const isTabled = f64x2.gt(scale, zero());
  if (!inBoth(isTabled)) wetStraightSides(a, b, k, cover);
  if (inEither(isTabled)) wetTabledSides(sideTableOf(a, k), sideTableOf(b, k), scale, cover, isTabled);
}

/** The same for one side, by its number. Returns the wetted area over the length. */
export function sideDepthAt(side: usize, level: f64): f64 {
  wetSides(side >> 2, side >> 2, side & 3, both(level - edgeBed(side >> 2, side & 3)));
  return first(sectionDepths);
}
