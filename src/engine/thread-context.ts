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
import { Pockets } from '../adapt/pockets.ts';
import { CellGround } from '../patches/cell-ground.ts';
import { hasDetail } from '../terrain/resolution.ts';
import { FineGround } from '../terrain/fine-ground.ts';
import { MapGatherer } from '../maps/gatherer.ts';
import { compileField } from '../model/field.ts';
import type { Team } from '../parallel/team.ts';
import { Arenas } from '../patches/arenas.ts';
import { Passes } from '../patches/passes.ts';
import type { Records } from '../solver/clock.ts';
import { Stepper } from '../solver/stepper.ts';
import { StructureFinder } from '../structures/finder.ts';
import { createWorks } from '../structures/index.ts';
import type { StartingMesh } from './starting-mesh.ts';
import type { SharedState } from './shared-state.ts';

const NO_WATER: Water = { states: new Float64Array(0), surges: new Uint8Array(0) };

/** The objects with which one thread does its share. */
export interface ThreadContext {
  passes: Passes;
  forest: Forest;
  trees: TreeGeometry;
  stepper: Stepper;
  replacer: PatchReplacer;
  remesher: Remesher;
  gatherer: MapGatherer | undefined;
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

/** Call on all threads. Together they build the first patches. */
export async function createThreadContext(
  shared: SharedState,
  team: Team,
  records: Records,
  mesh: StartingMesh,
): Promise<ThreadContext> {
  const { model } = shared;
  const ground = await FineGround.create(model, shared.heights);
  const arenas = new Arenas(shared.arenas, team.rank);
  const passes = new Passes(team, arenas, shared.cursors, shared.parts);
  const forest = new Forest(shared.forest);
  const trees = new TreeGeometry(forest, ground);
  const initial = await InitialState.create(model, ground, arenas.all[0].kernel);
  const manning = await compileField(model.manning);
  const varying = model.manning.kind === 'constant' ? undefined : manning;
  const cellGround =
    model.terrain && hasDetail(model.terrain) ? new CellGround(ground, varying, initial.startingLevel) : undefined;
  const pockets = new Pockets(ground, initial.startingLevel);
  const stepper = new Stepper(model, passes, records, shared.area, shared.traces, ground);
  const finder = new FixtureFinder(model, forest, trees, shared.sectionEdges);
  stepper.install(await createWorks(model, passes, records, trees, shared.plots));
  const findStructures = model.structures && new StructureFinder(model.structures, model.mesh, trees).find;
  const builder = new PatchBuilder({
    findStructures,
    model,
    arenas,
    forest,
    trees,
    finder,
    initial,
    manning,
    cellGround,
  });
  const splitsShorelines = model.adapt.shorelineSplit ?? false;
  const transfer = new LeafTransfer({ passes, trees, pockets, cellGround, splitsShorelines });
  const replacer = new PatchReplacer(passes, forest, transfer, builder, shared.exchange, shared.patchPolicy);
  const editor = new ForestEditor(forest);
  const gatherer = shared.maps && new MapGatherer(shared.maps, trees, arenas);
  const remesher = new Remesher({
    levels: model.adapt.levels,
    passes,
    clock: records.clock,
    planner: stepper.planner,
    forest,
    trees,
    indicator: new Indicator(model.adapt, passes, forest, stepper),
    marker: new Marker(model, trees, editor, cellGround && pockets),
    editor,
    transfer,
    replacer,
    onSplit: (node) => gatherer?.noteSplit(node),
  });
  const context = { passes, forest, trees, stepper, replacer, remesher, gatherer };
  loadPatches(context, mesh);
  return context;
}
