import type { Point } from '../mesh/mesh.ts';
import type { StructureEntry } from '../model/model.ts';
import type { MapName } from '../output/layout.ts';
import type { PlaceTable } from '../output/place-table.ts';
import type { PlaceColumn } from '../output/probe.ts';
import type { FrameEntry, RunRecord, Summary, TriangleMesh } from '../output/records.ts';
import type { Ground } from './ground.ts';

/** One entry a cell, in the precision that the case asked for. */
export interface FrameFields {
  bed: Float32Array | Float64Array;
  depth: Float32Array | Float64Array;
  level: Float32Array | Float64Array;
  /** u, v, 0 for each cell. */
  velocity: Float32Array | Float64Array;
  refinement: Uint8Array;
  partition: Uint16Array;
}

export interface ResultFrame extends TriangleMesh, FrameFields {
  time: number;
  /** For each cell: the level's slope along x and y, and the share of the water that runs as a sheet. Absent for zeros. */
  surface?: Float32Array | Float64Array;
}

/** One value a triangle; but for `bed`, NaN on ground that never got wet. The triangles need not conform. */
export interface ResultMaps extends TriangleMesh, Record<Exclude<MapName, 'peakTime'>, Float32Array> {
  /** Absent in results of format 1. */
  peakTime?: Float32Array;
  /** As in a frame, for the highest level. */
  surface?: Float32Array;
  /** When the first breach began, from which `arrivalTime` and `peakTime` then count. */
  breachTime?: number;
}

export interface GaugeSeries {
  name: string;
  position: Point;
  times: number[];
  depth: number[];
  level: number[];
  u: number[];
  v: number[];
}

export interface SectionSeries {
  name: string;
  line: Point[];
  times: number[];
  discharge: number[];
}

/** NaN stands for a value that the structure does not have. */
export interface StructureSeries extends StructureEntry {
  times: number[];
  discharge: number[];
  upstream: number[];
  downstream: number[];
  breachBottom: number[];
  breachWidth: number[];
}

/** One entry for each point along the line, with NaN where it stayed dry. */
export interface Profile {
  name: string;
  line: Point[];
  distance: number[];
  x: number[];
  y: number[];
  ground: number[];
  maxLevel: number[];
  arrivalTime: number[];
  peakTime: number[];
}

/** The size of the mesh and the volume ledger, at each frame and a few hundred times between. */
export interface History {
  times: number[];
  cells: number[];
  volume: number[];
  in: number[];
  out: number[];
  error: number[];
  steps: number[];
}

/** A results folder. `summary` and `frames` are as they were on opening. Negative frame indices count from the end. */
export interface Results extends Omit<RunRecord, 'gauges' | 'sections' | 'structures' | 'profiles'> {
  directory: string;
  summary: Summary;
  frames: FrameEntry[];
  frame(index: number): Promise<ResultFrame>;
  mesh(index: number): Promise<TriangleMesh>;
  field<Name extends keyof FrameFields>(index: number, name: Name): Promise<FrameFields[Name]>;
  /** Absent when maps are turned off, or none have been written yet. */
  maps(): Promise<ResultMaps | undefined>;
  /** Absent in results of format 1, and in the first seconds of a run on a large terrain. */
  ground(): Promise<Ground | undefined>;
  gauges(): Promise<GaugeSeries[]>;
  sections(): Promise<SectionSeries[]>;
  structures(): Promise<StructureSeries[]>;
  /** These two are written with the maps. */
  places(): Promise<PlaceTable<PlaceColumn> | undefined>;
  profiles(): Promise<Profile[]>;
  history(): Promise<History>;
}
