import type { MeshShape } from '../forest/expand.ts';
import type { FloodMaps } from '../maps/layout.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Samples } from '../solver/gauges.ts';
import type { NumericArray } from '../support/shared.ts';

export type { FloodMaps, MeshShape, NumericArray, Samples };

/** All that a run needs, besides its model, to go on with the same bits. */
export interface SolverState {
  time: number;
  /** Finite numbers, by name. */
  scalars: Record<string, number>;
  arrays: Record<string, NumericArray>;
}

export interface SimulationOptions {
  threads: number;
  partitioner: 'hilbert' | 'metis';
  restore?: SolverState;
  /** Cells in a patch, in place of the size chosen from the mesh and threads. It never changes the result. */
  patchCells?: number;
  /** How many of the threads take the stages, in place of a choice by trial. It never changes the result. */
  crew?: number;
  /** Bytes in one WebAssembly memory. It never changes the result. */
  arenaBytes?: number;
  /** Cut and count the work for this many parts, whatever the threads, to study balance on larger machines. */
  parts?: number;
}

/** A copy of the state at one time, in shared memory, with one entry a cell in the order of `expandMesh`. */
export interface Frame {
  time: number;
  /** Equal in two frames exactly when the mesh did not change between them, also across a resume. */
  meshVersion: number;
  shape: MeshShape;
  bed: Float64Array | Float32Array;
  depth: Float64Array | Float32Array;
  /** At the centroid, where it may lie under the bed of a cell that is partly wet. */
  level: Float64Array | Float32Array;
  /** For each cell: the level's slope in x and y, and how far the water is a sheet that follows the ground. Empty on a flat bed. */
  surface: Float32Array;
  /** u, v, 0 for each cell. */
  velocity: Float64Array | Float32Array;
  refinement: Uint8Array;
  partition: Uint16Array;
}

/** Counted work, in cell stages, for the parts of the partition. */
export interface WorkCounts {
  parts: number;
  /** For each time class: over the stages in which it is the slowest one active, the busiest part's work and the mean. */
  classes: { busiest: number; mean: number }[];
  /** Cell stages that each thread really did. */
  byThread: number[];
  /** Cell stages spent on copies of other patches' cells. */
  halo: number;
  barriers: number;
  repartitions: number;
  /** Over all repartitions, the mean share of the work that changed part. */
  movedShare: number;
}

/** Totals over the whole run, resumes included, but for `seconds` and `work`, which cover this process. */
export interface Statistics {
  time: number;
  steps: number;
  cellUpdates: number;
  remeshes: number;
  /** Macro steps taken again because speeds outgrew them. */
  retakes: number;
  cells: { initial: number; final: number; max: number };
  /** Cells split along their shoreline, summed over all remeshes. */
  shorelineSplits: number;
  volume: { initial: number; final: number; in: number; out: number; error: number };
  /** The volume that crossed each section. */
  sectionVolumes: number[];
  maxSpeed: number;
  /** When the first breach began to open; absent until one has. */
  breachTime?: number;
  /** The cell that limits the step, and the longest step that it could take; absent while nothing limits the step. */
  limit?: { step: number; position: Point; triangle: number; area: number };
  /** `wait` is the mean time that a worker spent at barriers, and is part of `solve` and `remesh`. */
  seconds: {
    setup: number;
    solve: number;
    remesh: number;
    partition: number;
    snapshot: number;
    serial: number;
    wait: number;
  };
  work: WorkCounts;
}

export interface Advance {
  time: number;
  samples: Samples;
  /** Things to tell the user, each given once. */
  warnings: string[];
}

export interface MemoryEstimate {
  /** Peak bytes of the whole process on the base mesh, maps and output included. */
  base: number;
  /** The same at `maxCells`. */
  most: number;
  maxCells: number;
}

/** The solver on its pool of threads. Await each call before the next, but for `interrupt` and `statistics`. */
export interface Simulation {
  /**
   * Goes toward `until`, landing on it exactly, and returns after about a fifth of a second or one macro step.
   * Where it pauses never changes the result; `until` does. A blow-up or a collapsing step rejects with a
   * `RunError` naming time and place, and leaves the last good state for `frame`.
   */
  advance(until: number): Promise<Advance>;
  /** Makes the current `advance` return soon, giving up its unfinished macro step. */
  interrupt(): void;
  statistics(): Statistics;
  frame(precision: 'single' | 'double'): Promise<Frame>;
  maps(): Promise<FloodMaps | undefined>;
  /** A copy in shared memory. */
  save(): Promise<SolverState>;
  stateHash(): Promise<string>;
  close(): Promise<void>;
}
