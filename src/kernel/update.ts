// The last pass of a stage: SSPRK2 with local steps.
//
// Every flux adds half of its edge's step to the running balance of both its cells, so nothing is lost where
// classes meet. A cell's first stage also predicts the end of its step, and its second makes the balance its state.
import { bodyOf, classRow, header, hoisted, listed, partner, setting, sidesOf, stateOf, wetPartOf } from './access';
import { workspace } from './access';
import { areShores, fallFactor, filmFactor, frictionFactor } from './friction';
import { add, choose, div, first, firsts, gather, gatherNext, gatherSingles, greater, inEither } from './lanes';
import { interleaved, loadBoth, max3, most, mul, one, positive, scatter, second, seconds, squares, sub } from './lanes';
import { sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { shoreCount } from './values';

/** Speeds count toward the peaks in water deeper than this. */
export const MEASURED_DEPTH: f64 = 1e-3;

function total(sides: usize, offset: usize): v128 {
  const at = sides + offset;
  return sum3(v128.load(at), v128.load(at, L.SIDE_BYTES), v128.load(at, 2 * L.SIDE_BYTES));
}
function weight(body: usize, k: usize): v128 {
  return loadBoth(classRow(load<u8>(body + k, L.EDGE_CLASSES)), L.FLUX_WEIGHT);
}
/** The sum of the fluxes, each times half its edge's step. */
function weighted(body: usize, sides: usize, offset: usize): v128 {
  return sum3(
    mul(weight(body, 0), v128.load(sides + offset)),
    mul(weight(body, 1), v128.load(sides + offset, L.SIDE_BYTES)),
    mul(weight(body, 2), v128.load(sides + offset, 2 * L.SIDE_BYTES)),
  );
}
/** Over half a step in which all three edges keep the cell's own pace. */
function evenLoss(sides: usize, halfStep: v128): v128 {
  return mul(halfStep, add(total(sides, L.MOMENTUM_FLUX), v128.load(sides, L.SLOPE_FORCE)));
}
function unevenLoss(body: usize, sides: usize, halfStep: v128): v128 {
  return add(weighted(body, sides, L.MOMENTUM_FLUX), mul(halfStep, v128.load(sides, L.SLOPE_FORCE)));
}

/** The share of two cells' momentum that friction and the bounds on speed leave. */
function keptShare(a: usize, b: usize, depth: v128, squaredMomentum: v128, step: v128, filmDepth: v128): v128 {
  const bodyA = bodyOf(a);
  const bodyB = bodyOf(b);
  // Momentum seeps ahead of a wave in ever smaller amounts. Processors are slow with numbers near underflow.
  let kept = v128.andnot(one(), f64x2.lt(squaredMomentum, tiny()));
  const isShore = shoreCount > 0 ? areShores(a, b) : zero();
  if (load<u32>(bodyA, L.FRICTION) | load<u32>(bodyB, L.FRICTION)) {
    let friction = mul(step, gatherSingles(bodyA, bodyB, L.FRICTION));
    if (inEither(isShore))
      friction = mul(friction, choose(isShore, gatherSingles(wetPartOf(a), wetPartOf(b), L.FRICTION_SHARE), one()));
    kept = mul(kept, frictionFactor(depth, squaredMomentum, friction));
  }
  if (i64x2.bitmask(f64x2.lt(depth, filmDepth)))
    kept = mul(kept, filmFactor(depth, mul(squaredMomentum, mul(kept, kept))));
  return inEither(isShore) ? mul(kept, fallFactor(a, b, isShore, depth, mul(squaredMomentum, mul(kept, kept)))) : kept;
}

function beginSteps(start: usize, end: usize, row: usize, touchesFaster: bool): void {
  const list = header(L.UPDATE_LIST);
  const step = loadBoth(row, L.STEP);
  const halfStep = loadBoth(row, L.FLUX_WEIGHT);
  const rainfall = loadBoth(row, L.RAINFALL);
  const filmDepth = loadBoth(workspace, L.FILM_DEPTH);
  for (let i = start; i < end; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, end));
    const bodyA = bodyOf(a);
    const bodyB = bodyOf(b);
    const sidesA = sidesOf(a);
    const sidesB = sidesOf(b);
    const stateA = stateOf(a);
    const stateB = stateOf(b);
    const inverseArea = gatherNext(bodyA, bodyB, L.MEAN_BED);
    const inverseA = firsts(inverseArea, inverseArea);
    const inverseB = seconds(inverseArea, inverseArea);
    let loss = mul(inverseArea, mul(halfStep, firsts(total(sidesA, L.MASS_FLUX), total(sidesB, L.MASS_FLUX))));
    let lossA = mul(inverseA, evenLoss(sidesA, halfStep));
    let lossB = mul(inverseB, evenLoss(sidesB, halfStep));

    const depth = gather(stateA, stateB, L.DEPTH);
    const momentumA = v128.load(stateA, L.MOMENTUM);
    const momentumB = v128.load(stateB, L.MOMENTUM);
    const predicted = add(positive(sub(depth, add(loss, loss))), rainfall);
    const predictedA = sub(momentumA, add(lossA, lossA));
    const predictedB = sub(momentumB, add(lossB, lossB));
    const kept = keptShare(a, b, predicted, squares(predictedA, predictedB), step, filmDepth);
    v128.store(stateA, mul(predictedA, firsts(kept, kept)), L.PREDICTED + L.MOMENTUM);
    v128.store(stateB, mul(predictedB, seconds(kept, kept)), L.PREDICTED + L.MOMENTUM);

    if (touchesFaster) {
      loss = mul(inverseArea, firsts(weighted(bodyA, sidesA, L.MASS_FLUX), weighted(bodyB, sidesB, L.MASS_FLUX)));
      lossA = mul(inverseA, unevenLoss(bodyA, sidesA, halfStep));
      lossB = mul(inverseB, unevenLoss(bodyB, sidesB, halfStep));
    }
    scatter(stateA, stateB, L.PREDICTED + L.DEPTH, predicted, positive(sub(depth, loss)));
    v128.store(stateA, sub(momentumA, lossA), L.BALANCE_MOMENTUM);
    v128.store(stateB, sub(momentumB, lossB), L.BALANCE_MOMENTUM);
  }
}

function strongestSide(sides: usize): v128 {
  return max3(v128.load(sides), v128.load(sides, L.SIDE_BYTES), v128.load(sides, 2 * L.SIDE_BYTES));
}

/** Raises depth, speed and momentum, and adds to the wet time. */
function raisedPeaks(peaks: usize, latest: v128): v128 {
  const before = v128.load(peaks);
  return v128.shuffle<f32>(f32x4.pmax(before, latest), f32x4.add(before, latest), 0, 1, 2, 7);
}

function recordPeaks(
  peaksA: usize,
  peaksB: usize,
  depth: v128,
  squaredSpeed: v128,
  squaredMomentum: v128,
  wetTime: v128,
): void {
  const low = interleaved(depth, squaredSpeed);
  const high = interleaved(squaredMomentum, wetTime);
  const raisedA = raisedPeaks(peaksA, firsts(low, high));
  const raisedB = raisedPeaks(peaksB, seconds(low, high));
  v128.store(peaksA, raisedA);
  v128.store(peaksB, raisedB);
}

function endSteps(start: usize, end: usize, row: usize, touchesFaster: bool): void {
  const list = header(L.UPDATE_LIST);
  const peaks = header(L.PEAKS);
  const step = loadBoth(row, L.STEP);
  const halfStep = loadBoth(row, L.FLUX_WEIGHT);
  const rainfall = loadBoth(row, L.RAINFALL);
  const filmDepth = loadBoth(workspace, L.FILM_DEPTH);
  const wetDepth = loadBoth(workspace, L.WET_DEPTH);
  const measuredDepth = hoisted(MEASURED_DEPTH);
  const watchSides = setting(L.WATCH_SIDES) != 0;
  let fastest = zero();
  for (let i = start; i < end; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, end));
    const bodyA = bodyOf(a);
    const bodyB = bodyOf(b);
    const sidesA = sidesOf(a);
    const sidesB = sidesOf(b);
    const stateA = stateOf(a);
    const stateB = stateOf(b);
    let signal = seconds(total(sidesA, L.MASS_FLUX), total(sidesB, L.MASS_FLUX));
    let loss = mul(halfStep, firsts(total(sidesA, L.MASS_FLUX), total(sidesB, L.MASS_FLUX)));
    let lossA = evenLoss(sidesA, halfStep);
    let lossB = evenLoss(sidesB, halfStep);
    if (touchesFaster) {
      loss = firsts(weighted(bodyA, sidesA, L.MASS_FLUX), weighted(bodyB, sidesB, L.MASS_FLUX));
      lossA = unevenLoss(bodyA, sidesA, halfStep);
      lossB = unevenLoss(bodyB, sidesB, halfStep);
    }
    if (watchSides) signal = seconds(strongestSide(sidesA), strongestSide(sidesB));

    const inverseArea = gatherNext(bodyA, bodyB, L.MEAN_BED);
    const balance = gatherNext(stateA, stateB, L.PREDICTED + L.DEPTH);
    const depth = add(positive(sub(balance, mul(inverseArea, loss))), rainfall);
    const momentumA = sub(v128.load(stateA, L.BALANCE_MOMENTUM), mul(firsts(inverseArea, inverseArea), lossA));
    const momentumB = sub(v128.load(stateB, L.BALANCE_MOMENTUM), mul(seconds(inverseArea, inverseArea), lossB));
    fastest = greater(fastest, v128.and(mul(signal, inverseArea), f64x2.gt(depth, filmDepth)));
    const unsettled = squares(momentumA, momentumB);
    const kept = keptShare(a, b, depth, unsettled, step, filmDepth);
    scatter(stateA, stateB, L.DEPTH, depth, depth);
    v128.store(stateA, mul(momentumA, firsts(kept, kept)), L.MOMENTUM);
    v128.store(stateB, mul(momentumB, seconds(kept, kept)), L.MOMENTUM);

    const squaredMomentum = mul(unsettled, mul(kept, kept));
    const squaredSpeed = v128.and(div(squaredMomentum, mul(depth, depth)), f64x2.gt(depth, measuredDepth));
    const wetTime = v128.and(step, f64x2.gt(depth, wetDepth));
    recordPeaks(peaks + a * L.PEAK_BYTES, peaks + b * L.PEAK_BYTES, depth, squaredSpeed, squaredMomentum, wetTime);
  }
  const courant = most(first(fastest), second(fastest)) * first(halfStep);
  store<f64>(workspace, most(setting(L.COURANT), courant), L.COURANT);
}

/** Slower cells in mid-step take in the fluxes of their faster edges. The other edges have no weight. */
function continueSteps(start: usize, end: usize, isFirstStage: bool): void {
  const list = header(L.UPDATE_LIST);
  const from: usize = isFirstStage ? L.BALANCE_AFTER_SECOND : L.BALANCE_AFTER_FIRST;
  const to: usize = isFirstStage ? L.BALANCE_AFTER_FIRST : L.BALANCE_AFTER_SECOND;
  for (let i = start; i < end; i++) {
    const cell = listed(list, i);
    const state = stateOf(cell);
    const inverseArea = loadBoth(bodyOf(cell), L.INVERSE_AREA);
    const loss = first(mul(inverseArea, weighted(bodyOf(cell), sidesOf(cell), L.MASS_FLUX)));
    store<f64>(state + to, most(load<f64>(state + from) - loss, 0));
    const carried = mul(inverseArea, weighted(bodyOf(cell), sidesOf(cell), L.MOMENTUM_FLUX));
    v128.store(state, sub(v128.load(state, L.BALANCE_MOMENTUM), carried), L.BALANCE_MOMENTUM);
  }
}

export function updateCells(slowest: usize, isFirstStage: bool): void {
  let start: usize = 0;
  for (let group: usize = 0; group < 2 * slowest + 2; group++) {
    const end = header(L.UPDATE_ENDS + 4 * group);
    if (end == start) continue;
    if (isFirstStage) beginSteps(start, end, classRow(group >> 1), (group & 1) == 0);
    else endSteps(start, end, classRow(group >> 1), (group & 1) == 0);
    start = end;
  }
  continueSteps(start, header(L.UPDATE_ENDS + 4 * (2 * slowest + 2)), isFirstStage);
}
