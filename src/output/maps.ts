import type { FloodMaps } from '../engine/types.ts';
import { hazardClasses } from './hazard.ts';
import { MAP_NAMES, MAP_VARIABLES, SURFACE_VARIABLES } from './layout.ts';
import type { UgridContent } from './ugrid.ts';

export type GatheredMaps = Omit<FloodMaps, 'shape'> & { peakTime?: Float32Array; surface?: Float32Array };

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
