// What the coordinator and its workers say to each other. Every worker gets every command, and all carry it out together.
import type { Point } from '../mesh/mesh.ts';
import type { Water } from '../patches/draft.ts';
import type { Records } from '../solver/clock.ts';
import type { StartingMesh } from './starting-mesh.ts';
import type { FloodMaps, Frame, MeshShape, Samples, Statistics } from './types.ts';
import type { SharedState } from './shared-state.ts';

export type FrameFields = Omit<Frame, 'time' | 'meshVersion' | 'shape'>;

/** Shared arrays for the workers to fill. */
export interface CopyOrder {
  shape?: MeshShape;
  frame?: FrameFields;
  water?: Water;
  maps?: FloodMaps;
}

export type Command =
  | { kind: 'start'; shared: SharedState; records: Records; mesh: StartingMesh }
  | { kind: 'advance'; until: number; milliseconds: number }
  | ({ kind: 'copy' } & CopyOrder);

/** One thread's running totals. */
export interface Effort {
  cellStages: number;
  barriers: number;
  solveSeconds: number;
  remeshSeconds: number;
  waitSeconds: number;
}

/** The state of the run, as the first thread tells it. */
export interface Status {
  records: Records;
  volume: number;
  samples: Samples;
  limit: Statistics['limit'];
  /** Set when the workers paused, with a macro step planned, for a better partition: its slowest class. */
  repartitionUpTo: number | undefined;
  failure: { cause: string; position: Point } | undefined;
  busiest: Float64Array;
  mean: Float64Array;
  halo: number;
}

export type Reply =
  | { kind: 'done'; rank: number; effort: Effort; status: Status | undefined }
  /** Errors are returned, since one that is thrown across threads loses its class. */
  | { kind: 'error'; name: string; message: string; stack: string | undefined }
  | { kind: 'aborted' };
