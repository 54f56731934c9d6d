// Keeps the state at the start of a macro step, so that the step can be checked, retaken or given up.
import { header, open, report, stateOf } from './access';
import { inner, most } from './lanes';
import * as L from './layout';
import { MEASURED_DEPTH } from './update';

/** Also starts the peaks from the present state. */
export function saveState(patch: usize): void {
  open(patch);
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const saved = header(L.SAVED) + cell * L.SAVED_BYTES;
    const peaks = header(L.PEAKS) + cell * L.PEAK_BYTES;
    const depth = load<f64>(stateOf(cell), L.DEPTH);
    const momentum = v128.load(stateOf(cell), L.MOMENTUM);
    store<f64>(saved, depth);
    v128.store(saved, momentum, 8);
    const squared = inner(momentum, momentum);
    store<f32>(peaks, depth as f32, L.PEAK_DEPTH);
    store<f32>(peaks, (depth > MEASURED_DEPTH ? squared / (depth * depth) : 0) as f32, L.PEAK_SPEED_SQUARED);
    store<f32>(peaks, squared as f32, L.PEAK_MOMENTUM_SQUARED);
    store<f32>(peaks, 0, L.WET_TIME);
  }
}

/** Gives a new patch dry cells that are too new to be called steady. */
export function clearStates(patch: usize): void {
  open(patch);
  memory.fill(stateOf(0), 0, header(L.OWN_COUNT) * L.STATE_BYTES);
  memory.fill(header(L.SURGES), 1, header(L.OWN_COUNT));
}

export function restoreState(patch: usize): void {
  open(patch);
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const saved = header(L.SAVED) + cell * L.SAVED_BYTES;
    // The other slots get weight 0 in idle cells, which would not cancel a NaN left in them.
    memory.fill(stateOf(cell), 0, L.STATE_BYTES);
    store<f64>(stateOf(cell), load<f64>(saved), L.DEPTH);
    v128.store(stateOf(cell), v128.load(saved, 8), L.MOMENTUM);
  }
}

/** Returns the first cell whose state is not finite, or -1. Reports the greatest peak speed. */
export function inspectState(patch: usize): i32 {
  open(patch);
  let fastest: f64 = 0;
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const momentum = v128.load(stateOf(cell), L.MOMENTUM);
    if (!isFinite(load<f64>(stateOf(cell), L.DEPTH) + inner(momentum, momentum))) return cell as i32;
    fastest = most(fastest, load<f32>(header(L.PEAKS) + cell * L.PEAK_BYTES, L.PEAK_SPEED_SQUARED));
  }
  report(0, sqrt(fastest));
  return -1;
}
