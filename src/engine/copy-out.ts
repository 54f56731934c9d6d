import { STATE_VALUES } from '../patches/draft.ts';
import type { Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import { MapResolver } from '../maps/resolve.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import { ALL_CLASSES, type Patch } from '../patches/patch.ts';
import { LEVEL, Surface } from '../patches/surface.ts';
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
  const surface = new Surface();
  for (let cell = 0, to = firstCell; cell < patch.own; cell++, to++) {
    const depth = patch.depth(cell) + 0;
    const isRead = depth > 0 && frame.surface.length > 0 && surface.read(patch, cell);
    frame.bed[to] = patch.meanBed(cell);
    frame.depth[to] = depth;
    frame.level[to] = isRead ? surface.value(LEVEL) : patch.meanBed(cell) + depth;
    frame.velocity[3 * to] = depth > 0 ? patch.momentum(cell, 0) / depth + 0 : 0;
    frame.velocity[3 * to + 1] = depth > 0 ? patch.momentum(cell, 1) / depth + 0 : 0;
    if (!isRead) continue;
    frame.surface[3 * to] = surface.slope(LEVEL, 0) + 0;
    frame.surface[3 * to + 1] = surface.slope(LEVEL, 1) + 0;
    frame.surface[3 * to + 2] = surface.tilt + 0;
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
  { passes, forest, trees }: ThreadContext,
  shared: SharedState,
  { shape, frame, water, maps }: CopyOrder,
): void {
  if (maps && shared.maps) {
    const resolver = new MapResolver(shared.maps, trees.ground, passes.arenas.all[0].kernel, maps);
    resolver.resolve(...passes.team.shareOf(forest.roots));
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
