import type { FloodMaps } from '../engine/types.ts';
import { hazardClasses } from './hazard.ts';
import { MAP_NAMES, MAP_VARIABLES, SURFACE_VARIABLES } from './layout.ts';
import type { UgridContent } from './ugrid.ts';

export type GatheredMaps = Omit<FloodMaps, 'shape' | 'peakTime' | 'surface'> & {
  peakTime?: Float32Array;
  surface?: Float32Array;
};

/** What maps.nc holds: the solver's maps, and those that follow from them. */
export function mapVariables(gathered: GatheredMaps): UgridContent['variables'] {
  const maps = { ...gathered, hazardClass: hazardClasses(gathered) };
  const { surface, bed } = gathered;
  return [
    ...MAP_NAMES.flatMap((name) => (maps[name] ? [{ ...MAP_VARIABLES[name], values: maps[name] }] : [])),
    ...(surface?.length
      ? SURFACE_VARIABLES.map((variable, k) => ({ ...variable, values: bed.map((_, cell) => surface[3 * cell + k]) }))
      : []),
  ];
}

/** Counts arrival and the time of peak from a later moment than the run's start. */
export function timedFrom(maps: FloodMaps, zero: number): FloodMaps {
  if (zero === 0) return maps;
  const shifted = (times: Float32Array): Float32Array => times.map((time) => time - zero);
  return { ...maps, arrivalTime: shifted(maps.arrivalTime), peakTime: shifted(maps.peakTime) };
}
