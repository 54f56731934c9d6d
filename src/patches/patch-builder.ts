import * as L from '../kernel/layout.ts';
import type { Sampler } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { type Arenas, type BlockRef, addressOf } from './arenas.ts';
import { Patch } from './patch.ts';
import type { CellGround } from './cell-ground.ts';
import { PatchGround } from './patch-ground.ts';
import { GhostRings } from './ghost-rings.ts';
import { type Draft, STATE_VALUES } from './draft.ts';
import { type Fixture, type FixtureFinder, type Fixtures, writeFixtures } from './fixtures.ts';
import type { Forest } from '../forest/forest.ts';
import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';

const CACHE_LINE = 64;

/** The water that a case starts with. */
export interface StartingWater {
  fill(geometry: NodeGeometry, piece: number, state: Float64Array, at: number): void;
  poolLevel(geometry: NodeGeometry, piece: number): number;
}

export interface PatchBuilderNeeds {
  model: Model;
  arenas: Arenas;
  forest: Forest;
  trees: TreeGeometry;
  finder: FixtureFinder;
  initial: StartingWater;
  manning: Sampler;
  /** The fixtures of structures among the connected cells. */
  findStructures?: (rings: GhostRings) => Fixture[];
  /** Absent where every cell is a plane. */
  cellGround: CellGround | undefined;
}

/** Turns drafts into patches that the kernel can advance, once their ghosts are linked. */
export class PatchBuilder {
  private readonly needs: PatchBuilderNeeds;
  private readonly rings: GhostRings;
  private readonly ground: PatchGround | undefined;

  constructor(needs: PatchBuilderNeeds) {
    this.needs = needs;
    this.rings = new GhostRings(needs.forest, needs.model.boundaries);
    this.ground = needs.cellGround && new PatchGround(needs.cellGround, needs.trees, this.rings);
  }

  /** Frees the draft. */
  build(draft: Draft): Patch {
    const { arenas, forest, finder } = this.needs;
    const { rings } = this;
    rings.connect(draft);
    this.ground?.prepare(draft);
    const boundaries = rings.boundaries.map(([side, index]): Fixture => [side, index, 0, this.poolLevel(side, index)]);
    const fixtures = finder.find(draft.leaves, draft.ref, boundaries);
    const structures = this.needs.findStructures?.(rings) ?? [];
    const patch = new Patch(arenas, this.allocate(draft.leaves.length, fixtures, structures.length));
    const { i32, u16 } = patch.arena;
    writeFixtures(patch, L.BOUNDARIES, fixtures.boundaries);
    writeFixtures(patch, L.SECTIONS, fixtures.sections);
    writeFixtures(patch, L.SOURCES, fixtures.sources);
    writeFixtures(patch, L.GAUGES, fixtures.gauges);
    writeFixtures(patch, L.STRUCTURES, structures);
    u16.set(draft.parts, (patch.address + L.PARTS) >> 1);
    i32.set(draft.leaves, patch.get(L.LEAVES) >> 2);

    rings.writeLinks(patch);
    this.ground?.write(patch);
    patch.kernel.clearStates(patch.address);
    this.copyStates(patch, draft.states);
    patch.surges.set(draft.surges);
    this.layOutCorners(patch, draft.states.length === 0);
    patch.kernel.describeCells(patch.address);
    if (this.ground) patch.kernel.settleGrounds(patch.address, 0, patch.own);

    for (let i = 0; i < draft.leaves.length; i++) forest.memory.patchOf[draft.leaves[i]] = patch.ref;
    arenas.free(draft.ref, draft.bytes);
    return patch;
  }

  private poolLevel(side: number, boundary: number): number {
    const { model, initial, trees } = this.needs;
    const piece = this.rings.pieces[side >> 2];
    return model.boundaries[boundary].kind === 'open' ? initial.poolLevel(trees.cutLeaf(piece >> 2), piece & 3) : NaN;
  }

  private allocate(leaves: number, fixtures: Fixtures, structures: number): BlockRef {
    const { arenas } = this.needs;
    const { own, near, total, edges } = this.rings;
    const counts: [field: number, value: number][] = [
      [L.OWN_COUNT, own],
      [L.NEAR_COUNT, near],
      [L.TOTAL_COUNT, total],
      [L.LEAF_COUNT, leaves],
      [L.EDGE_COUNT, edges],
      [L.BOUNDARY_COUNT, fixtures.boundaries.length],
      [L.SECTION_COUNT, fixtures.sections.length],
      [L.SOURCE_COUNT, fixtures.sources.length],
      [L.GAUGE_COUNT, fixtures.gauges.length],
      [L.STRUCTURE_COUNT, structures],
      [L.AWAKE, 1],
    ];
    const arrays: [field: number, bytes: number][] = [
      [L.VALUE_LIST, total * L.ENTRY_BYTES],
      [L.SLOPE_LIST, near * 2],
      [L.EDGE_LIST, edges * 4],
      [L.UPDATE_LIST, own * 2],
      [L.STATES, own * L.STATE_BYTES],
      [L.BODIES, total * L.BODY_BYTES],
      [L.SHAPES, near * L.SHAPE_BYTES],
      [L.PEAKS, own * L.PEAK_BYTES],
      [L.DETAILS, total * L.DETAIL_BYTES],
      [L.CORNERS, total * L.CORNERS_BYTES],
      [L.SAVED, own * L.SAVED_BYTES],
      [L.SURGES, own],
      [L.GHOSTS, (total - own) * L.GHOST_BYTES],
      [L.MIRRORS, arenas.all.length > 1 ? (total - own) * L.STATE_BYTES : 0],
      [L.CONTACTS, (near - own) * 8],
      [L.LEAVES, leaves * 4],
      [L.BOUNDARIES, fixtures.boundaries.length * L.FIXTURE_BYTES],
      [L.SECTIONS, fixtures.sections.length * L.FIXTURE_BYTES],
      [L.SOURCES, fixtures.sources.length * L.FIXTURE_BYTES],
      [L.GAUGES, fixtures.gauges.length * L.FIXTURE_BYTES],
      [L.STRUCTURES, structures * L.FIXTURE_BYTES],
    ];
    // Room for the ghosts' records comes last, since few may need it.
    if (this.ground)
      arrays.push([L.GROUND_NUMBERS, total * 2], [L.GROUNDS, (1 + this.ground.count + total - own) * L.GROUND_BYTES]);
    const padded = (bytes: number): number => CACHE_LINE * Math.ceil(bytes / CACHE_LINE);
    const blockBytes = arrays.reduce((sum, [, bytes]) => sum + padded(bytes), padded(L.HEADER_BYTES));
    const ref = arenas.allocate(blockBytes);
    const { i32 } = arenas.of(ref);
    const address = addressOf(ref);
    i32.fill(0, address >> 2, (address + L.HEADER_BYTES) >> 2);
    i32[(address + L.BLOCK_BYTES) >> 2] = blockBytes;
    for (const [field, value] of counts) i32[(address + field) >> 2] = value;
    let next = address + padded(L.HEADER_BYTES);
    for (const [field, bytes] of arrays) {
      i32[(address + field) >> 2] = next;
      next += padded(bytes);
    }
    return ref;
  }

  private copyStates(patch: Patch, states: Float64Array): void {
    const { f64 } = patch.arena;
    for (let from = 0, to = patch.stateAt(0); from < states.length; from += STATE_VALUES, to += L.STATE_BYTES >> 3) {
      f64[to] = states[from];
      f64[to + 2] = states[from + 1];
      f64[to + 3] = states[from + 2];
    }
  }

  /** Puts every cell's corners in the workspace for the kernel, and samples the fields of own cells. */
  private layOutCorners(patch: Patch, takesInitialState: boolean): void {
    const { trees, initial, model } = this.needs;
    const { pieces, total } = this.rings;
    const { f64, f32, workspace } = patch.arena;
    const uniformRoughness = model.manning.kind === 'constant' ? model.manning.value : undefined;
    const samplesFields = takesInitialState || uniformRoughness === undefined;
    let geometry = trees.cutLeaf(pieces[0] >> 2);
    for (let cell = 0, at = (workspace + L.SIDES) >> 3; cell < total; cell++, at += L.CELL_SIDES_BYTES >> 3) {
      const leaf = pieces[cell] >> 2;
      const isSampled = samplesFields && cell < patch.own;
      f32[patch.frictionAt(cell)] = this.friction(uniformRoughness ?? NaN);
      if (!isSampled && trees.layOutPlainLeaf(leaf, f64, at)) continue;
      if (cell > 0 && leaf !== pieces[cell - 1] >> 2) geometry = trees.cutLeaf(leaf);
      geometry.layOut(pieces[cell] & 3, f64, at);
      if (!isSampled) continue;
      if (uniformRoughness === undefined) {
        const roughness = patch.hasTable(cell)
          ? patch.meanRoughness(cell)
          : this.sampleRoughness(geometry, pieces[cell] & 3);
        f32[patch.frictionAt(cell)] = this.friction(roughness);
      }
      if (takesInitialState) initial.fill(geometry, pieces[cell] & 3, f64, patch.stateAt(cell));
    }
  }

  private friction(roughness: number): number {
    return this.needs.model.gravity * roughness * roughness;
  }

  private sampleRoughness(geometry: NodeGeometry, piece: number): number {
    const { mesh } = this.needs.model;
    const x = mesh.origin[0] + geometry.centre(piece, 0);
    const y = mesh.origin[1] + geometry.centre(piece, 1);
    return this.needs.manning(x, y, geometry.planeBed(piece), geometry.root);
  }
}
