// Signal speeds at the start of a macro step, and the cells from which faster water is about to spread.
import { detailOf, header, neighbour, open, partner, report, setKey, stateOf, valuesOf, workspace } from './access';
import { add, both, choose, clamp, div, dot, first, gather, gatherSingles, greater, half, inEither } from './lanes';
import { lesser, loadBoth, magnitude, mix, most, mul, one, positive, root, second, squares, storePair } from './lanes';
import { sub, tiny, zero } from './lanes';
import * as L from './layout';
import { isSurge, remember } from './memory';
import { allowancesOf, areasOf, depthsOf, edgeBedsOf, floodDepthsOf, levelsOf, meanBedsOf, wetSharesOf } from './pairs';
import { xNormalsOf, xVelocitiesOf, yNormalsOf, yVelocitiesOf } from './pairs';
import { levelShores } from './shore-levels';
import { TRAVELS, packSpeed, setSpeed } from './speeds';
import { MOST_STIFFNESS, stiffness } from './stiffness';
import { tiltsOf } from './tilt';
import { DRY_DEPTH, queueCells } from './values';
import { sectionDepths, sectionWidths, wetSides } from './wet-side';

/** A cell with less than this share of a film's depth is stepped only if other water can reach it. */
const IDLE_SHARE: f64 = 0.1;
/** A cell offers its speed to its neighbours if it is this much faster than one of them. */
const FASTER: f64 = 1.03;

/** Of the latest two cells: the sum of length times signal speed, and whether they send a wave or a wetting front. */
let signals = f64x2.splat(0);
/** For partly flooded cells, the same weighted by the sides' wet widths and by their depths. */
let overWidths = f64x2.splat(0);
let overDepths = f64x2.splat(0);
let sendsWave = f64x2.splat(0);
let sendsFront = f64x2.splat(0);

function idleDepths(): v128 {
  return mul(both(IDLE_SHARE), loadBoth(workspace, L.FILM_DEPTH));
}

/** |u| + c at the centres, kept in the allowances' place. */
function centreSpeeds(a: usize, b: usize): v128 {
  return allowancesOf(a, b);
}

function depthsToward(a: usize, b: usize, bed: v128): v128 {
  const depth = depthsOf(a, b);
  const cover = greater(sub(levelsOf(a, b), bed), depth);
  return choose(f64x2.ge(depth, floodDepthsOf(a, b)), cover, lesser(cover, add(depth, depth)));
}

/** The wetted area over the wet width. */
function hydraulicDepths(): v128 {
  return div(sectionDepths, greater(sectionWidths, tiny()));
}

/** `pooled` is how far each cell's water is a pool in its low part. */
function assessSide(a: usize, b: usize, k: usize, pooled: v128): void {
  const otherA = neighbour(a, k);
  const otherB = neighbour(b, k);
  const nx = xNormalsOf(a, b, k);
  const ny = yNormalsOf(a, b, k);
  const length = root(dot(nx, ny, nx, ny));
  const bed = edgeBedsOf(a, b, k);
  let sideDepth = greater(depthsToward(a, b, bed), depthsToward(otherA, otherB, bed));
  const across = dot(xVelocitiesOf(a, b), yVelocitiesOf(a, b), nx, ny);
  const otherAcross = dot(xVelocitiesOf(otherA, otherB), yVelocitiesOf(otherA, otherB), nx, ny);
  const gravity = loadBoth(workspace, L.GRAVITY);
  const hasPools = inEither(f64x2.gt(pooled, zero()));
  if (hasPools) {
    const beyond = v128.and(
      sub(levelsOf(otherA, otherB), levelsOf(a, b)),
      f64x2.gt(depthsOf(otherA, otherB), idleDepths()),
    );
    wetSides(a, b, k, add(sub(levelsOf(a, b), bed), positive(beyond)));
    sideDepth = mix(sideDepth, hydraulicDepths(), pooled);
  }
  const wave = mul(length, root(mul(gravity, sideDepth)));
  const signal = add(greater(magnitude(across), magnitude(otherAcross)), wave);
  signals = add(signals, signal);
  if (hasPools) {
    wetSides(a, b, k, sub(levelsOf(a, b), bed));
    overWidths = add(overWidths, mul(signal, sectionWidths));
    overDepths = add(overDepths, mul(signal, sectionDepths));
  }

  const depth = depthsOf(a, b);
  const otherDepth = depthsOf(otherA, otherB);
  const drop = sub(levelsOf(a, b), levelsOf(otherA, otherB));
  const isFront = v128.and(f64x2.gt(drop, mul(half(), depth)), f64x2.lt(otherDepth, mul(both(0.1), depth)));
  const isFaster = f64x2.ge(centreSpeeds(a, b), mul(both(FASTER), centreSpeeds(otherA, otherB)));
  sendsFront = v128.or(sendsFront, isFront);
  sendsWave = v128.or(sendsWave, v128.or(isFaster, f64x2.le(otherDepth, idleDepths())));
}

function centreSpeedsOf(depth: v128, momentumA: v128, momentumB: v128): v128 {
  const flow = div(root(squares(momentumA, momentumB)), greater(depth, both(DRY_DEPTH)));
  return add(flow, root(mul(loadBoth(workspace, L.GRAVITY), depth)));
}

/** Call once a macro step stands. Notes the cells whose |u| + c changed in it by more than `factor`. */
export function noteSurges(patch: usize, factor: f64): void {
  open(patch);
  for (let a: usize = 0, own = header(L.OWN_COUNT); a < own; a += 2) {
    const b = partner(a, own);
    const savedA = header(L.SAVED) + a * L.SAVED_BYTES;
    const savedB = header(L.SAVED) + b * L.SAVED_BYTES;
    const depth = gather(stateOf(a), stateOf(b), L.DEPTH);
    remember(a, 0, 0);
    remember(b, 0, 0);
    if (!v128.any_true(v128.or(depth, gather(savedA, savedB, 0)))) continue;
    const before = centreSpeedsOf(gather(savedA, savedB, 0), v128.load(savedA, 8), v128.load(savedB, 8));
    const now = centreSpeedsOf(depth, v128.load(stateOf(a), L.MOMENTUM), v128.load(stateOf(b), L.MOMENTUM));
    const changed = i64x2.bitmask(f64x2.gt(greater(now, before), mul(both(factor), lesser(now, before))));
    remember(a, changed & 1, first(depth));
    remember(b, changed >> 1, second(depth));
  }
}

/** Steady flow sends no wave: its key only keeps dry neighbours stepped. */
function offerSpeed(cell: usize, speed: f64): void {
  const travels = select(isSurge(cell), false, speed > 0);
  setKey(cell, packSpeed(speed) | select(TRAVELS, 0, travels));
}

function evaluateSpeeds(): void {
  const near = header(L.NEAR_COUNT);
  let queued: usize = 0;
  for (let a: usize = 0; a < near; a += 2) queued = queueCells(a, partner(a, near), queued);
  levelShores(queued);
  for (let a: usize = 0; a < near; a += 2) {
    const b = partner(a, near);
    const u = xVelocitiesOf(a, b);
    const v = yVelocitiesOf(a, b);
    const speed = add(root(dot(u, v, u, v)), root(mul(loadBoth(workspace, L.GRAVITY), depthsOf(a, b))));
    storePair(valuesOf(a) + L.ALLOWANCE, valuesOf(b) + L.ALLOWANCE, speed);
    setKey(a, 0);
    setKey(b, 0);
  }
}

function reportGreater(index: usize, values: v128): void {
  report(index, most(first(values), second(values)));
}

/**
 * Gives each wet cell its speed and, if faster water is about to leave it, that speed as its key.
 * Reports the greatest speed over inradius, depth, |u| + 2c, side speed, and ground + (|u| + 2c)^2 / 2g.
 */
export function assessSpeeds(patch: usize): void {
  open(patch);
  evaluateSpeeds();
  let fastestRate = zero();
  let deepest = zero();
  let fastestFront = zero();
  let fastestSignal = zero();
  let head = both(-Infinity);
  for (let a: usize = 0, own = header(L.OWN_COUNT); a < own; a += 2) {
    const b = partner(a, own);
    const depth = depthsOf(a, b);
    const isWet = f64x2.gt(depth, idleDepths());
    setSpeed(a, 0);
    setSpeed(b, 0);
    if (!inEither(isWet)) continue;
    const celerity = root(mul(loadBoth(workspace, L.GRAVITY), depth));
    const isShore = v128.and(isWet, f64x2.lt(depth, floodDepthsOf(a, b)));
    const pooled = inEither(isShore) ? v128.and(sub(one(), tiltsOf(a, b)), isShore) : zero();
    signals = overWidths = overDepths = sendsWave = sendsFront = zero();
    assessSide(a, b, 0, pooled);
    assessSide(a, b, 1, pooled);
    assessSide(a, b, 2, pooled);
    if (inEither(isShore)) {
      const asked = stiffness(overWidths, overDepths, wetSharesOf(a, b), depth);
      signals = mix(signals, clamp(asked, signals, mul(both(MOST_STIFFNESS), signals)), pooled);
    }
    const radius = gatherSingles(detailOf(a), detailOf(b), L.INRADIUS);
    const lead = v128.and(celerity, sendsFront);
    const mean = div(mul(mul(half(), signals), radius), areasOf(a, b));
    const speed = v128.and(add(mean, mul(both(0.4), lead)), isWet);
    const sent = v128.and(speed, v128.or(sendsWave, sendsFront));
    setSpeed(a, first(speed));
    setSpeed(b, second(speed));
    offerSpeed(a, first(sent));
    offerSpeed(b, second(sent));
    fastestRate = greater(fastestRate, div(speed, radius));
    deepest = greater(deepest, v128.and(depth, isWet));
    fastestSignal = greater(fastestSignal, v128.and(add(centreSpeeds(a, b), lead), isWet));
    // Weighted by depth, so that films do not set their own bound.
    const weight = lesser(one(), div(depth, loadBoth(workspace, L.FILM_DEPTH)));
    const front = mul(add(centreSpeeds(a, b), celerity), weight);
    fastestFront = greater(fastestFront, v128.and(front, isWet));
    const ground = greater(meanBedsOf(a, b), sub(levelsOf(a, b), depth));
    // Twice the depth, since that is the head with which still water sends a front over dry ground.
    const flow = mul(sub(centreSpeeds(a, b), celerity), weight);
    const climb = add(div(mul(half(), mul(flow, flow)), loadBoth(workspace, L.GRAVITY)), add(depth, depth));
    head = choose(isWet, greater(head, add(ground, climb)), head);
  }
  reportGreater(0, fastestRate);
  reportGreater(1, deepest);
  reportGreater(2, fastestFront);
  reportGreater(3, fastestSignal);
  reportGreater(4, head);
}
