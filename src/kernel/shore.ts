// Reconstruction in dry and partly flooded cells, done from lists after the flooded cells' and in place of its result.
// Their water is a pool (pool.ts), a sheet (sheet.ts), or a blend of the two.
import { areaOf, classOf, classRow, depthOf, listed, partner, setting, sideRecord, sidesOf } from './access';
import { velocityOf, workspace } from './access';
import { add, both, div, dot, gather, gatherNext, greater, inEither, lesser, loadBoth, magnitude, max3 } from './lanes';
import { mul, negated, odd, one, root, scatter, scatterSingles, sub, sum3, tiny, zero } from './lanes';
import * as L from './layout';
import { allowancesOf, areasOf, depthsOf, edgeBedsOf, levelsOf, squaredLengthsOf, wetSharesOf } from './pairs';
import { xNormalsOf, xVelocitiesOf, yNormalsOf, yVelocitiesOf } from './pairs';
import { STEPS, X_SLOPES, Y_SLOPES, fitPool, isAtEdge } from './pool';
import { blendSheets } from './sheet';
import { draw, leftCount, markUnhindered } from './slopes';
import { MOST_STIFFNESS, stiffness } from './stiffness';
import { tiltsOf } from './tilt';
import { DRY_DEPTH } from './values';
import { sectionDepths, sectionWidths, wetSides } from './wet-side';

/** A cell that has become stiffer than its step was planned for is slowed to this Courant number. */
const GUARD_COURANT: f64 = 1;

/** Until `finishSides`, a side's limit holds its wet width over its length. */
function writeSections(a: usize, b: usize, k: usize, step: v128): void {
  wetSides(a, b, k, add(sub(levelsOf(a, b), edgeBedsOf(a, b, k)), step));
  scatter(sidesOf(a), sidesOf(b), L.SIDE_DEPTH + k * L.SIDE_BYTES, sectionDepths, sectionWidths);
}

/** Until `writeSections`, a side's depth holds what the slope adds to its level. */
function writeSteps(cell: usize, k: usize, steps: v128): void {
  const side = sideRecord(4 * cell + k);
  v128.store(side, f64x2.promote_low_f32x4(steps), L.SIDE_DEPTH);
  v128.store(
    side,
    add(velocityOf(cell), f64x2.promote_low_f32x4(v128.shuffle<f32>(steps, steps, 1, 2, 1, 2))),
    L.SIDE_VELOCITY,
  );
}

function fitPools(list: usize, count: usize): void {
  const fit = workspace + L.BATCH;
  for (let i: usize = 0; i < count; i++) {
    const cell = listed(list, i);
    fitPool(cell, fit);
    writeSteps(cell, 0, v128.load(fit, STEPS));
    writeSteps(cell, 1, v128.load(fit, STEPS + 16));
    writeSteps(cell, 2, v128.load(fit, STEPS + 32));
    const slope = f64x2.promote_low_f32x4(
      v128.shuffle<f32>(v128.load(fit, X_SLOPES), v128.load(fit, Y_SLOPES), 0, 4, 1, 5),
    );
    v128.store(sidesOf(cell), mul(slope, both(setting(L.GRAVITY) * depthOf(cell) * areaOf(cell))), L.SLOPE_FORCE);
  }
}

function wetAllSides(list: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    writeSections(a, b, 0, sideDepths(a, b, 0));
    writeSections(a, b, 1, sideDepths(a, b, 1));
    writeSections(a, b, 2, sideDepths(a, b, 2));
  }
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

/** Never subnormal, which processors are slow with. */
function limitOf(draw: v128, share: v128): v128 {
  return odd(greater(mul(draw, share), tiny()));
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
  scatter(sidesA, sidesB, L.SIDE_DEPTH, depth0, limitOf(draw0, share));
  scatter(sidesA, sidesB, L.SIDE_DEPTH + L.SIDE_BYTES, depth1, limitOf(draw1, share));
  scatter(sidesA, sidesB, L.SIDE_DEPTH + 2 * L.SIDE_BYTES, depth2, limitOf(draw2, share));
}

/** Gives a cell no slopes, and so a dry one no water. */
function flatten(cell: usize, velocity: v128): void {
  const sides = sidesOf(cell);
  v128.store(sides, zero(), L.SIDE_DEPTH);
  v128.store(sides, velocity, L.SIDE_VELOCITY);
  v128.store(sides, zero(), L.SIDE_DEPTH + L.SIDE_BYTES);
  v128.store(sides, velocity, L.SIDE_VELOCITY + L.SIDE_BYTES);
  v128.store(sides, zero(), L.SIDE_DEPTH + 2 * L.SIDE_BYTES);
  v128.store(sides, velocity, L.SIDE_VELOCITY + 2 * L.SIDE_BYTES);
  v128.store(sides, zero(), L.SLOPE_FORCE);
  markUnhindered(sides);
}

function finishShores(list: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 2) finishSides(listed(list, i), listed(list, partner(i, count)));
}

function blendAllSheets(list: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 2) {
    const a = listed(list, i);
    const b = listed(list, partner(i, count));
    const tilt = tiltsOf(a, b);
    if (inEither(f64x2.gt(tilt, zero()))) blendSheets(a, b, tilt);
  }
}

/** Takes the cells that `reconstructFlooded` left. Short loops let a processor overlap one cell with the next. */
export function reconstructShores(): void {
  const left = workspace + L.CELL_MARKS;
  const shores = workspace + L.SHORE_LIST;
  const sloped = workspace + L.CELL_QUEUE;
  let shoreCount: usize = 0;
  let slopedCount: usize = 0;
  // Without branches, which would be mispredicted.
  for (let i: usize = 0, end = leftCount; i < end; i++) {
    const cell = listed(left, i);
    const isWet = (depthOf(cell) >= DRY_DEPTH) as usize;
    flatten(cell, v128.and(velocityOf(cell), i32x4.splat(-(isWet as i32))));
    store<u16>(shores + 2 * shoreCount, cell as u16);
    shoreCount += isWet;
  }
  for (let i: usize = 0; i < shoreCount; i++) {
    const cell = listed(shores, i);
    store<u16>(sloped + 2 * slopedCount, cell as u16);
    slopedCount += !isAtEdge(cell) as usize;
  }
  fitPools(sloped, slopedCount);
  wetAllSides(shores, shoreCount);
  blendAllSheets(sloped, slopedCount);
  finishShores(shores, shoreCount);
}
