// The first pass of a stage: each cell's level and velocity at the stage's time.
import { bodyOf, classRow, depthOf, depthSlot, enlist, header, hoisted, homeOf, partner, valuesOf } from './access';
import { workspace } from './access';
import { add, both, div, even, firsts, gather, gatherNext, greater, lesser, loadBoth, mul, one } from './lanes';
import { scatter, seconds, storePair, sub } from './lanes';
import * as L from './layout';
import { floodDepthsOf, meanBedsOf } from './pairs';
import { levelShores } from './shore-levels';

export const DRY_DEPTH: f64 = L.DRY_DEPTH;

/** The partly flooded cells whose values the stage reads. */
export let shoreCount: usize = 0;

/** Right for flooded cells. A dry one has about its lowest ground, which only a front's slope looks at. */
function roughLevels(a: usize, b: usize, depth: v128, dryRelief: v128): v128 {
  return add(meanBedsOf(a, b), sub(depth, dryRelief));
}

function blend(state: usize, row: usize, offset: usize): v128 {
  const from = v128.load(state + load<u32>(row, L.BLEND_FROM) + offset);
  const to = v128.load(state + load<u32>(row, L.BLEND_TO) + offset);
  return add(from, mul(loadBoth(row, L.BLEND), sub(to, from)));
}

/** Fills in the values that a stage needs, with the flat levels of its partly flooded cells. */
export function evaluateValues(slowest: usize, isFirstStage: bool): void {
  const list = header(L.VALUE_LIST);
  const end = header(L.VALUE_ENDS + 4 * slowest);
  const queue = workspace + L.CELL_QUEUE;
  const present: usize = isFirstStage ? 0 : L.PREDICTED;
  const dry = hoisted(DRY_DEPTH);
  let queued: usize = 0;
  for (let i: usize = 0; i < end; i += 2) {
    const entryA = list + i * L.ENTRY_BYTES;
    const entryB = list + partner(i, end) * L.ENTRY_BYTES;
    const stateA: usize = load<u32>(entryA, L.ENTRY_STATE);
    const stateB: usize = load<u32>(entryB, L.ENTRY_STATE);
    const classA: usize = load<u8>(entryA, L.ENTRY_CLASS);
    const classB: usize = load<u8>(entryB, L.ENTRY_CLASS);
    const rowA = classRow(classA);
    const rowB = classRow(classB);

    let depth = gather(stateA + present, stateB + present, L.DEPTH);
    let balance = isFirstStage ? depth : gatherNext(stateA + present, stateB + present, L.DEPTH);
    let momentumA = v128.load(stateA + present, L.MOMENTUM);
    let momentumB = v128.load(stateB + present, L.MOMENTUM);
    if (classA > slowest || classB > slowest) {
      depth = firsts(blend(stateA, rowA, L.DEPTH), blend(stateB, rowB, L.DEPTH));
      balance = gather(stateA + load<u32>(rowA, L.BALANCE_FROM), stateB + load<u32>(rowB, L.BALANCE_FROM), 0);
      momentumA = blend(stateA, rowA, L.MOMENTUM);
      momentumB = blend(stateB, rowB, L.MOMENTUM);
    }
    // A flux counts for half the step, so it may take twice the running balance.
    const allowance = mul(lesser(depth, add(balance, balance)), gather(rowA, rowB, L.INVERSE_STEP));

    const a: usize = load<u16>(entryA, L.ENTRY_CELL);
    const b: usize = load<u16>(entryB, L.ENTRY_CELL);
    const valuesA = valuesOf(a);
    const valuesB = valuesOf(b);
    const floodDepth = floodDepthsOf(a, b);
    const isDry = f64x2.lt(depth, dry);
    const level = roughLevels(a, b, depth, v128.and(floodDepth, isDry));
    const inverse = div(one(), greater(depth, dry));
    v128.store(valuesA, mul(momentumA, firsts(inverse, inverse)), L.VELOCITY);
    v128.store(valuesB, mul(momentumB, seconds(inverse, inverse)), L.VELOCITY);
    scatter(valuesA, valuesB, L.LEVEL, level, even(allowance));
    storePair(depthSlot(a), depthSlot(b), depth);

    queued = enlist(queue, queued, a, b, i64x2.bitmask(v128.andnot(f64x2.lt(depth, floodDepth), isDry)));
  }
  shoreCount = queued;
  levelShores(queued);
}

export function isFlooded(cell: usize): bool {
  return depthOf(cell) >= (load<f32>(bodyOf(cell), L.FLOOD_DEPTH) as f64);
}

/**
 * Gives two cells these depths and, if they are flooded or dry, their levels. The others join the `queued` cells that
 * wait for `levelShores`, whose new number it returns.
 */
export function queueLevels(a: usize, b: usize, depth: v128, queued: usize): usize {
  storePair(depthSlot(a), depthSlot(b), depth);
  const isDry = f64x2.lt(depth, both(DRY_DEPTH));
  const level = roughLevels(a, b, depth, v128.and(floodDepthsOf(a, b), isDry));
  storePair(valuesOf(a) + L.LEVEL, valuesOf(b) + L.LEVEL, level);
  const isShore = v128.andnot(f64x2.lt(depth, floodDepthsOf(a, b)), isDry);
  return enlist(workspace + L.CELL_QUEUE, queued, a, b, i64x2.bitmask(isShore));
}

/** The same with their own depths and velocities between macro steps, when all cells are at one time. */
export function queueCells(a: usize, b: usize, queued: usize): usize {
  const stateA = homeOf(a);
  const stateB = homeOf(b);
  const depth = gather(stateA, stateB, L.DEPTH);
  const inverse = div(one(), greater(depth, both(DRY_DEPTH)));
  v128.store(valuesOf(a), mul(v128.load(stateA, L.MOMENTUM), firsts(inverse, inverse)), L.VELOCITY);
  v128.store(valuesOf(b), mul(v128.load(stateB, L.MOMENTUM), seconds(inverse, inverse)), L.VELOCITY);
  return queueLevels(a, b, depth, queued);
}

/** One cell's values between macro steps, but for its allowance. */
export function evaluateCell(cell: usize): void {
  levelShores(queueCells(cell, cell, 0));
}
