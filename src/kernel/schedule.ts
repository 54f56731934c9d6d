// Sorts a patch's cells and edges by time class, so that a stage's work is a prefix of each list.
import { bodyOf, classOf, facing, header, homeOf, neighbour, open, patch, workspace } from './access';
import * as L from './layout';

const IDLE: usize = L.IDLE;

/** The fastest class in whose stages a cell is reconstructed, and in whose stages its values are read. */
function slopeClass(cell: usize): usize {
  return load<u8>(workspace + L.CELL_MARKS + 2 * cell);
}
function valueClass(cell: usize): usize {
  return load<u8>(workspace + L.CELL_MARKS + 2 * cell, 1);
}
function needSlopes(cell: usize, timeClass: usize): void {
  store<u8>(workspace + L.CELL_MARKS + 2 * cell, min(slopeClass(cell), timeClass) as u8);
}
function needValues(cell: usize, timeClass: usize): void {
  store<u8>(workspace + L.CELL_MARKS + 2 * cell, min(valueClass(cell), timeClass) as u8, 1);
}
function updateGroup(cell: usize): usize {
  return 2 * classOf(cell) + ((slopeClass(cell) == classOf(cell)) as usize);
}
function edgeClass(cell: usize, k: usize): usize {
  return load<u8>(bodyOf(cell) + k, L.EDGE_CLASSES);
}
function sideBeyond(cell: usize, k: usize): usize {
  return 4 * neighbour(cell, k) + facing(cell, k);
}
/** Each inner edge is listed by the first of its two sides. The other counts as idle, which spares a branch. */
function listedClass(cell: usize, k: usize, shared: usize): usize {
  const isFirst = select(sideBeyond(cell, k), 0, facing(cell, k) != L.OUTSIDE) > 4 * cell + k;
  return select(shared, IDLE, isFirst);
}

/** Returns a group's counter and adds one to it. Counters first count, then serve as cursors, and end as the ends. */
function next(ends: usize, group: usize): usize {
  const address = patch + ends + 4 * group;
  const index: usize = load<u32>(address);
  store<u32>(address, (index + 1) as u32);
  return index;
}

function countsToStarts(ends: usize, groups: usize): void {
  let start: u32 = 0;
  for (let address = patch + ends; address < patch + ends + 4 * groups; address += 4) {
    const count = load<u32>(address);
    store<u32>(address, start);
    start += count;
  }
}

/** Returns the edge's class. */
function classifyEdge(cell: usize, k: usize, timeClass: usize): usize {
  const other = neighbour(cell, k);
  const otherClass = classOf(other);
  const shared = select(IDLE, min(timeClass, otherClass), otherClass == IDLE);
  store<u8>(bodyOf(cell) + k, shared as u8, L.EDGE_CLASSES);
  if (other >= header(L.OWN_COUNT)) needSlopes(other, shared);
  next(L.EDGE_ENDS, listedClass(cell, k, shared));
  if (shared == IDLE) next(L.CLOSED_ENDS, timeClass);
  return shared;
}

function classifyEdges(own: usize): void {
  for (let cell: usize = 0; cell < own; cell++) {
    const timeClass = classOf(cell);
    if (timeClass == IDLE) continue;
    const fastest = min(classifyEdge(cell, 0, timeClass), classifyEdge(cell, 1, timeClass));
    needSlopes(cell, min(min(fastest, classifyEdge(cell, 2, timeClass)), timeClass));
    next(L.UPDATE_ENDS, updateGroup(cell));
  }
}

function classifyBoundary(): void {
  let fastest = IDLE;
  for (let i: usize = 0; i < header(L.BOUNDARY_COUNT); i++) {
    fastest = min(fastest, classOf(load<u32>(header(L.BOUNDARIES) + i * L.FIXTURE_BYTES, L.FIXTURE_PLACE) >> 2));
  }
  store<u32>(patch, fastest as u32, L.BOUNDARY_CLASS);
}

function listEdge(cell: usize, k: usize, edges: usize): void {
  const sides = ((4 * cell + k) | (sideBeyond(cell, k) << 16)) as u32;
  const group = listedClass(cell, k, edgeClass(cell, k));
  store<u32>(select(workspace + L.SPARE, edges + 4 * next(L.EDGE_ENDS, group), group == IDLE), sides);
  if (edgeClass(cell, k) != IDLE) return;
  store<u32>(edges + 4 * (header(L.EDGE_COUNT) - 1 - next(L.CLOSED_ENDS, classOf(cell))), sides);
}

function listOwn(own: usize): void {
  const edges = header(L.EDGE_LIST);
  for (let cell: usize = 0; cell < own; cell++) {
    if (classOf(cell) == IDLE) continue;
    store<u16>(header(L.UPDATE_LIST) + 2 * next(L.UPDATE_ENDS, updateGroup(cell)), cell as u16);
    listEdge(cell, 0, edges);
    listEdge(cell, 1, edges);
    listEdge(cell, 2, edges);
  }
}

/** Needs the class of every cell, ghosts too. */
export function schedule(address: usize): void {
  open(address);
  const own = header(L.OWN_COUNT);
  const near = header(L.NEAR_COUNT);
  const total = header(L.TOTAL_COUNT);
  memory.fill(workspace + L.CELL_MARKS, IDLE as u8, 2 * total);
  memory.fill(patch + L.VALUE_ENDS, 0, L.HEADER_BYTES - L.VALUE_ENDS);

  classifyEdges(own);
  classifyBoundary();
  for (let cell: usize = 0; cell < near; cell++) {
    const timeClass = slopeClass(cell);
    if (timeClass == IDLE) continue;
    next(L.SLOPE_ENDS, timeClass);
    needValues(cell, timeClass);
    needValues(neighbour(cell, 0), timeClass);
    needValues(neighbour(cell, 1), timeClass);
    needValues(neighbour(cell, 2), timeClass);
  }
  for (let cell: usize = 0; cell < total; cell++) next(L.VALUE_ENDS, valueClass(cell));

  countsToStarts(L.VALUE_ENDS, L.CLASS_SLOTS);
  countsToStarts(L.SLOPE_ENDS, L.CLASS_SLOTS);
  countsToStarts(L.EDGE_ENDS, L.CLASS_SLOTS);
  countsToStarts(L.CLOSED_ENDS, L.CLASS_SLOTS);
  countsToStarts(L.UPDATE_ENDS, 2 * L.CLASS_SLOTS);

  listOwn(own);
  for (let cell: usize = 0; cell < total; cell++) {
    if (valueClass(cell) == IDLE) continue;
    const entry = header(L.VALUE_LIST) + L.ENTRY_BYTES * next(L.VALUE_ENDS, valueClass(cell));
    store<u32>(entry, homeOf(cell) as u32, L.ENTRY_STATE);
    store<u16>(entry, cell as u16, L.ENTRY_CELL);
    store<u8>(entry, classOf(cell) as u8, L.ENTRY_CLASS);
    store<u8>(entry, slopeClass(cell) as u8, L.ENTRY_SLOPE_CLASS);
    if (slopeClass(cell) != IDLE)
      store<u16>(header(L.SLOPE_LIST) + 2 * next(L.SLOPE_ENDS, slopeClass(cell)), cell as u16);
  }
}
