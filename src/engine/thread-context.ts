import { PatchBuilder } from '../patches/patch-builder.ts';
import { type Water, createDraft, sliceWater } from '../patches/draft.ts';
import { LeafTransfer } from '../adapt/leaf-transfer.ts';
import { FixtureFinder } from '../patches/fixtures.ts';
import { Forest } from '../forest/forest.ts';
import { ForestEditor } from '../forest/forest-editor.ts';
import { Indicator } from '../adapt/indicator.ts';
import { InitialState } from '../adapt/initial-state.ts';
import { Marker } from '../adapt/marker.ts';
import { TreeGeometry } from '../forest/tree-geometry.ts';
import { PatchReplacer } from '../adapt/patch-replacer.ts';
import { Remesher } from '../adapt/remesher.ts';
import { TerrainSampler } from '../terrain/terrain.ts';
import { MapGatherer } from '../maps/gatherer.ts';
import { compileField } from '../model/field.ts';
import type { Team } from '../parallel/team.ts';
import { Arenas } from '../patches/arenas.ts';
import { Passes } from '../patches/passes.ts';
import type { Records } from '../solver/clock.ts';
import { Stepper } from '../solver/stepper.ts';
import type { StartingMesh } from './starting-mesh.ts';
import type { SharedState } from './shared-state.ts';

const NO_WATER: Water = { states: new Float64Array(0), surges: new Uint8Array(0) };

/** The objects with which one thread does its share. */
export interface ThreadContext {
  passes: Passes;
  forest: Forest;
  trees: TreeGeometry;
  initial: InitialState;
  stepper: Stepper;
  replacer: PatchReplacer;
  remesher: Remesher;
  gatherer: MapGatherer | undefined;
}

async function sampleTerrain({ model, terrain, forest }: SharedState, team: Team): Promise<void> {
  if (!model.terrain || terrain.levels === 0) return;
  const sampler = new TerrainSampler(terrain, model, await compileField(model.terrain.field));
  const [first, end] = team.shareOf(forest.roots);
  for (let root = first; root < end; root++) sampler.sampleLattice(root);
  team.sync();
  for (let root = first; root < end; root++) {
    sampler.matchNeighbours(root);
    sampler.summariseTree(root);
  }
  team.sync();
}

function loadPatches(
  { passes, forest, trees, replacer }: ThreadContext,
  { starts, refined, water }: StartingMesh,
): void {
  const count = starts.length / 2 - 1;
  replacer.load(count, (index) => {
    const [firstLeaf, firstCell, endLeaf, endCell] = starts.subarray(2 * index, 2 * index + 4);
    const leaves =
      refined?.leaves.subarray(firstLeaf, endLeaf) ?? new Int32Array(endLeaf - firstLeaf).map((_, i) => firstLeaf + i);
    for (let i = 0; refined && i < leaves.length; i++) {
      for (let side = 0; side < 3; side++)
        forest.memory.cuts[3 * leaves[i] + side] = refined.cuts[3 * (firstLeaf + i) + side];
      forest.memory.pattern[leaves[i]] = trees.cutLeaf(leaves[i]).pattern;
    }
    const draft = createDraft(passes.arenas, forest, leaves, water ? sliceWater(water, firstCell, endCell) : NO_WATER);
    draft.parts.fill(Math.floor((index * passes.parts) / count));
    return draft;
  });
}

/** Call on all threads. Together they sample the terrain and build the first patches. */
export async function createThreadContext(
  shared: SharedState,
  team: Team,
  records: Records,
  mesh: StartingMesh,
): Promise<ThreadContext> {
  const { model, terrain } = shared;
  const arenas = new Arenas(shared.arenas, team.rank);
  const passes = new Passes(team, arenas, shared.cursors, shared.parts);
  const forest = new Forest(shared.forest);
  const trees = new TreeGeometry(forest, model.mesh, model.bed, terrain);
  const initial = await InitialState.create(model, terrain, arenas.all[0].kernel);
  const stepper = new Stepper(model, passes, records, shared.area, shared.traces);
  const finder = new FixtureFinder(model, forest, trees, shared.sectionEdges);
  const builder = new PatchBuilder({
    model,
    arenas,
    forest,
    trees,
    finder,
    initial,
    manning: await compileField(model.manning),
  });
  const transfer = new LeafTransfer(passes, forest, trees, model.adapt.shorelineSplit ?? false);
  const replacer = new PatchReplacer(passes, forest, transfer, builder, shared.exchange, shared.patchPolicy);
  const editor = new ForestEditor(forest);
  const gatherer = shared.maps && new MapGatherer(shared.maps, forest);
  const remesher = new Remesher({
    levels: model.adapt.levels,
    passes,
    clock: records.clock,
    planner: stepper.planner,
    forest,
    trees,
    indicator: new Indicator(model.adapt, passes, forest, stepper),
    marker: new Marker(model, forest, terrain, trees, editor),
    editor,
    transfer,
    replacer,
    onSplit: (node) => gatherer?.noteSplit(node),
  });
  const context = { passes, forest, trees, initial, stepper, replacer, remesher, gatherer };
  await sampleTerrain(shared, team);
  loadPatches(context, mesh);
  return context;
}
