// The time classes that follow from the cells' speeds and from the waves that may reach them.
import { areaOf, bodyOf, classOf, header, homeOf, inradius, keyOf, levelOf, meanBed, neighbour } from './access';
import { normal, open, report, setKey, setting, workspace } from './access';
import { inner, least, most } from './lanes';
import * as L from './layout';
import { evaluateCell } from './values';
import { sideDepthAt } from './wet-side';

/** Speeds travel in 16 bits, as the top half of a float, rounded up. */
const SPEED_BITS = 0xffff;
/** Set beside the speed in the key of a cell whose wave is yet to be launched. */
export const TRAVELS = SPEED_BITS + 1;
/** Stands in for speeds that are not finite, so that a run that blows up can still say where. */
const GREATEST_SPEED: f64 = 1e30;

export function packSpeed(speed: f64): i32 {
  return (reinterpret<i32>(least(GREATEST_SPEED, speed) as f32) + SPEED_BITS) >>> 16;
}
function unpackSpeed(bits: i32): f64 {
  return reinterpret<f32>(bits << 16);
}
export function speedOf(cell: usize): f64 {
  return load<f32>(bodyOf(cell), L.SPEED);
}
export function setSpeed(cell: usize, speed: f64): void {
  store<f32>(bodyOf(cell), least(GREATEST_SPEED, speed) as f32, L.SPEED);
}
/** Tells of water about to arrive in a cell from a source or a boundary, and adds it to the latest assessment. */
export function stir(patch: usize, cell: usize, speed: f64): void {
  open(patch);
  if (speed > speedOf(cell)) {
    setSpeed(cell, speed);
    setKey(cell, packSpeed(speed) | TRAVELS);
  }
  report(0, most(setting(L.RESULTS), speed / inradius(cell)));
  report(2, most(setting(L.RESULTS + 16), 2 * speed));
  report(3, most(setting(L.RESULTS + 24), speed));
  report(4, most(setting(L.RESULTS + 32), meanBed(cell) + (2 * speed * speed) / setting(L.GRAVITY)));
}

/** Puts each wave's strength, its speed in units of `unit`, above the speed in its key. Returns whether there is any. */
export function launchWaves(patch: usize, unit: f64): bool {
  open(patch);
  let launched = false;
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const key = keyOf(cell);
    if (key == 0) continue;
    const bits = key & SPEED_BITS;
    if (key != bits) setKey(cell, ((least(32767, unpackSpeed(bits) / unit) as i32) << 16) | bits);
    launched = true;
  }
  return launched;
}

function countRate(rate: f64): void {
  const bits = reinterpret<u64>(least(rate, 1e6));
  const bin = workspace + L.RATE_CENSUS + 8 * (((bits >> (52 - L.CENSUS_BITS)) as usize) & ((1 << L.CENSUS_BITS) - 1));
  store<f64>(bin, load<f64>(bin) + reinterpret<f64>((bits >> 52) << 52));
}

/** Water may rise within a macro step by this share of its speed squared over g, without a wave that is strong enough to spread. */
const QUIET_RISE: f64 = 0.25;

/** Whether a wave has come onto a dry cell, or water beside it stands near the side between them. */
function mayGetWet(cell: usize): bool {
  if (keyOf(cell) != 0) return true;
  for (let k: usize = 0; k < 3; k++) {
    const other = neighbour(cell, k);
    const speed = unpackSpeed(keyOf(other) & SPEED_BITS);
    if (speed == 0 || (load<f64>(homeOf(other), L.DEPTH) == 0 && keyOf(other) >> 16 != 0)) continue;
    evaluateCell(other);
    if (sideDepthAt(4 * cell + k, levelOf(other) + (QUIET_RISE * speed * speed) / setting(L.GRAVITY)) > 0) return true;
  }
  return false;
}

/**
 * Raises each cell's speed to `floor`, and to that of the strongest wave beside it: the whole speed on dry ground,
 * and what is left of its strength in water.
 * Enters each cell's rate, its speed over inradius, in the census. Reports the greatest and the cell that has it.
 */
export function receiveWaves(patch: usize, unit: f64, floor: f64, slowestRate: f64): void {
  open(patch);
  let fastestRate: f64 = 0;
  let fastestCell: usize = 0;
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const key = max(max(keyOf(neighbour(cell, 0)), keyOf(neighbour(cell, 1))), keyOf(neighbour(cell, 2)));
    if (key == 0 && floor == 0 && speedOf(cell) == 0) continue;
    let arriving = unit * ((key >> 16) as f64);
    if (speedOf(cell) == 0) arriving = key != 0 && mayGetWet(cell) ? unpackSpeed(key & SPEED_BITS) : 0;
    setSpeed(cell, most(most(speedOf(cell), floor), arriving));
    const rate = speedOf(cell) / inradius(cell);
    if (rate > 0) countRate(most(1, rate / slowestRate));
    if (rate > fastestRate) {
      fastestRate = rate;
      fastestCell = cell;
    }
  }
  report(0, fastestRate);
  report(1, fastestCell as f64);
}

export function shortestAltitude(patch: usize, cell: usize): f64 {
  open(patch);
  const longest = most(
    most(inner(normal(cell, 0), normal(cell, 0)), inner(normal(cell, 1), normal(cell, 1))),
    inner(normal(cell, 2), normal(cell, 2)),
  );
  return (2 * areaOf(cell)) / sqrt(longest);
}

/** Keys rise with urgency, so that spreading them keeps neighbours within one class; idle cells have none. */
function keyOfClass(timeClass: i32): i32 {
  return L.IDLE - timeClass;
}

/**
 * Keys each cell with the slowest class whose step it can take: 2^class ticks, where one tick suits a cell whose
 * speed over inradius is `unitRate` or, if `unitAltitude` is given, one of that shortest altitude.
 */
export function proposeClasses(patch: usize, unitRate: f64, unitAltitude: f64, slowest: i32): void {
  open(patch);
  const own = header(L.OWN_COUNT);
  for (let cell: usize = 0; cell < own; cell++) {
    const speed = speedOf(cell);
    const ticks = unitAltitude > 0 ? shortestAltitude(patch, cell) / unitAltitude : (unitRate * inradius(cell)) / speed;
    const exponent = ((reinterpret<i64>(ticks * (1 + 1e-6)) >>> 52) as i32) - 1023;
    setKey(cell, speed > 0 ? keyOfClass(min(max(exponent, 0), slowest)) : 0);
  }
  for (let cell = own, near = header(L.NEAR_COUNT); cell < near; cell++) setKey(cell, 0);
}

/** Makes the spread keys the cells' classes. Returns whether any changed. */
export function adoptClasses(patch: usize): bool {
  open(patch);
  let changed = false;
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const timeClass = keyOfClass(keyOf(cell));
    if (classOf(cell) != (timeClass as usize)) changed = true;
    store<u8>(bodyOf(cell), timeClass as u8, L.CLASS);
  }
  return changed;
}
