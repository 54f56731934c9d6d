// Spreads keys over a patch: each cell's is raised to its neighbours' less the cost of entering it.
// The outcome does not depend on the order, so patches that repeat this and swap keys agree with one whole mesh.
import { header, homeOf, inradius, keyOf, neighbour, open, setKey, setting, stateOf, workspace } from './access';
import { least, most } from './lanes';
import * as L from './layout';
import { speedOf } from './speeds';
import { lowestGround } from './wet-part';

const BLOCKED = 0x7fffffff;
/** About how far a wave gets by crossing a cell, in inradii. */
const CROSSING: f64 = 1.7;

/**
 * Water has waves of its own, which would hide a faster one that had spent most of its strength on the way.
 * So a wave spends it more slowly there.
 */
const WET_COST: f64 = 0.5;

/** A cell's speed is a mean over its sides. A front, which is all flow and no wave, runs this much faster. */
const FRONT_LEAD: f64 = 1.6;

/** Ground that rises less steeply than this, as a river's bumpy floor does, takes nothing from a wave. */
const GENTLE_SLOPE: f64 = 0.1;

/** A wave of speed v spends g dz / v of it on climbing onto dry ground, so it is not sent up the sides of a valley. */
function climbCost(from: usize, to: usize): i32 {
  if (speedOf(to) != 0) return 0;
  const climb = lowestGround(to) - lowestGround(from) - GENTLE_SLOPE * CROSSING * inradius(to);
  return (least(32767, most(0, climb) * setting(L.CLIMB_COST)) as i32) << 16;
}

/** `scale` is the distance over dry ground that takes a unit of a wave's strength, or the time for which a refined buffer must last. */
function cost(cell: usize, what: i32, scale: f64): i32 {
  if (what == L.SPREAD_WAVES) {
    const distance = CROSSING * inradius(cell) * (speedOf(cell) == 0 ? 1 : WET_COST);
    return max(1, least(32767, distance / scale) as i32) << 16;
  }
  if (speedOf(cell) == 0) return BLOCKED;
  if (what == L.SPREAD_CLASSES) return 1;
  const speed = speedOf(cell) * (load<f64>(stateOf(cell), L.DEPTH) < setting(L.FILM_DEPTH) ? FRONT_LEAD : 1);
  return 1 + ((L.LEVEL_KEY * least(0.99, (CROSSING * inradius(cell)) / (speed * scale))) as i32);
}

/** A wave needs no buffer behind it. */
function rearSidesOf(cell: usize): i32 {
  const state = homeOf(cell);
  return load<f64>(state, L.ERROR) > setting(L.CLEAR_ERROR) ? load<i32>(state, L.REAR_SIDES) : 0;
}

/** Enough for a narrow band of the next coarser level. */
function levelBelow(key: i32): i32 {
  return max(0, ((key - 1) & -L.LEVEL_KEY) - L.LEVEL_KEY / 2);
}

/** Starts from the ghosts alone unless `fromAll`. Returns whether any own key rose. */
export function spread(patch: usize, what: i32, scale: f64, fromAll: bool): bool {
  open(patch);
  const own = header(L.OWN_COUNT);
  const near = header(L.NEAR_COUNT);
  const queue = workspace + L.CELL_QUEUE;
  const isQueued = workspace + L.CELL_MARKS;
  const wrap: usize = L.MAX_PATCH_CELLS - 1;
  // A key under this cannot pay for any step.
  const leastSource = what == L.SPREAD_WAVES ? 1 << 16 : 1;
  let tail: usize = 0;
  memory.fill(isQueued, 0, near);
  for (let cell: usize = fromAll ? 0 : own; cell < near; cell++) {
    const isSource = keyOf(cell) >= leastSource;
    store<u16>(queue + 2 * tail, cell as u16);
    store<bool>(isQueued + cell, isSource);
    tail += isSource as usize;
  }
  let rose = false;
  for (let head: usize = 0; head != tail; head = (head + 1) & wrap) {
    const cell: usize = load<u16>(queue + 2 * head);
    const key = keyOf(cell);
    const rear = what == L.SPREAD_REFINEMENT ? rearSidesOf(cell) : 0;
    store<bool>(isQueued + cell, false);
    for (let k: usize = 0; k < 3; k++) {
      const other = neighbour(cell, k);
      if (other >= own || keyOf(other) >= key - 1) continue;
      let offered = ((rear >> (k as i32)) & 1 ? levelBelow(key) : key) - cost(other, what, scale);
      if (what == L.SPREAD_WAVES && offered > keyOf(other)) offered -= climbCost(cell, other);
      if (offered <= keyOf(other)) continue;
      setKey(other, offered);
      rose = true;
      if (load<bool>(isQueued + other)) continue;
      store<bool>(isQueued + other, true);
      store<u16>(queue + 2 * tail, other as u16);
      tail = (tail + 1) & wrap;
    }
  }
  return rose;
}
