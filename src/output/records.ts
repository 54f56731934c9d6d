import type { Statistics } from '../engine/types.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Model, StructureEntry } from '../model/model.ts';
import type { Observation, ObservedPeak } from '../model/observations.ts';

export type Precision = 'single' | 'double';

export type CoordinateSystem = NonNullable<Model['crs']>;

export interface TriangleMesh {
  /** x, y of each point, in world coordinates. */
  points: Float64Array;
  /** Three point indices each, from 0, counter-clockwise. */
  triangles: Int32Array;
}

export interface FrameEntry {
  time: number;
  cells: number;
  points: number;
  /** The index of the first frame on this mesh: equal in two frames when they share their mesh. */
  mesh: number;
}

export interface InputDigest {
  path: string;
  sha256: string;
}

/** run.json: what was run, and all that a reader needs once the input files have gone. */
export interface RunRecord {
  formatVersion: number;
  /** The version of Freshet that began the run. */
  version: string;
  name: string;
  title: string;
  /** The case, with its overrides and defaults. */
  case: Record<string, unknown>;
  inputs: InputDigest[];
  crs?: CoordinateSystem;
  /** The date of time zero, where the case has one. */
  start?: string;
  gauges: { name: string; position: Point }[];
  sections: { name: string; line: Point[] }[];
  /** These two are absent where the case has none. */
  profiles?: { name: string; line: Point[] }[];
  structures?: StructureEntry[];
  observed: Observation[];
  observedPeaks: ObservedPeak[];
  /** The depth above which the maps count ground as flooded; absent when maps are turned off. */
  wetDepth?: number;
}

export type RunStatus = 'running' | 'finished' | 'stopped' | 'failed';

/** summary.json. Counts and times cover the whole run, resumes included. */
export interface Summary extends Omit<Statistics, 'seconds' | 'sectionVolumes'> {
  status: RunStatus;
  /** Why the run stopped or failed. */
  reason?: string;
  version: string;
  /** When this was written, in ISO 8601. */
  updated: string;
  /** The simulated time at which the run ends. */
  end: number;
  threads: number;
  partitioner: string;
  frames: number;
  resumes: number;
  /** The volume that crossed each section, by name. */
  sectionVolumes: Record<string, number>;
  /** Present once the run has finished or stopped. */
  stateHash?: string;
  peakMemoryBytes: number;
  seconds: Omit<Statistics['seconds'], 'snapshot'> & {
    total: number;
    /** The time that the run spent copying its state for the writer, and waiting for it. */
    output: number;
  };
  warnings: string[];
}
