import type { Line, Marker } from '../../figures/labels.ts';
import type { Bounds } from '../../figures/triangles.ts';
import { MAP_VARIABLES } from '../../output/layout.ts';
import type { PlaceTable } from '../../output/place-table.ts';
import type { CoordinateSystem, RunRecord } from '../../output/records.ts';
import type { MapStack } from '../stack.ts';
import type { SweepRecord } from '../sweep-record.ts';

export const ENSEMBLE_FILES = { record: 'ensemble.json', maps: 'ensemble.h5' } as const;

export const PERCENTILES = [5, 50, 95] as const;

/** The first seven, in the order in which `Pile` works them out, are also the columns of the places. */
export const ENSEMBLE_MAPS = {
  probability: { name: 'flood_probability', description: 'Share of runs that flood', units: '1' },
  depth05: { name: 'max_depth_p05', description: 'Greatest depth, 5th percentile', units: 'm' },
  depth50: { name: 'max_depth_p50', description: 'Greatest depth, median', units: 'm' },
  depth95: { name: 'max_depth_p95', description: 'Greatest depth, 95th percentile', units: 'm' },
  arrival05: { name: 'arrival_time_p05', description: 'Arrival time, 5th percentile', units: 's' },
  arrival50: { name: 'arrival_time_p50', description: 'Arrival time, median', units: 's' },
  arrival95: { name: 'arrival_time_p95', description: 'Arrival time, 95th percentile', units: 's' },
  bed: MAP_VARIABLES.bed,
} as const;

export type EnsembleMapName = keyof typeof ENSEMBLE_MAPS;
export type EnsembleColumn = (typeof ENSEMBLE_MAPS)[Exclude<EnsembleMapName, 'bed'>]['name'];

/** The percentiles of a series at each time, over the runs that lasted that long. */
export interface Band {
  name: string;
  kind: 'gauge' | 'section' | 'structure';
  quantity: 'level' | 'discharge';
  times: number[];
  percentiles: number[][];
}

/** How far the ranks of an outcome follow one varied key. */
export interface Influence {
  key: string;
  /** The share of their variance that the key explains alone, from 0 to 1. */
  share: number;
  /** Spearman's, for a key whose values are numbers. */
  correlation?: number;
}

/** One figure of each run, such as its flooded area. */
export interface Outcome {
  name: string;
  unit: string;
  percentiles: number[];
  /** The strongest first. Empty if all runs agree, or there are too few to tell. */
  influences: Influence[];
}

/** ensemble.json. */
export interface EnsembleRecord extends Pick<SweepRecord, 'sample' | 'variables'> {
  formatVersion: number;
  version: string;
  title: string;
  crs?: CoordinateSystem;
  /** A digest of what was gathered, which tells when it must be done again. */
  source: string;
  /** How many runs are in the maps. */
  gathered: number;
  leftOut: { name: string; cause: string }[];
  /** The greatest of the runs'. */
  wetDepth: number;
  /** Whether arrivals count from each run's first breach. */
  hasBreach: boolean;
  /** Round all that any run floods. */
  focus: Bounds;
  markers: Marker[];
  lines: Line[];
  structures?: RunRecord['structures'];
  bands: Band[];
  outcomes: Outcome[];
  warnings: string[];
}

export interface Ensemble extends EnsembleRecord {
  directory: string;
  maps: MapStack<EnsembleMapName>;
  places(): Promise<PlaceTable<EnsembleColumn> | undefined>;
}
