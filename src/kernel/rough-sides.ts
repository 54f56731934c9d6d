// The wetted sections of a cell's three sides, roughly and in floats, for the weights of a fit. wet-side.ts is exact.
import { hasGrounds, rise, sideTableOf } from './access';
import * as L from './layout';
import * as Q from './quads';

/** What `outlineSides` found, by side: the wetted area over the length, and the wet middle from -1/2 to 1/2. */
export let roughDepths = f32x4.splat(0);
export let roughMiddles = f32x4.splat(0);

function outlineStraight(cell: usize, covers: v128): void {
  const climb = Q.alongSides(f32x4(rise(cell, 0) as f32, rise(cell, 1) as f32, rise(cell, 2) as f32, 0));
  const relief = f32x4.abs(climb);
  const deepest = Q.positive(Q.add(covers, Q.mul(Q.half(), relief)));
  const width = Q.lesser(f32x4.div(deepest, Q.greater(relief, Q.tiny())), Q.one());
  roughDepths = Q.greater(Q.mul(Q.mul(Q.half(), width), deepest), covers);
  roughMiddles = v128.xor(Q.mul(Q.minusHalf(), Q.sub(Q.one(), width)), v128.xor(climb, relief));
}

function bitsOf(words: v128, lowest: i32, count: i32): v128 {
  return f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.shl(words, 32 - lowest - count), 32 - count));
}

/** One of two successive knots of each side's table, in the low three bytes of a lane. */
function knotsAt(at0: usize, at1: usize, at2: usize, offset: usize): v128 {
  return v128.load_lane<i32>(at2 + offset, v128.load_lane<i32>(at1 + offset, v128.load_zero<i32>(at0 + offset), 1), 2);
}

function outlineTabled(tables: usize, drop: v128, scale: v128, covers: v128, isTabled: v128): void {
  const deepest = Q.positive(Q.add(covers, drop));
  const place = Q.lesser(Q.mul(deepest, scale), f32x4.splat(64));
  const knot = Q.lesser(f32x4.floor(f32x4.sqrt(place)), f32x4.splat(7));
  const index = Q.add(knot, f32x4.splat(8388608));
  const at0 = tables + L.SIDE_KNOTS + 3 * (i32x4.extract_lane(index, 0) & 7);
  const at1 = tables + L.SIDE_KNOTS + L.SIDE_TABLE_BYTES + 3 * (i32x4.extract_lane(index, 1) & 7);
  const at2 = tables + L.SIDE_KNOTS + 2 * L.SIDE_TABLE_BYTES + 3 * (i32x4.extract_lane(index, 2) & 7);
  const from = knotsAt(at0, at1, at2, 0);
  const to = knotsAt(at0, at1, at2, 3);
  const share = f32x4.div(Q.sub(place, Q.mul(knot, knot)), Q.add(Q.add(knot, knot), Q.one()));
  const fullness = Q.add(bitsOf(from, 0, 16), Q.mul(share, Q.sub(bitsOf(to, 0, 16), bitsOf(from, 0, 16))));
  const middle = Q.add(bitsOf(from, 16, 8), Q.mul(share, Q.sub(bitsOf(to, 16, 8), bitsOf(from, 16, 8))));
  const depth = Q.greater(Q.mul(Q.mul(deepest, f32x4.splat(1 / (L.FULL_SIDE as f32))), fullness), covers);
  roughDepths = v128.bitselect(depth, roughDepths, isTabled);
  roughMiddles = v128.bitselect(Q.mul(Q.sub(middle, f32x4.splat(128)), f32x4.splat(1 / 254.0)), roughMiddles, isTabled);
}

/** `covers` are the levels above the sides' mean beds. */
export function outlineSides(cell: usize, covers: v128): void {
  if (!hasGrounds()) {
    outlineStraight(cell, covers);
    return;
  }
  const tables = sideTableOf(cell, 0);
  const heads = v128.shuffle<f32>(v128.load(tables), v128.load(tables, L.SIDE_TABLE_BYTES), 0, 4, 1, 5);
  const last = v128.load(tables, 2 * L.SIDE_TABLE_BYTES);
  const scale = v128.shuffle<f32>(heads, last, 2, 3, 5, 5);
  const isTabled = f32x4.gt(scale, f32x4.splat(0));
  if (!i32x4.all_true(isTabled)) outlineStraight(cell, covers);
  if (v128.any_true(isTabled))
    outlineTabled(tables, v128.shuffle<f32>(heads, last, 0, 1, 4, 4), scale, covers, isTabled);
}
