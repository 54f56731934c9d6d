// The flat levels and wet parts of partly flooded cells, from a queue.
// Each is a long chain of operations, so it is cut into short loops whose turns a processor can overlap.
import { depthOf, enlist, groundOf, hasGrounds, hasTable, listed, partner, valuesOf, wetPartOf } from './access';
import { workspace } from './access';
import { add, greater, loadPair, odd, scatter, storePair, tiny } from './lanes';
import * as L from './layout';
import { allowancesOf, depthsOf, firstRisesOf, meanBedsOf, secondRisesOf } from './pairs';
import { arePastMiddle, highLevels, lowLevels } from './wedge';
import { dragOnPlanes, fillTables, outlinePlanes, segmentOf } from './wet-part';

function setLevels(a: usize, b: usize, levels: v128): void {
  scatter(valuesOf(a), valuesOf(b), L.LEVEL, levels, odd(greater(allowancesOf(a, b), tiny())));
}

/** Until it is outlined, a cell's wet part holds the segment of its table. */
function levelTables(list: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const cell = listed(list, i);
    store<u32>(wetPartOf(cell), segmentOf(groundOf(cell), depthOf(cell)) as u32);
  }
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    setLevels(a, b, fillTables(a, b, load<u32>(wetPartOf(a)), load<u32>(wetPartOf(b)), depthsOf(a, b)));
  }
}

/** Until it is outlined, a plane's wet part holds its level above the mean bed. */
function findPlaneLevels(list: usize, count: usize): void {
  const deep = workspace + L.SHORE_LIST;
  let deepCount: usize = 0;
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    const isDeep = arePastMiddle(depthsOf(a, b), firstRisesOf(a, b), secondRisesOf(a, b));
    deepCount = enlist(deep, deepCount, a, b, i64x2.bitmask(isDeep));
    storePair(wetPartOf(a), wetPartOf(b), lowLevels(depthsOf(a, b), firstRisesOf(a, b), secondRisesOf(a, b)));
  }
  for (let i: usize = 0; i < deepCount; i += 2) {
    const a = listed(deep, i);
    const b = listed(deep, partner(i, deepCount));
    storePair(wetPartOf(a), wetPartOf(b), highLevels(depthsOf(a, b), firstRisesOf(a, b), secondRisesOf(a, b)));
  }
}

function levelPlanes(list: usize, count: usize): void {
  findPlaneLevels(list, count);
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    const level = loadPair(wetPartOf(a), wetPartOf(b));
    outlinePlanes(a, b, level);
    setLevels(a, b, add(meanBedsOf(a, b), level));
  }
  for (let i: usize = 0; i < count; i += 2) dragOnPlanes(listed(list, i), listed(list, partner(i, count)));
}

/** Takes the first `queued` cells of CELL_QUEUE, whose depths are known. */
export function levelShores(queued: usize): void {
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
  if (tableCount > 0) levelTables(tables, tableCount);
  if (queued > tableCount) levelPlanes(queue, queued - tableCount);
}
