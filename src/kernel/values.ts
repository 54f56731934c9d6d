// The first pass of a stage: each cell's level and velocity at the stage's time.
import { bodyOf, classRow, depthOf, depthSlot, hasGrounds, hasTable, header, hoisted, homeOf, listed } from './access';
import { partner, valuesOf, workspace } from './access';
import { add, both, div, even, firsts, gather, gatherNext, greater, lesser, loadBoth, mul, odd, one } from './lanes';
import { scatter, seconds, storePair, sub, tiny } from './lanes';
import * as L from './layout';
import { allowancesOf, depthsOf, floodDepthsOf, meanBedsOf } from './pairs';
import { fillPlanes, fillTables } from './wet-part';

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

    const shallow = i64x2.bitmask(v128.andnot(f64x2.lt(depth, floodDepth), isDry));
    if (shallow) {
      store<u16>(queue + 2 * queued, a as u16);
      queued += shallow & 1;
      store<u16>(queue + 2 * queued, b as u16);
      queued += (shallow >> 1) & ((a != b) as i32);
    }
  }
  levelShores(queued);
}

function setLevels(a: usize, b: usize, levels: v128): void {
  storePair(valuesOf(a) + L.LEVEL, valuesOf(b) + L.LEVEL, levels);
}

function setShoreLevels(a: usize, b: usize, levels: v128): void {
  scatter(valuesOf(a), valuesOf(b), L.LEVEL, levels, odd(greater(allowancesOf(a, b), tiny())));
}

/** Gives the cells in the queue their flat levels. */
function levelShores(queued: usize): void {
  // Planes take the places of the entries that have been read.
  const queue = workspace + L.CELL_QUEUE;
  const tables = workspace + L.SHORE_LIST;
  let tableCount: usize = 0;
  for (let i: usize = 0; i < queued && hasGrounds(); i++) {
    const cell = listed(queue, i);
    store<u16>(queue + 2 * (i - tableCount), cell as u16);
    store<u16>(tables + 2 * tableCount, cell as u16);
    tableCount += hasTable(cell) as usize;
  }
  const planeCount = queued - tableCount;
  shoreCount = queued;
  for (let i: usize = 0; i < planeCount; i += 2) {
    const a = listed(queue, i);
    const b = listed(queue, partner(i, planeCount));
    setShoreLevels(a, b, fillPlanes(a, b, depthsOf(a, b)));
  }
  for (let i: usize = 0; i < tableCount; i += 2) {
    const a = listed(tables, i);
    const b = listed(tables, partner(i, tableCount));
    setShoreLevels(a, b, fillTables(a, b, depthsOf(a, b)));
  }
}

export function isFlooded(cell: usize): bool {
  return depthOf(cell) >= (load<f32>(bodyOf(cell), L.FLOOD_DEPTH) as f64);
}

/** Two cells' values between macro steps, when all cells are at one time. It leaves out their allowances. */
export function evaluateCells(a: usize, b: usize): void {
  const stateA = homeOf(a);
  const stateB = homeOf(b);
  const depth = gather(stateA, stateB, L.DEPTH);
  const inverse = div(one(), greater(depth, both(DRY_DEPTH)));
  v128.store(valuesOf(a), mul(v128.load(stateA, L.MOMENTUM), firsts(inverse, inverse)), L.VELOCITY);
  v128.store(valuesOf(b), mul(v128.load(stateB, L.MOMENTUM), seconds(inverse, inverse)), L.VELOCITY);
  evaluateLevels(a, b, depth);
}

/** Gives two cells these depths, and the flat levels that hold them. */
export function evaluateLevels(a: usize, b: usize, depth: v128): void {
  storePair(depthSlot(a), depthSlot(b), depth);
  const isDry = f64x2.lt(depth, both(DRY_DEPTH));
  setLevels(a, b, roughLevels(a, b, depth, v128.and(floodDepthsOf(a, b), isDry)));
  const shallow = i64x2.bitmask(v128.andnot(f64x2.lt(depth, floodDepthsOf(a, b)), isDry));
  if (!shallow) return;
  store<u16>(workspace + L.CELL_QUEUE, (shallow & 1 ? a : b) as u16);
  store<u16>(workspace + L.CELL_QUEUE, b as u16, 2);
  levelShores(shallow == 3 ? 2 : 1);
}
