// The first pass of a stage: each cell's level and velocity at the stage's time.
import { bodyOf, classRow, depthOf, depthSlot, hasTable, header, hoisted, homeOf, listed, partner } from './access';
import { valuesOf, workspace } from './access';
import { add, both, div, firsts, gather, gatherNext, gatherSingles, greater, lesser, loadBoth, mul } from './lanes';
import { one, scatter, seconds, storePair, sub } from './lanes';
import * as L from './layout';
import { depthsOf, floodDepthsOf, meanBedsOf } from './pairs';
import { fillPlanes, fillTables, lowestGround, markFlooded } from './wet-part';

/** Less water than this stays where it is, so that powers of the depth never underflow. */
export const DRY_DEPTH: f64 = 1e-30;

export let dryCount: usize = 0;
export let shoreCount: usize = 0;
export function dryList(): usize {
  return workspace + L.CELL_MARKS;
}
export function shoreList(): usize {
  return workspace + L.SHORE_LIST;
}

function blend(state: usize, row: usize, offset: usize): v128 {
  const from = v128.load(state + load<u32>(row, L.BLEND_FROM) + offset);
  const to = v128.load(state + load<u32>(row, L.BLEND_TO) + offset);
  return add(from, mul(loadBoth(row, L.BLEND), sub(to, from)));
}

/** Fills in the values that a stage needs, and lists its dry and partly flooded cells. */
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
    const level = add(depth, gather(bodyOf(a), bodyOf(b), L.MEAN_BED));
    const floodDepth = gatherSingles(bodyOf(a), bodyOf(b), L.FLOOD_DEPTH);
    const inverse = div(one(), greater(depth, dry));
    v128.store(valuesA, mul(momentumA, firsts(inverse, inverse)), L.VELOCITY);
    v128.store(valuesB, mul(momentumB, seconds(inverse, inverse)), L.VELOCITY);
    scatter(valuesA, valuesB, L.LEVEL, level, allowance);
    storePair(depthSlot(a), depthSlot(b), depth);
    markFlooded(a);
    markFlooded(b);

    const shallow = i64x2.bitmask(f64x2.lt(depth, floodDepth));
    if (shallow) {
      store<u16>(queue + 2 * queued, i as u16);
      queued += shallow & 1;
      store<u16>(queue + 2 * queued, partner(i, end) as u16);
      queued += (shallow >> 1) & ((a != b) as i32);
    }
  }
  levelShores(queued, slowest);
}

function setLevels(a: usize, b: usize, levels: v128): void {
  storePair(valuesOf(a) + L.LEVEL, valuesOf(b) + L.LEVEL, levels);
}

/** Gives the queued entries their flat levels, and lists the cells that the stage reconstructs. */
function levelShores(queued: usize, slowest: usize): void {
  const list = header(L.VALUE_LIST);
  const queue = workspace + L.CELL_QUEUE;
  // Wet planes take the places of the entries that have been read. The sides' place is not yet in use.
  const tables = workspace + L.SIDES;
  let planeCount: usize = 0;
  let tableCount: usize = 0;
  let dry: usize = 0;
  let shores: usize = 0;
  // Without branches, which would be mispredicted.
  for (let i: usize = 0; i < queued; i++) {
    const entry = list + listed(queue, i) * L.ENTRY_BYTES;
    const cell: usize = load<u16>(entry, L.ENTRY_CELL);
    const isWet = (depthOf(cell) >= DRY_DEPTH) as usize;
    const isNeeded = ((load<u8>(entry, L.ENTRY_SLOPE_CLASS) as usize) <= slowest) as usize;
    const isTabled = hasTable(cell) as usize;
    store<f64>(valuesOf(cell), lowestGround(cell), L.LEVEL);
    store<u16>(shoreList() + 2 * shores, cell as u16);
    store<u16>(dryList() + 2 * dry, cell as u16);
    store<u16>(queue + 2 * planeCount, cell as u16);
    store<u16>(tables + 2 * tableCount, cell as u16);
    shores += isNeeded & isWet;
    dry += isNeeded & ~isWet;
    planeCount += isWet & ~isTabled;
    tableCount += isWet & isTabled;
  }
  dryCount = dry;
  shoreCount = shores;
  for (let i: usize = 0; i < planeCount; i += 2) {
    const a = listed(queue, i);
    const b = listed(queue, partner(i, planeCount));
    setLevels(a, b, fillPlanes(a, b, depthsOf(a, b)));
  }
  for (let i: usize = 0; i < tableCount; i += 2) {
    const a = listed(tables, i);
    const b = listed(tables, partner(i, tableCount));
    setLevels(a, b, fillTables(a, b, depthsOf(a, b)));
  }
}

/** For one cell that is not flooded, outside the stages. */
function levelShore(cell: usize): void {
  const depth = depthsOf(cell, cell);
  if (depthOf(cell) < DRY_DEPTH) setLevels(cell, cell, both(lowestGround(cell)));
  else setLevels(cell, cell, hasTable(cell) ? fillTables(cell, cell, depth) : fillPlanes(cell, cell, depth));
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
  setLevels(a, b, add(meanBedsOf(a, b), depth));
  markFlooded(a);
  markFlooded(b);
  const shallow = i64x2.bitmask(f64x2.lt(depth, floodDepthsOf(a, b)));
  if (shallow) levelEither(a, b, shallow);
}

function levelEither(a: usize, b: usize, lanes: i32): void {
  for (let lane = 0; lane < 2; lane++) if ((lanes >> lane) & 1) levelShore(lane ? b : a);
}
