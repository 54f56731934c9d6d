// How the water stood in a macro step, for the maps.
import { depthOf, groundOf, hasTable, header, isClosure, levelOf, listed, meanBed, open, partner } from './access';
import { enlist, rise, sidesOf, stateOf, workspace } from './access';
import { both, gather, gatherSingles, greater, loadPair, most, pair, storePair } from './lanes';
import * as L from './layout';
import { levelShores } from './shore-levels';
import { queueLevels } from './values';
import { lowestGround } from './wet-part';

function highestGround(cell: usize): f64 {
  if (!hasTable(cell)) return meanBed(cell) + most(most(rise(cell, 0), rise(cell, 1)), rise(cell, 2));
  return lowestGround(cell) + (load<f32>(groundOf(cell), L.KNOT_HEIGHTS + 4 * (L.KNOTS - 1)) as f64);
}

/** Lists the cells whose greatest depth passes `least`, and returns their number. */
function listWet(list: usize, least: f64): usize {
  const peaks = header(L.PEAKS);
  let count: usize = 0;
  for (let a: usize = 0, own = header(L.OWN_COUNT); a < own; a += 2) {
    const b = partner(a, own);
    const depth = gather(stateOf(a), stateOf(b), L.DEPTH);
    const peak = greater(gatherSingles(peaks + a * L.PEAK_BYTES, peaks + b * L.PEAK_BYTES, L.PEAK_DEPTH), depth);
    storePair(sidesOf(a) + L.COURSE_PEAK_DEPTH, sidesOf(b) + L.COURSE_PEAK_DEPTH, peak);
    count = enlist(list, count, a, b, i64x2.bitmask(f64x2.gt(peak, both(least))));
  }
  return count;
}

/** Puts at `offset` in the listed cells' courses the flat levels of the depths in an array, or a dry cell's lowest ground. */
function levelAll(list: usize, count: usize, depths: usize, stride: usize, offset: usize): void {
  let queued: usize = 0;
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    queued = queueLevels(a, b, loadPair(depths + a * stride, depths + b * stride), queued);
  }
  levelShores(queued);
  for (let i: usize = 0; i < count; i++) {
    const cell = listed(list, i);
    store<f64>(sidesOf(cell) + offset, depthOf(cell) < L.DRY_DEPTH ? lowestGround(cell) : levelOf(cell));
  }
}

/** Leaves each own cell's course in the place of its sides. Only the greatest depth is given unless it passes `least`. */
export function evaluatePeaks(patch: usize, least: f64, withRise: bool): void {
  open(patch);
  const wet = workspace + L.CELL_MARKS;
  const count = listWet(wet, least);
  levelAll(wet, count, sidesOf(0) + L.COURSE_PEAK_DEPTH, L.CELL_SIDES_BYTES, L.COURSE_PEAK_LEVEL);
  if (!withRise) return;
  levelAll(wet, count, header(L.SAVED), L.SAVED_BYTES, L.COURSE_START_LEVEL);
  levelAll(wet, count, stateOf(0) + L.DEPTH, L.STATE_BYTES, L.COURSE_END_LEVEL);
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    // A closure's piece may be dry beside one that is wet, and their leaf's relief takes in both.
    if (load<f64>(sidesOf(cell), L.COURSE_PEAK_DEPTH) <= least && !isClosure(cell)) continue;
    v128.store(sidesOf(cell), pair(lowestGround(cell), highestGround(cell)), L.COURSE_LOW);
  }
}
