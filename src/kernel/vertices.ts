// Adds up the cells' shares of the residual around each vertex, walking into other patches where it must.
import { areaOf, classOf, depthSlot, facing, header, neighbour, open, stateOf, workspace } from './access';
import { addressOf, doubleIn, wordIn } from './far';
import { both, first, greater, loadBoth, magnitude, most, zero } from './lanes';
import * as L from './layout';

/** Cells beyond this many at one vertex are left out of its residual. */
const MOST_CELLS: usize = 512;

/** In place of the next corner: one whose vertex is done, and one whose next is in another patch or outside. */
const DONE: usize = 0xffff;
const LEAVES_PATCH: usize = 0xfffe;

/** The patch being measured, and the shares and own corners found at the present vertex. */
let home: u32 = 0;
let shareCount: usize = 0;
let ownCount: usize = 0;

// Corner k of a cell has the number 4 * cell + k. Walks read these copies, which lie closer together than the records.
function nextSlot(corner: usize): usize {
  return workspace + L.VALUES + 2 * corner;
}
function shareSlot(corner: usize): usize {
  return workspace + L.SIDES + 8 * corner;
}
function errorSlot(cell: usize): usize {
  return depthSlot(cell);
}
function foundShare(index: usize): usize {
  return workspace + L.BATCH + 8 * index;
}
function foundCorner(index: usize): usize {
  return workspace + L.CELL_QUEUE + 2 * index;
}
function headerOf(ref: u32, field: usize): usize {
  return wordIn(home, ref, addressOf(ref) + field);
}
/** The next or the previous corner, from a table of two bits each. */
function turned(corner: usize, isForward: bool): usize {
  return ((isForward ? 0b001001 : 0b010010) >> (2 * corner)) & 3;
}

function copyCorner(cell: usize, k: usize, own: usize): void {
  const other = neighbour(cell, turned(k, true));
  const beyond = facing(cell, turned(k, true));
  const next = select(4 * other + turned(beyond, true), LEAVES_PATCH, select(other, own, beyond != L.OUTSIDE) < own);
  store<u16>(nextSlot(4 * cell + k), next as u16);
  store<f64>(shareSlot(4 * cell + k), load<f64>(stateOf(cell) + 8 * k, L.RESIDUAL_SHARES));
}

function collectOwn(corner: usize): void {
  store<u16>(foundCorner(ownCount++), corner as u16);
  store<f64>(foundShare(shareCount++), load<f64>(shareSlot(corner)));
}

function collectOther(ref: u32, cell: usize, corner: usize): void {
  const share = headerOf(ref, L.STATES) + cell * L.STATE_BYTES + L.RESIDUAL_SHARES + 8 * corner;
  store<f64>(foundShare(shareCount++), headerOf(ref, L.AWAKE) ? doubleIn(home, ref, share) : 0);
}

/** The usual case, done without the bookkeeping of `circle`: all cells around the vertex are the patch's own. */
function circleWithin(firstCorner: usize): bool {
  for (let corner = firstCorner, count: usize = 0; count < MOST_CELLS && corner < LEAVES_PATCH;) {
    store<u16>(foundCorner(count), corner as u16);
    store<f64>(foundShare(count++), load<f64>(shareSlot(corner)));
    corner = load<u16>(nextSlot(corner));
    if (corner != firstCorner) continue;
    shareCount = ownCount = count;
    return true;
  }
  return false;
}

/** Goes round a vertex one way. Returns whether it came full circle, or else met the outline. */
function circle(firstCell: usize, firstCorner: usize, isForward: bool): bool {
  let ref = home;
  let own = header(L.OWN_COUNT);
  let cell = firstCell;
  for (let corner = firstCorner; shareCount < MOST_CELLS;) {
    const side = turned(corner, isForward);
    let beyond: usize;
    if (ref == home) {
      beyond = facing(cell, side);
      cell = neighbour(cell, side);
    } else {
      const links = headerOf(ref, L.SHAPES) + cell * L.SHAPE_BYTES + L.NEIGHBOURS;
      beyond = (wordIn(home, ref, links + 4) >> (16 + 2 * side)) & 3;
      cell = (wordIn(home, ref, links + 4 * (side >> 1)) >> (16 * (side & 1))) & 0xffff;
    }
    if (beyond == L.OUTSIDE) return false;
    corner = turned(beyond, isForward);
    if (cell >= own) {
      const ghost = headerOf(ref, L.GHOSTS) + (cell - own) * L.GHOST_BYTES;
      cell = wordIn(home, ref, ghost + L.GHOST_CELL);
      ref = wordIn(home, ref, ghost + L.GHOST_PATCH);
      own = headerOf(ref, L.OWN_COUNT);
    }
    if (ref != home) collectOther(ref, cell, corner);
    else if (cell != firstCell || corner != firstCorner) collectOwn(4 * cell + corner);
    else break;
  }
  return true;
}

/** The walk starts at any cell, so the shares are first rounded to a grid on which they add exactly. */
function settleVertex(): void {
  let largest = zero();
  for (let i: usize = 0; i < shareCount; i++) largest = greater(largest, magnitude(loadBoth(foundShare(i), 0)));
  const rounder = 4 * (MOST_CELLS as f64) * first(largest);
  let sum: f64 = 0;
  for (let i: usize = 0; i < shareCount; i++) sum += load<f64>(foundShare(i)) + rounder - rounder;
  const residual = both(abs(sum));
  for (let i: usize = 0; i < ownCount; i++) {
    const corner: usize = load<u16>(foundCorner(i));
    store<u16>(nextSlot(corner), DONE as u16);
    store<f64>(errorSlot(corner >> 2), first(greater(loadBoth(errorSlot(corner >> 2), 0), residual)));
  }
}

/**
 * Gives each cell the greatest residual of its three vertices, and returns the greatest of all. The residual at a
 * bore grows with the cell's width, so `isWeighted` divides by that to make large and small cells comparable.
 */
export function sumResiduals(ref: u32, isWeighted: bool): f64 {
  open(addressOf(ref));
  home = ref;
  const own = header(L.OWN_COUNT);
  let greatest: f64 = 0;
  for (let cell: usize = 0; cell < own; cell++) {
    copyCorner(cell, 0, own);
    copyCorner(cell, 1, own);
    copyCorner(cell, 2, own);
    store<f64>(errorSlot(cell), 0);
  }
  for (let cell: usize = 0; cell < own; cell++) {
    if (classOf(cell) == L.IDLE) continue;
    for (let k: usize = 0; k < 3; k++) {
      if (load<u16>(nextSlot(4 * cell + k)) == DONE) continue;
      if (!circleWithin(4 * cell + k)) {
        shareCount = ownCount = 0;
        collectOwn(4 * cell + k);
        if (!circle(cell, k, true)) circle(cell, k, false);
      }
      settleVertex();
    }
  }
  for (let cell: usize = 0; cell < own; cell++) {
    // Idle cells have no error, as in a sleeping patch, which is not measured at all.
    const residual = classOf(cell) == L.IDLE ? 0 : load<f64>(errorSlot(cell));
    const error = isWeighted ? residual / sqrt(areaOf(cell)) : residual;
    store<f64>(stateOf(cell), error, L.ERROR);
    greatest = most(greatest, error);
  }
  return greatest;
}
