// How the water stood in a macro step, for the maps.
import { groundOf, hasTable, header, isClosure, meanBed, open, partner, rise, sidesOf, stateOf } from './access';
import { both, choose, gather, gatherSingles, greater, inEither, most, pair, scatter } from './lanes';
import * as L from './layout';
import { levelsOf } from './pairs';
import { evaluateLevels } from './values';
import { lowestGround } from './wet-part';

function highestGround(cell: usize): f64 {
  if (!hasTable(cell)) return meanBed(cell) + most(most(rise(cell, 0), rise(cell, 1)), rise(cell, 2));
  return lowestGround(cell) + (load<f32>(groundOf(cell), L.KNOT_HEIGHTS + 4 * (L.KNOTS - 1)) as f64);
}

function flatLevels(a: usize, b: usize, depth: v128): v128 {
  evaluateLevels(a, b, depth);
  return levelsOf(a, b);
}

function wetLevels(a: usize, b: usize, depth: v128, ground: v128): v128 {
  return choose(f64x2.lt(depth, both(L.DRY_DEPTH)), ground, flatLevels(a, b, depth));
}

/** Leaves each own cell's course in the place of its sides. Only the greatest depth is given unless it passes `least`. */
export function evaluatePeaks(patch: usize, least: f64, withRise: bool): void {
  open(patch);
  const peaks = header(L.PEAKS);
  const saved = header(L.SAVED);
  for (let a: usize = 0, own = header(L.OWN_COUNT); a < own; a += 2) {
    const b = partner(a, own);
    const depth = gather(stateOf(a), stateOf(b), L.DEPTH);
    const peak = greater(gatherSingles(peaks + a * L.PEAK_BYTES, peaks + b * L.PEAK_BYTES, L.PEAK_DEPTH), depth);
    const isWet = inEither(f64x2.gt(peak, both(least)));
    scatter(sidesOf(a), sidesOf(b), L.COURSE_PEAK_DEPTH, peak, isWet ? flatLevels(a, b, peak) : peak);
    if (!withRise) continue;
    // A closure's piece may be dry beside one that is wet, and their leaf's relief takes in both.
    if (!isWet && !isClosure(a) && !isClosure(b)) continue;
    const ground = pair(lowestGround(a), lowestGround(b));
    scatter(sidesOf(a), sidesOf(b), L.COURSE_LOW, ground, pair(highestGround(a), highestGround(b)));
    if (!isWet) continue;
    const start = gather(saved + a * L.SAVED_BYTES, saved + b * L.SAVED_BYTES, 0);
    scatter(
      sidesOf(a),
      sidesOf(b),
      L.COURSE_START_LEVEL,
      wetLevels(a, b, start, ground),
      wetLevels(a, b, depth, ground),
    );
  }
}
