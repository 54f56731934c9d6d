// Reconstruction in dry and partly flooded cells, done from lists after the flooded cells' and in place of its result.
// Their water is a pool (pool.ts), a sheet (sheet.ts), or a blend of the two.
import { classOf, classRow, listed, partner, sidesOf, workspace } from './access';
import { add, both, div, dot, gather, gatherNext, greater, inEither, lesser, loadBoth } from './lanes';
import { magnitude, max3, mul, negated, one, root, scatter, scatterSingles, sub, sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { allowancesOf, areasOf, depthsOf, edgeBedsOf, levelsOf, squaredLengthsOf, wetSharesOf } from './pairs';
import { xNormalsOf, xVelocitiesOf, yNormalsOf, yVelocitiesOf } from './pairs';
import { LEVELS, US, VS, fitPools, poolSlopes, poolSteps } from './pool';
import { blendSheets } from './sheet';
import { draw, markUnhindered } from './slopes';
import { MOST_STIFFNESS, stiffness } from './stiffness';
import { tiltsOf } from './tilt';
import { dryCount, dryList, shoreCount, shoreList } from './values';
import { sectionDepths, sectionWidths, wetSides } from './wet-side';

/** A cell that has become stiffer than its step was planned for is slowed to this Courant number. */
const GUARD_COURANT: f64 = 1;

/** Until `finishSides`, a side's limit holds its wet width over its length. */
function writePoolSide(a: usize, b: usize, k: usize): void {
  wetSides(a, b, k, add(sub(levelsOf(a, b), edgeBedsOf(a, b, k)), poolSteps(LEVELS, k)));
  scatter(sidesOf(a), sidesOf(b), L.SIDE_DEPTH + k * L.SIDE_BYTES, sectionDepths, sectionWidths);
  const u = add(xVelocitiesOf(a, b), poolSteps(US, k));
  scatter(sidesOf(a), sidesOf(b), L.SIDE_VELOCITY + k * L.SIDE_BYTES, u, add(yVelocitiesOf(a, b), poolSteps(VS, k)));
}

function reconstructPools(a: usize, b: usize): void {
  fitPools(a, b);
  writePoolSide(a, b, 0);
  writePoolSide(a, b, 1);
  writePoolSide(a, b, 2);
  const gravity = loadBoth(workspace, L.GRAVITY);
  const weight = mul(gravity, mul(depthsOf(a, b), areasOf(a, b)));
  scatter(
    sidesOf(a),
    sidesOf(b),
    L.SLOPE_FORCE,
    mul(weight, poolSlopes(LEVELS, 0)),
    mul(weight, poolSlopes(LEVELS, 1)),
  );
}

function sideDepths(a: usize, b: usize, k: usize): v128 {
  return gather(sidesOf(a), sidesOf(b), L.SIDE_DEPTH + k * L.SIDE_BYTES);
}
function sideWidths(a: usize, b: usize, k: usize): v128 {
  return gatherNext(sidesOf(a), sidesOf(b), L.SIDE_DEPTH + k * L.SIDE_BYTES);
}

/** A dry side has no wave, whatever this is. The bound keeps it a float. */
function stretchOf(width: v128): v128 {
  return div(one(), greater(width, both(1e-20)));
}

/** Length times |u.n| + c, where c^2 = g A / W. */
function signalOf(a: usize, b: usize, k: usize, stretch: v128, outward: v128): v128 {
  const squared = mul(
    mul(loadBoth(workspace, L.GRAVITY), squaredLengthsOf(a, b, k)),
    mul(sideDepths(a, b, k), stretch),
  );
  return add(magnitude(outward), root(squared));
}

/** Slows a cell that is too stiff, and shares the water that may leave among the sides. */
function finishSides(a: usize, b: usize): void {
  const area = areasOf(a, b);
  const depth0 = sideDepths(a, b, 0);
  const depth1 = sideDepths(a, b, 1);
  const depth2 = sideDepths(a, b, 2);
  const u = xVelocitiesOf(a, b);
  const v = yVelocitiesOf(a, b);
  const out0 = dot(u, v, xNormalsOf(a, b, 0), yNormalsOf(a, b, 0));
  const out1 = dot(u, v, xNormalsOf(a, b, 1), yNormalsOf(a, b, 1));
  const out2 = negated(add(out0, out1));
  const stretch0 = stretchOf(sideWidths(a, b, 0));
  const stretch1 = stretchOf(sideWidths(a, b, 1));
  const stretch2 = stretchOf(sideWidths(a, b, 2));
  const signal0 = signalOf(a, b, 0, stretch0, out0);
  const signal1 = signalOf(a, b, 1, stretch1, out1);
  const signal2 = signalOf(a, b, 2, stretch2, out2);
  const overWidths = sum3(
    mul(sideWidths(a, b, 0), signal0),
    mul(sideWidths(a, b, 1), signal1),
    mul(sideWidths(a, b, 2), signal2),
  );
  const overDepths = sum3(mul(depth0, signal0), mul(depth1, signal1), mul(depth2, signal2));
  const asked = stiffness(overWidths, overDepths, wetSharesOf(a, b), depthsOf(a, b));
  const planned = mul(both(MOST_STIFFNESS), sum3(signal0, signal1, signal2));
  const stable = mul(
    mul(both(2 * GUARD_COURANT), area),
    gather(classRow(classOf(a)), classRow(classOf(b)), L.INVERSE_STEP),
  );
  const slowed = lesser(one(), div(add(lesser(planned, stable), tiny()), greater(asked, tiny())));

  const sidesA = sidesOf(a);
  const sidesB = sidesOf(b);
  scatterSingles(sidesA + L.STRETCHES, sidesB + L.STRETCHES, stretch0, stretch1, stretch2, slowed);
  const forceX = mul(slowed, gather(sidesA, sidesB, L.SLOPE_FORCE));
  scatter(sidesA, sidesB, L.SLOPE_FORCE, forceX, mul(slowed, gatherNext(sidesA, sidesB, L.SLOPE_FORCE)));
  const wave = max3(sub(signal0, magnitude(out0)), sub(signal1, magnitude(out1)), sub(signal2, magnitude(out2)));
  const draw0 = draw(depth0, out0, wave);
  const draw1 = draw(depth1, out1, wave);
  const draw2 = draw(depth2, out2, wave);
  const share = div(mul(area, allowancesOf(a, b)), greater(sum3(draw0, draw1, draw2), tiny()));
  scatter(sidesA, sidesB, L.SIDE_DEPTH, depth0, mul(draw0, share));
  scatter(sidesA, sidesB, L.SIDE_DEPTH + L.SIDE_BYTES, depth1, mul(draw1, share));
  scatter(sidesA, sidesB, L.SIDE_DEPTH + 2 * L.SIDE_BYTES, depth2, mul(draw2, share));
}

function reconstructDry(cell: usize): void {
  const sides = sidesOf(cell);
  v128.store(sides, zero(), L.SIDE_DEPTH);
  v128.store(sides, zero(), L.SIDE_VELOCITY);
  v128.store(sides, zero(), L.SIDE_DEPTH + L.SIDE_BYTES);
  v128.store(sides, zero(), L.SIDE_VELOCITY + L.SIDE_BYTES);
  v128.store(sides, zero(), L.SIDE_DEPTH + 2 * L.SIDE_BYTES);
  v128.store(sides, zero(), L.SIDE_VELOCITY + 2 * L.SIDE_BYTES);
  v128.store(sides, zero(), L.SLOPE_FORCE);
  markUnhindered(sides);
}

/** Takes the cells that `evaluateValues` listed. */
export function reconstructShores(): void {
  for (let i: usize = 0, end = dryCount; i < end; i++) reconstructDry(listed(dryList(), i));
  for (let i: usize = 0, end = shoreCount; i < end; i += 2) {
    const a = listed(shoreList(), i);
    const b = listed(shoreList(), partner(i, end));
    const tilt = tiltsOf(a, b);
    if (inEither(f64x2.lt(tilt, one()))) reconstructPools(a, b);
    if (inEither(f64x2.gt(tilt, zero()))) blendSheets(a, b, tilt);
    finishSides(a, b);
  }
}
