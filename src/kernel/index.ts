// The kernel's entry points. src/patches/kernel.ts gives their types to the host.
import { open } from './access';
import { solveBoundaries } from './boundary';
import { closeIdleEdges, solveInnerEdges } from './flux';
import { reconstructShores } from './shore';
import { reconstructFlooded } from './slopes';
import { updateCells } from './update';
import { evaluateValues } from './values';

export * from './exports';

/** One Runge-Kutta stage of one patch, for the classes up to `slowest`. */
export function advanceStage(patch: usize, slowest: usize, isFirstStage: bool): void {
  open(patch);
  evaluateValues(slowest, isFirstStage);
  reconstructFlooded(slowest);
  reconstructShores();
  solveInnerEdges(slowest);
  closeIdleEdges(slowest);
  solveBoundaries(slowest);
  updateCells(slowest, isFirstStage);
}
