// What a cell remembers of earlier macro steps, in one byte; see SURGES.
import { header, open, stateOf } from './access';
import { least } from './lanes';
import * as L from './layout';

/** Depths are kept in eight steps an octave, by the top bits of a float, from 2 mm to 128 m. */
const SHIFT = 20;
const FIRST_CODE = (127 - 9) << 3;

function codeOf(depth: f64): i32 {
  return min(max((reinterpret<i32>(depth as f32) >> SHIFT) - FIRST_CODE, 0), 127);
}

export function isSurge(cell: usize): bool {
  return (load<u8>(header(L.SURGES) + cell) & 1) != 0;
}

/** Also raises the greatest depth to `depth`. */
export function remember(cell: usize, surges: i32, depth: f64): void {
  const at = header(L.SURGES) + cell;
  store<u8>(at, (max((load<u8>(at) as i32) >> 1, codeOf(depth)) << 1) | surges);
}

/** A cell's depth as a share of the greatest that it has had. */
export function recession(cell: usize): f64 {
  const code = (load<u8>(header(L.SURGES) + cell) as i32) >> 1;
  return code == 0 ? 1 : least(1, load<f64>(stateOf(cell), L.DEPTH) / reinterpret<f32>((code + FIRST_CODE) << SHIFT));
}

export function recessionOf(patch: usize, cell: usize): f64 {
  open(patch);
  return recession(cell);
}

/** The byte of a new cell, which is too new to be called steady, whose water has fallen from `peak`. */
export function newMemory(peak: f64): i32 {
  return (codeOf(peak) << 1) | 1;
}
