// The flux through an edge of a wall: the weir law, solved together with the levels that it causes at both faces.
// Near equal levels that leaves the conductance of an ordinary edge, so a drowned weir cannot flutter.
import { classOf, depthOf, header, levelOf, neighbour, setting, shapeOf } from './access';
import { arrivingAt, impedanceAt, levelAt, momentumThrough, mostLeaving, velocityAt } from './face';
import { TINY, both, inner, least, most, mul } from './lanes';
import * as L from './layout';
import { blockedArea, flowArea, openArea, overCrest, surveySill, throughBreach, weighSill } from './sill';
import * as S from './structure-layout';
import { DRY_DEPTH, isFlooded } from './values';
import { overBroadCrest, overThinCrest } from './weir-law';

/** The flow is ordinary where the wall blocks less than the first share of the section, and a weir's from the second. */
const HARDLY_BLOCKED: f64 = 0.05;
const BLOCKED: f64 = 0.2;
const ROUNDING: f64 = 1e-9;
const TOLERANCE: f64 = 1e-7;

export function rightSideOf(entry: usize): usize {
  return load<f64>(entry, S.RIGHT_SIDE) as usize;
}

function wetLevel(cell: usize): f64 {
  return depthOf(cell) >= DRY_DEPTH ? levelOf(cell) : -Infinity;
}

/**
 * Makes a cell its own neighbour beyond the wall, and keeps the true ones. A partly flooded cell is parted from all
 * three: a surface that is fitted to two rocks when much water leaves by the third. Only near cells have neighbours.
 */
function unlink(side: usize, keptAt: usize): void {
  const cell = side >> 2;
  for (let k: usize = 0; k < 3 && cell < header(L.NEAR_COUNT); k++) {
    if (neighbour(cell, k) == cell || (k != (side & 3) && isFlooded(cell))) continue;
    store<u16>(keptAt + 2 * k, (neighbour(cell, k) + 1) as u16);
    store<u16>(shapeOf(cell) + 2 * k, cell as u16, L.NEIGHBOURS);
  }
}

function relink(side: usize, keptAt: usize): void {
  for (let k: usize = 0; k < 3; k++) {
    const kept = load<u16>(keptAt + 2 * k);
    if (kept != 0) store<u16>(shapeOf(side >> 2) + 2 * k, kept - 1, L.NEIGHBOURS);
  }
  store<u64>(keptAt, 0);
}

/** What the wall blocks is set against what the lower water covers, so that a free overfall always has the weir law. */
function ordinaryShare(entry: usize, leftLevel: f64, rightLevel: f64): f64 {
  if (most(leftLevel, rightLevel) == -Infinity) return 0;
  surveySill(entry, most(leftLevel, rightLevel));
  if (!(openArea > 0)) return 0;
  if (blockedArea <= ROUNDING * openArea) return 1;
  weighSill(least(leftLevel, rightLevel));
  return least(1, most(0, (BLOCKED - blockedArea / (flowArea + blockedArea)) / (BLOCKED - HARDLY_BLOCKED)));
}

/** Hides the water beyond a wall from the reconstruction, until `rejoin`. */
export function part(entry: usize): void {
  const left: usize = load<u32>(entry, L.FIXTURE_PLACE);
  const right = rightSideOf(entry);
  const ordinary = ordinaryShare(entry, wetLevel(left >> 2), wetLevel(right >> 2));
  store<f64>(entry + L.FIXTURE_BYTES, ordinary, S.ORDINARY_SHARE);
  if (ordinary == 1) return;
  unlink(left, entry + S.LEFT_NEIGHBOURS);
  unlink(right, entry + S.RIGHT_NEIGHBOURS);
}

export function rejoin(entry: usize): void {
  relink(load<u32>(entry, L.FIXTURE_PLACE), entry + S.LEFT_NEIGHBOURS);
  relink(rightSideOf(entry), entry + S.RIGHT_NEIGHBOURS);
}

function weirFlow(head: f64, tail: f64): f64 {
  weighSill(tail);
  const tailCrest = overCrest;
  const tailBreach = throughBreach;
  weighSill(head);
  return overThinCrest(overCrest, tailCrest) + overBroadCrest(throughBreach, tailBreach);
}

/** The root of Q = weirFlow(head - headZ Q, tail + tailZ Q), by false position with halving. */
function solveFlow(head: f64, headZ: f64, tail: f64, tailZ: f64, unhindered: f64): f64 {
  let low: f64 = 0;
  let lowExcess = -unhindered;
  let high = least(unhindered, (head - tail) / (headZ + tailZ));
  let highExcess = high - weirFlow(head - headZ * high, tail + tailZ * high);
  let flow = high;
  for (let i = 0, moved = 0; i < 40 && highExcess > 0 && high - low > TOLERANCE * high; i++) {
    flow = low + ((high - low) * lowExcess) / (lowExcess - highExcess);
    const excess = flow - weirFlow(head - headZ * flow, tail + tailZ * flow);
    if (abs(excess) <= TOLERANCE * flow) break;
    if (excess > 0) {
      high = flow;
      highExcess = excess;
      if (moved > 0) lowExcess *= 0.5;
    } else {
      low = flow;
      lowExcess = excess;
      if (moved < 0) highExcess *= 0.5;
    }
    moved = excess > 0 ? 1 : -1;
  }
  return flow;
}

/** The energy level at a face through which nothing passes. */
function headAt(side: usize, toward: v128): f64 {
  const speed = most(0, inner(velocityAt(side), toward));
  if (!(mostLeaving(side) > 0)) return levelAt(side);
  return levelAt(side) + impedanceAt(side, 0) * arrivingAt(side) + (speed * speed) / (2 * setting(L.GRAVITY));
}

/** Set by `flowAcross`. */
let jetSpeed: f64 = 0;

function flowAcross(entry: usize, from: usize, to: usize, head: f64, backHead: f64): f64 {
  if (!(mostLeaving(from) > 0)) return 0;
  surveySill(entry, head);
  const unhindered = weirFlow(head, backHead);
  if (!(unhindered > 0)) return 0;
  const headZ = impedanceAt(from, 0);
  const tailZ = impedanceAt(to, least(unhindered, mostLeaving(from)));
  const flow = least(solveFlow(head, headZ, backHead, tailZ, unhindered), mostLeaving(from));
  // The jet fills the critical section, or that under the tail water.
  weighSill(backHead + tailZ * flow);
  const drowned = flowArea;
  weighSill(head - headZ * flow);
  const fall = most(0, head - levelAt(to));
  jetSpeed = least(flow / most(most((2 * flowArea) / 3, drowned), TINY), sqrt(2 * setting(L.GRAVITY) * fall));
  return flow;
}

/** Both patches at an edge take its sides in the same order, and so get the same bits. */
export function solveWall(entry: usize): void {
  const left: usize = load<u32>(entry, L.FIXTURE_PLACE);
  const right = rightSideOf(entry);
  const kept = entry + L.FIXTURE_BYTES;
  if (load<f64>(kept, S.ORDINARY_SHARE) == 1) return;
  const across = v128.load(entry, S.LINE_NORMAL);
  const leftHead = headAt(left, across);
  const rightHead = headAt(right, f64x2.neg(across));
  jetSpeed = 0;
  const flow =
    leftHead >= rightHead
      ? flowAcross(entry, left, right, leftHead, rightHead)
      : -flowAcross(entry, right, left, rightHead, leftHead);
  const jet = mul(both(copysign(jetSpeed, flow)), across);
  store<f64>(kept, flow, S.KEPT_MASS);
  v128.store(kept, momentumThrough(left, flow, jet), S.KEPT_LEFT_MOMENTUM);
  v128.store(kept, momentumThrough(right, -flow, jet), S.KEPT_RIGHT_MOMENTUM);
}

/** Whether this patch needs the edge's flux in a stage of the classes up to `slowest`. */
export function isWallActive(entry: usize, slowest: usize): bool {
  const left: usize = load<u32>(entry, L.FIXTURE_PLACE) >> 2;
  const right = rightSideOf(entry) >> 2;
  const isStepped = max(classOf(left), classOf(right)) != (L.IDLE as usize);
  return isStepped && min(left, right) < header(L.OWN_COUNT) && min(classOf(left), classOf(right)) <= slowest;
}
