import { STATE_VALUES } from '../patches/draft.ts';
import type { Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import { resolveMaps } from '../maps/resolve.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import { ALL_CLASSES, type Patch } from '../patches/patch.ts';
import { PROBED_LEVEL } from '../solver/gauges.ts';
import type { ThreadContext } from './thread-context.ts';
import type { CopyOrder, FrameFields } from './protocol.ts';
import type { MeshShape } from './types.ts';
import type { SharedState } from './shared-state.ts';

function copyShape(patch: Patch, forest: Forest, { levels, cuts }: MeshShape, firstLeaf: number): void {
  for (let i = 0; i < patch.leafCount; i++) {
    const leaf = patch.leaf(i);
    levels[firstLeaf + i] = forest.level(leaf);
    for (let side = 0; side < 3; side++) cuts[3 * (firstLeaf + i) + side] = forest.memory.cuts[3 * leaf + side];
  }
}

/** Adding 0 turns -0 into 0, whose sign alone may depend on how the mesh is cut into patches. */
export function copyStates(patch: Patch, states: Float64Array, firstCell: number): void {
  const { f64 } = patch.arena;
  for (let cell = 0, to = STATE_VALUES * firstCell; cell < patch.own; cell++, to += STATE_VALUES) {
    const from = patch.stateAt(cell);
    states[to] = f64[from] + 0;
    states[to + 1] = f64[from + 2] + 0;
    states[to + 2] = f64[from + 3] + 0;
  }
}

function copyFrame(patch: Patch, forest: Forest, frame: FrameFields, firstCell: number): void {
  const { f64, results } = patch.arena;
  for (let cell = 0, to = firstCell; cell < patch.own; cell++, to++) {
    const from = patch.stateAt(cell);
    const depth = f64[from] + 0;
    const isShore = depth > 0 && !patch.isFlooded(cell);
    if (isShore) patch.kernel.probe(patch.address, cell, 0, 1);
    frame.bed[to] = patch.meanBed(cell);
    frame.depth[to] = depth;
    frame.level[to] = isShore ? results[PROBED_LEVEL] : patch.meanBed(cell) + depth;
    frame.velocity[3 * to] = depth > 0 ? f64[from + 2] / depth + 0 : 0;
    frame.velocity[3 * to + 1] = depth > 0 ? f64[from + 3] / depth + 0 : 0;
  }
  frame.partition.fill(patch.part(ALL_CLASSES), firstCell, firstCell + patch.own);
  for (let i = 0, to = firstCell; i < patch.leafCount; i++) {
    const leaf = patch.leaf(i);
    for (const end = to + PIECE_COUNT[forest.memory.pattern[leaf]]; to < end; to++)
      frame.refinement[to] = forest.level(leaf);
  }
}

/** Copies out what is ordered: the mesh and its water, in the order of the leaves, or the maps. Call on all threads. */
export function copyOut(
  { passes, forest }: ThreadContext,
  shared: SharedState,
  { shape, frame, water, maps }: CopyOrder,
): void {
  if (maps && shared.maps) {
    const sources = {
      store: shared.maps,
      model: shared.model,
      terrain: shared.terrain,
      kernel: passes.arenas.all[0].kernel,
    };
    resolveMaps(sources, maps, ...passes.team.shareOf(forest.roots));
  }
  let firstLeaf = 0;
  let firstCell = 0;
  passes.patches.forEach((patch, position) => {
    if (position % passes.team.size === passes.team.rank) {
      mirrorFarGhosts(passes.arenas, patch);
      if (shape) copyShape(patch, forest, shape, firstLeaf);
      if (frame) copyFrame(patch, forest, frame, firstCell);
      if (water) copyStates(patch, water.states, firstCell);
      water?.surges.set(patch.surges, firstCell);
    }
    firstLeaf += patch.leafCount;
    firstCell += patch.own;
  });
  passes.team.sync();
}
