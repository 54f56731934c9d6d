// The kernel's entry points. src/patches/kernel.ts gives their types to the host.
import { header, open } from './access';
import { solveBoundaries } from './boundary';
import { closeIdleEdges, solveInnerEdges } from './flux';
import * as L from './layout';
import { reconstructShores } from './shore';
import { reconstructFlooded } from './slopes';
import { applyStructures, partAtWalls, solveStructures } from './structures';
import { updateCells } from './update';
import { evaluateValues } from './values';
import { addShear, isViscous } from './viscosity';

export * from './exports';
export { assessShear } from './viscosity';

/** One Runge-Kutta stage of one patch, for the classes up to `slowest`. */
export function advanceStage(patch: usize, slowest: usize, isFirstStage: bool): void {
  open(patch);
  const hasStructures = header(L.STRUCTURE_COUNT) > 0;
  evaluateValues(slowest, isFirstStage);
  if (hasStructures) partAtWalls(slowest);
  reconstructFlooded(slowest);
  reconstructShores();
  if (isViscous()) addShear(slowest);
  if (hasStructures) solveStructures(slowest);
  solveInnerEdges(slowest);
  closeIdleEdges(slowest);
  solveBoundaries(slowest);
  if (hasStructures) applyStructures(slowest);
  updateCells(slowest, isFirstStage);
}
