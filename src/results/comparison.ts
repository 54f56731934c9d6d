import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Line, Marker } from '../figures/labels.ts';
import { checkFormat, FILES, MAP_VARIABLES } from '../output/layout.ts';
import type { PlaceTable } from '../output/place-table.ts';
import type { CoordinateSystem, RunRecord } from '../output/records.ts';
import type { Tally } from '../output/risk.ts';
import { readJson } from './records.ts';
import { type MapStack, openStack } from './stack.ts';
import { readPlaces } from './tables.ts';

export const COMPARISON_FILES = { record: 'comparison.json', maps: 'comparison.h5' } as const;

/** All but the bed have values only where a run floods. */
export const COMPARISON_MAPS = {
  addedDepth: { name: 'added_depth', description: 'Added depth', units: 'm' },
  newlyFlooded: { name: 'newly_flooded', description: 'Newly flooded ground', units: '1' },
  arrivalTime: { name: 'arrival_time', description: 'Arrival of the rise', units: 's' },
  maxDepth: { name: 'max_depth', description: 'Greatest depth in the scenario', units: 'm' },
  bed: MAP_VARIABLES.bed,
} as const;

export type ComparisonMapName = keyof typeof COMPARISON_MAPS;

/** Something of each of the two runs. */
export interface Pair<Value> {
  base: Value;
  other: Value;
}

export interface Curve {
  times: number[];
  values: number[];
}

export interface ComparedGauge extends Marker {
  maxDepth: Pair<number>;
  /** When the depth first stood more than `rise` over the base run's, if it ever did. */
  arrival?: number;
  /** Kept for the first few. */
  levels?: Pair<Curve>;
}

export interface ComparedSection extends Line {
  /** Positive in the direction of the other run's peak. */
  peak: Pair<number>;
  /** Kept for the first few. */
  discharges?: Pair<Curve>;
}

/** Areas are in square metres. */
export interface ComparisonTotals {
  flooded: Pair<number>;
  newlyFlooded: number;
  noLongerFlooded: number;
  /** Where more than `rise` is added. */
  deepened: number;
  greatestAddedDepth: number;
}

export type ComparisonPlaceColumn =
  'ground' | `${'base' | 'max' | 'added'}_depth` | 'newly_flooded' | `${'base_' | ''}hazard_class` | 'arrival_time';

export interface ComparedPlaces {
  flooded: Pair<Tally>;
  newlyFlooded: Tally;
  noLongerFlooded: Tally;
  /** Those that the base run floods too, and to which more than `rise` is added. */
  deepened: Tally;
}

/** comparison.json. */
export interface ComparisonRecord {
  formatVersion: number;
  version: string;
  title: string;
  crs?: CoordinateSystem;
  runs: Pair<{ name: string; title: string; directory: string; time: number }>;
  /** Ground counts as flooded under more than this in either run. */
  wetDepth: number;
  /** The added depth that counts as arrival. */
  rise: number;
  /** The longest time between two frames of either run. */
  frameGap: number;
  /** When the other run's first breach began. Arrivals count from then. */
  breachTime?: number;
  totals: ComparisonTotals;
  atPlaces?: ComparedPlaces;
  /** The other run's. */
  structures?: RunRecord['structures'];
  gauges: ComparedGauge[];
  sections: ComparedSection[];
  warnings: string[];
}

export interface Comparison extends ComparisonRecord {
  directory: string;
  maps: MapStack<ComparisonMapName>;
  places(): Promise<PlaceTable<ComparisonPlaceColumn> | undefined>;
}

export function isComparison(folder: string): boolean {
  return existsSync(join(folder, COMPARISON_FILES.record)) && !existsSync(join(folder, FILES.record));
}

/** Opens the folder that `compare` wrote. It needs neither run. */
export async function openComparison(folder: string): Promise<Comparison> {
  const record = readJson(folder, COMPARISON_FILES.record) as ComparisonRecord;
  checkFormat(join(folder, COMPARISON_FILES.record), record.formatVersion);
  return {
    ...record,
    directory: resolve(folder),
    maps: await openStack(join(folder, COMPARISON_FILES.maps)),
    places: () => readPlaces(folder),
  };
}
