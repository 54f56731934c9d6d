// Four floats side by side, of which three are in use: one for each side of a cell, or for each field.

const CONSTANTS = memory.data<f32>(
  [1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5, -0.5, -0.5, -0.5, -0.5, 1e-18, 1e-18, 1e-18, 1e-18],
  16,
);
export function one(): v128 {
  return v128.load(CONSTANTS);
}
export function half(): v128 {
  return v128.load(CONSTANTS, 16);
}
export function minusHalf(): v128 {
  return v128.load(CONSTANTS, 32);
}
/** Keeps 0 / 0 finite. */
export function tiny(): v128 {
  return v128.load(CONSTANTS, 48);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}
export function lesser(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}
export function greater(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}
export function positive(a: v128): v128 {
  return f32x4.pmax(a, f32x4(0, 0, 0, 0));
}
/** With 0 for what is under `tiny`. */
export function flushed(a: v128): v128 {
  return v128.and(a, f32x4.gt(f32x4.abs(a), tiny()));
}

/** One lane in all four. */
export function lane(a: v128, index: i32): v128 {
  if (index == 0) return v128.shuffle<f32>(a, a, 0, 0, 0, 0);
  return index == 1 ? v128.shuffle<f32>(a, a, 1, 1, 1, 1) : v128.shuffle<f32>(a, a, 2, 2, 2, 2);
}
export function firstLanes(a: v128, b: v128, c: v128): v128 {
  return v128.shuffle<f32>(v128.shuffle<f32>(a, b, 0, 4, 1, 5), c, 0, 1, 4, 4);
}
/** In all four. */
export function sumOfLanes(a: v128): v128 {
  return add(add(lane(a, 0), lane(a, 1)), lane(a, 2));
}
export function leastOfThree(a: v128): v128 {
  return lesser(lesser(lane(a, 0), lane(a, 1)), lane(a, 2));
}
/** The sum of three vectors, each times its lane of the weights. */
export function combine(weights: v128, a: v128, b: v128, c: v128): v128 {
  return add(add(mul(lane(weights, 0), a), mul(lane(weights, 1), b)), mul(lane(weights, 2), c));
}
/** Of a value at each corner: for each side, that at its end less that at its start. */
export function alongSides(a: v128): v128 {
  return sub(v128.shuffle<f32>(a, a, 2, 0, 1, 1), v128.shuffle<f32>(a, a, 1, 2, 0, 0));
}
