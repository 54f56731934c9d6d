import type { Water } from '../patches/draft.ts';
import { countCells } from '../forest/expand.ts';
import type { Forest } from '../forest/forest.ts';
import { PatchSizes } from '../patches/patch-sizes.ts';
import { PIECE_COUNT, cutSides } from '../forest/patterns.ts';
import { sharedArray } from '../support/shared.ts';
import type { MeshShape } from './types.ts';
import type { SharedState } from './shared-state.ts';

/** The mesh and water that a run starts from, cut into patches. */
export interface StartingMesh {
  /** For each patch, and once more for the end: its first leaf and its first cell. */
  starts: Int32Array;
  /** Absent for the base mesh. */
  refined?: { leaves: Int32Array; cuts: Uint16Array };
  /** Absent at the start of a run. */
  water?: Water;
}

/** Grows the trees that a shape describes, and returns their leaves in order. */
function plant(forest: Forest, levels: Uint8Array): Int32Array {
  const leaves = sharedArray(Int32Array, levels.length);
  let count = 0;
  const visit = (node: number, level: number): void => {
    if (levels[count] === level) {
      leaves[count++] = node;
      return;
    }
    const first = forest.takeFamily();
    forest.attach(node, first);
    for (let child = first; child < first + 4; child++) visit(child, level + 1);
  };
  for (let root = 0; root < forest.roots; root++) visit(root, 0);
  return leaves;
}

export function planStartingMesh(shared: SharedState, forest: Forest, shape?: MeshShape, water?: Water): StartingMesh {
  const refined =
    shape && shape.cuts.length > 0 ? { leaves: plant(forest, shape.levels), cuts: shape.cuts } : undefined;
  const leaves = refined?.leaves.length ?? forest.roots;
  const cells = shape ? countCells(shape) : forest.roots;
  const { mostCells } = new PatchSizes(cells, 0, shared.patchPolicy);
  const cellsEach = cells / Math.ceil(cells / mostCells);
  const starts = [0, 0];
  for (let leaf = 0, cell = 0; leaf < leaves;) {
    cell += refined ? PIECE_COUNT[cutSides(refined.cuts, 3 * leaf)] : 1;
    if (++leaf === leaves || 2 * cell >= cellsEach * starts.length) starts.push(leaf, cell);
  }
  return { starts: Int32Array.from(starts), refined, water };
}
