import { MAP_NAMES, MAP_VARIABLES, type MapName } from '../output/layout.ts';

export interface Quantity {
  name: string;
  description: string;
  units: string;
}

/** QGIS joins two variables that are described as components in these words into one vector. */
export const FRAME_QUANTITIES = {
  depth: { name: 'depth', description: 'Depth', units: 'm' },
  level: { name: 'level', description: 'Water level', units: 'm' },
  speed: { name: 'speed', description: 'Speed', units: 'm s-1' },
  u: { name: 'u', description: 'Velocity, x-component', units: 'm s-1' },
  v: { name: 'v', description: 'Velocity, y-component', units: 'm s-1' },
  bed: MAP_VARIABLES.bed,
} as const;

/** The name of a map in files and on the command line. */
export type MapFileName = (typeof MAP_VARIABLES)[MapName]['name'];

export const MAPS_BY_FILE_NAME = Object.fromEntries(
  MAP_NAMES.map((name) => [MAP_VARIABLES[name].name, name]),
) as Record<MapFileName, MapName>;
