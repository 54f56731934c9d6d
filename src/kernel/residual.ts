// Each cell's part in the weak local residual of the mass equation, over a trial step, per second:
//
//   E = sum over the cells at a vertex of  |T| (h_before - h_after) / (3 dt)  +  |T| grad(hat) . mean q
import { areaOf, classOf, header, isClosure, normal, open, stateOf, valuesOf, workspace } from './access';
import * as B from './boundary-layout';
import { add, both, inner, mul, sub } from './lanes';
import * as L from './layout';
import { speedOf } from './speeds';

function addShare(cell: usize, corner: usize, amount: f64): void {
  const address = stateOf(cell) + 8 * (corner % 3);
  store<f64>(address, load<f64>(address, L.RESIDUAL_SHARES) + amount, L.RESIDUAL_SHARES);
}

/** The cosine, squared, between a wave and a side that it only just runs toward. */
const GLANCING: f64 = 0.01;
/** A change is a wave if the squares of its speed and of the cell's are within this factor. */
const WAVE_SPEEDS: f64 = 5;

function rearBit(cell: usize, k: usize, direction: v128): i32 {
  const along = inner(direction, normal(cell, k));
  const glancing = GLANCING * inner(direction, direction) * inner(normal(cell, k), normal(cell, k));
  return ((along * abs(along) < glancing) as i32) << (k as i32);
}

/** A single wave, smooth or a bore, runs at the change of momentum over that of depth. */
export function rearSides(cell: usize, fall: f64, before: v128, after: v128): i32 {
  const change = sub(before, after);
  const expected = fall * speedOf(cell);
  const squared = inner(change, change);
  if (!(WAVE_SPEEDS * squared > expected * expected && squared < WAVE_SPEEDS * expected * expected)) return 0;
  const direction = mul(change, both(1 / expected));
  return rearBit(cell, 0, direction) | rearBit(cell, 1, direction) | rearBit(cell, 2, direction);
}

/**
 * Call after a first stage in which every class took `step`. It overwrites that stage's prediction.
 * Around a closure the residual is an order larger, from the mesh's shape and not the flow, and refinement would
 * chase its own edge. With `skipsClosures`, their shares are NaN, which takes their vertices out.
 */
export function shareResiduals(patch: usize, step: f64, skipsClosures: bool): void {
  open(patch);
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const state = stateOf(cell);
    const isStepped = classOf(cell) != L.IDLE;
    const fall = isStepped ? load<f64>(state, L.DEPTH) - load<f64>(state, L.PREDICTED + L.DEPTH) : 0;
    const before = v128.load(state, L.MOMENTUM);
    const after = v128.load(state, L.PREDICTED + L.MOMENTUM);
    const sum = add(before, after);
    const halfMean = isStepped ? mul(sum, both(0.25)) : both(0);
    const isSkipped = skipsClosures && isStepped && isClosure(cell);
    const stored = isSkipped ? NaN : (areaOf(cell) * fall) / (3 * step);
    v128.store(valuesOf(cell), halfMean);
    store<i32>(state, isStepped ? rearSides(cell, fall, before, after) : 0, L.REAR_SIDES);
    store<f64>(state, stored - inner(halfMean, normal(cell, 0)), L.RESIDUAL_SHARES);
    store<f64>(state, stored - inner(halfMean, normal(cell, 1)), L.RESIDUAL_SHARES + 8);
    store<f64>(state, stored - inner(halfMean, normal(cell, 2)), L.RESIDUAL_SHARES + 16);
  }
  // The hat function does not vanish on the outline, so what flows through it is no error.
  const end = header(L.BOUNDARIES) + header(L.BOUNDARY_COUNT) * L.FIXTURE_BYTES;
  for (let fixture = header(L.BOUNDARIES); fixture < end; fixture += L.FIXTURE_BYTES) {
    const row = workspace + L.BOUNDARY_TABLE + load<u32>(fixture, L.FIXTURE_INDEX) * B.BOUNDARY_ROW_BYTES;
    if (load<i32>(row, B.BOUNDARY_KIND) == B.WALL) continue;
    const side: usize = load<u32>(fixture, L.FIXTURE_PLACE);
    const cell = side >> 2;
    const leaving = inner(v128.load(valuesOf(cell)), normal(cell, side & 3));
    addShare(cell, (side & 3) + 1, -leaving);
    addShare(cell, (side & 3) + 2, -leaving);
  }
}
