// The solver is ahead of the writer, so a frame that cannot be written is of a time that has passed. The checkpoint
// that follows the failure carries it, and the resume writes it.
import { deserialize, serialize } from 'node:v8';
import type { Frame, SolverState } from '../engine/types.ts';

export function withUnwrittenFrames(state: SolverState, frames: Frame[]): SolverState {
  return frames.length === 0
    ? state
    : { ...state, arrays: { ...state.arrays, unwrittenFrames: new Uint8Array(serialize(frames)) } };
}

/** Removes them from the state, and returns those later than the last one listed. */
export function takeUnwrittenFrames(state: SolverState | undefined, lastTime = -Infinity): Frame[] {
  if (!state?.arrays.unwrittenFrames) return [];
  const frames = deserialize(new Uint8Array(state.arrays.unwrittenFrames)) as Frame[];
  delete state.arrays.unwrittenFrames;
  return frames.filter(({ time }) => time > lastTime);
}
