import { availableParallelism } from 'node:os';
import { type ForestMemory, createForestMemory } from '../forest/forest.ts';
import type { PatchPolicy } from '../patches/patch-sizes.ts';
import { type Exchange, createExchange } from '../adapt/patch-replacer.ts';
import { type SectionEdges, findSectionEdges } from '../patches/section-edges.ts';
import { type HeightCache, createHeightCache } from '../terrain/fine-ground.ts';
import { nodesAbove } from '../terrain/lattice.ts';
import { type MapStore, createMapStore } from '../maps/store.ts';
import { signedArea } from '../mesh/geometry.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { Model } from '../model/model.ts';
import { ExactSums, LIMBS } from '../parallel/exact-sums.ts';
import { type TeamMemory, createTeamMemory } from '../parallel/team.ts';
import { createCursors } from '../parallel/work-queue.ts';
import { type ArenaMemory, createArenaMemory } from '../patches/arenas.ts';
import type { Records } from '../solver/clock.ts';
import { createTraces } from '../solver/gauges.ts';
import { meterCount } from '../solver/meters.ts';
import { CENSUS_BINS } from '../solver/rate-census.ts';
import { MAX_TICKS } from '../solver/timetable.ts';
import { type Plots, createPlots } from '../structures/infiltration.ts';
import { sharedArray } from '../support/shared.ts';
import { groundBytesACell } from './memory.ts';
import type { SimulationOptions } from './types.ts';

/** Address space, not memory: enough for patches with many ghosts, their drafts, and the gaps between them. */
const HEAP_BYTES_A_CELL = 680;
/** A small mesh is cut into small patches, which are mostly ghosts. */
const SMALL_MESH_CELLS = 200_000;
const SMALL_MESH_BYTES_A_CELL = 4000;

/** The forest starts with room for these, and doubles as the mesh needs. */
const FIRST_FAMILIES = 1024;

/** Everything that the threads share. */
export interface SharedState {
  model: Model;
  area: number;
  parts: number;
  patchPolicy: PatchPolicy;
  team: TeamMemory;
  fixedCrew: number | undefined;
  cursors: Int32Array;
  arenas: ArenaMemory;
  forest: ForestMemory;
  heights: HeightCache;
  maps: MapStore | undefined;
  exchange: Exchange;
  sectionEdges: SectionEdges;
  traces: Float64Array;
  plots: Plots;
  /** The number of patches, then each one, for the coordinator. */
  directory: Int32Array;
}

function areaOf({ points, triangles }: Mesh): number {
  const sum = new ExactSums(1);
  for (let at = 0; at < triangles.length; at += 3)
    sum.add(0, signedArea(points, triangles[at], triangles[at + 1], triangles[at + 2]));
  return sum.total(0);
}

export function createSharedState(model: Model, options: SimulationOptions, records: Records): SharedState {
  const { maxCells } = records.clock;
  const { threads, parts = threads, patchCells } = options;
  const { mesh, boundaries, sources } = model;
  const roots = mesh.triangles.length / 3;
  const mostPatches = Math.min(maxCells, Math.ceil(maxCells / 32) + 1024 * parts) + 1;
  // A remesh may try, and take back, as many cells again as the mesh may have.
  const families = Math.min(roots * nodesAbove(model.adapt.levels), Math.ceil((2 * maxCells) / 3)) + threads;
  const wallTicks = MAX_TICKS * (model.structures?.walls.length ?? 0);
  const longestReduction =
    LIMBS * Math.max(wallTicks, meterCount(model), 2 * boundaries.length, sources.length, CENSUS_BINS);
  return {
    model,
    area: model.rain ? areaOf(mesh) : 0,
    parts,
    patchPolicy: { parts, fixedCells: patchCells },
    team: createTeamMemory(threads, availableParallelism(), longestReduction),
    fixedCrew: options.crew && Math.min(options.crew, threads),
    cursors: createCursors(parts),
    arenas: createArenaMemory({
      heapBytes:
        2 ** 22 +
        (HEAP_BYTES_A_CELL + 2 * groundBytesACell(model)) * maxCells +
        (SMALL_MESH_BYTES_A_CELL + 12 * groundBytesACell(model)) * Math.min(maxCells, SMALL_MESH_CELLS),
      largestHeap: options.arenaBytes ?? Infinity,
      mostBlocks: 2 * mostPatches,
      threads,
      boundaries: boundaries.length,
    }),
    forest: createForestMemory(mesh, families, FIRST_FAMILIES),
    heights: createHeightCache(model),
    maps: model.maps && createMapStore(model, model.maps.wetDepth),
    exchange: createExchange(mostPatches),
    sectionEdges: findSectionEdges(mesh, model.sections),
    traces: createTraces(model.gauges.length),
    plots: createPlots(records.infiltrated.length),
    directory: sharedArray(Int32Array, 1 + mostPatches),
  };
}
