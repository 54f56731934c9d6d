// A cell's error in metres of level: how far the reconstructions on the two sides of its edges disagree,
//
//   J^2 = (jump of level)^2 + (depth / g) (jump of velocity)^2,
//
// averaged over its perimeter. It is zero in a lake over any ground, and as large as the step itself at a bore.
import { classOf, depthOf, facing, header, neighbour, normal, open, report, setting, sideRecord } from './access';
import { sidesOf, stateOf, velocityOf } from './access';
import { TINY, inner, least, most, sub } from './lanes';
import * as L from './layout';
import { recession } from './memory';
import { rearSides } from './residual';
import { reconstructShores } from './shore';
import { reconstructFlooded } from './slopes';
import { evaluateValues } from './values';

const ALL_SIDES = 7;
/** An error moves with a wave if the depth changes by this many times as much in a macro step. */
const MOVING_CHANGE: f64 = 10;

function stretchAt(side: usize): f64 {
  return load<f32>(sidesOf(side >> 2) + 4 * (side & 3), L.STRETCHES);
}

/** Times the wet share of the side. */
function jumpAt(cell: usize, k: usize): f64 {
  if (facing(cell, k) == L.OUTSIDE || classOf(neighbour(cell, k)) == L.IDLE) return 0;
  const own = 4 * cell + k;
  const other = 4 * neighbour(cell, k) + facing(cell, k);
  const depth = load<f64>(sideRecord(own), L.SIDE_DEPTH);
  const otherDepth = load<f64>(sideRecord(other), L.SIDE_DEPTH);
  const slip = sub(v128.load(sideRecord(own), L.SIDE_VELOCITY), v128.load(sideRecord(other), L.SIDE_VELOCITY));
  const shallower = least(depth / stretchAt(own), otherDepth / stretchAt(other));
  return sqrt((depth - otherDepth) * (depth - otherDepth) + (shallower * inner(slip, slip)) / setting(L.GRAVITY));
}

/**
 * Call with the classes set for a first stage. Leaves each cell's error in its state. Reports the greatest, and the
 * greatest height of a wave that would carry a cell's flow, |u| sqrt(h / g), at its peak.
 */
export function measureJumps(patch: usize, slowest: usize, hasMoved: bool): void {
  open(patch);
  evaluateValues(slowest, true);
  reconstructFlooded(slowest);
  reconstructShores();
  let greatest: f64 = 0;
  let wave: f64 = 0;
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const state = stateOf(cell);
    store<f64>(state, 0, L.ERROR);
    if (classOf(cell) == L.IDLE) continue;
    let sum: f64 = 0;
    let weights = TINY;
    for (let k: usize = 0; k < 3; k++) {
      const weight = inner(normal(cell, k), normal(cell, k));
      sum += weight * jumpAt(cell, k);
      weights += weight;
    }
    const error = sum / weights;
    // The errors of water that has fallen far from its peak matter little to the flood.
    const share = recession(cell);
    const saved = header(L.SAVED) + cell * L.SAVED_BYTES;
    const fall = load<f64>(saved) - depthOf(cell);
    // One that stays where it is needs no buffer.
    const rear =
      hasMoved && abs(fall) < MOVING_CHANGE * error
        ? ALL_SIDES
        : rearSides(cell, fall, v128.load(saved, 8), v128.load(state, L.MOMENTUM));
    store<f64>(state, error * (share * share) * (share * share), L.ERROR);
    store<i32>(state, rear, L.REAR_SIDES);
    greatest = most(greatest, error);
    const height = sqrt((depthOf(cell) * inner(velocityOf(cell), velocityOf(cell))) / setting(L.GRAVITY));
    wave = most(wave, least(height, depthOf(cell)) / most(share, TINY));
  }
  report(0, greatest);
  report(1, wave);
}
