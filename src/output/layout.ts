import { InputError } from '../support/errors.ts';

/** Raised when a stored file changes in a way that an older Freshet would misread. */
export const FORMAT_VERSION = 2;

export function checkFormat(path: string, formatVersion: number): void {
  if (formatVersion <= FORMAT_VERSION) return;
  throw new InputError(
    `${path} is in format ${formatVersion}, and this Freshet reads up to format ${FORMAT_VERSION}. Update Freshet.`,
  );
}

/** The files of a results folder. */
export const FILES = {
  record: 'run.json',
  summary: 'summary.json',
  index: 'results.h5',
  xdmf: 'results.xmf',
  maps: 'maps.nc',
  ground: 'ground.h5',
  gauges: 'gauges.csv',
  sections: 'sections.csv',
  structures: 'structures.csv',
  history: 'history.csv',
  places: 'places.csv',
  placeStore: 'places.h5',
  risk: 'people_at_risk.csv',
  profiles: 'profiles.csv',
  checkpoint: 'checkpoint.h5',
  previousCheckpoint: 'checkpoint.previous.h5',
  log: 'run.log',
  report: 'report.html',
} as const;

export const FRAMES_FOLDER = 'frames';

/** Added to a file's name until it is whole. */
export const PARTIAL_SUFFIX = '.partial';

export const TABLE_HEADERS = {
  gauges: 'time,gauge,depth,level,u,v',
  sections: 'time,section,discharge',
  structures: 'time,structure,discharge,upstream,downstream,breach_bottom,breach_width',
  history: 'time,cells,volume,in,out,error,steps',
} as const;

export type TableName = keyof typeof TABLE_HEADERS;

/** Datasets that frames on one mesh share. */
export const MESH_DATASETS = ['points', 'triangles', 'bed', 'refinement'] as const;

/** The variable in maps.nc of each flood map. */
export const MAP_VARIABLES = {
  bed: { name: 'bed', description: 'Bed level', units: 'm' },
  maxDepth: { name: 'max_depth', description: 'Greatest depth', units: 'm' },
  maxLevel: { name: 'max_level', description: 'Highest water level', units: 'm' },
  maxSpeed: { name: 'max_speed', description: 'Greatest speed', units: 'm s-1' },
  maxHazard: { name: 'max_hazard', description: 'Greatest hazard (depth times speed)', units: 'm2 s-1' },
  hazardClass: { name: 'hazard_class', description: 'Hazard class (1 to 6 for H1 to H6)', units: '1' },
  arrivalTime: { name: 'arrival_time', description: 'Arrival time', units: 's' },
  peakTime: { name: 'peak_time', description: 'Time of the highest level', units: 's' },
  duration: { name: 'duration', description: 'Duration of flooding', units: 's' },
} as const;

export type MapName = keyof typeof MAP_VARIABLES;

export const MAP_NAMES = Object.keys(MAP_VARIABLES) as readonly MapName[];

/** The variables in maps.nc that say how the highest water lies within each cell, in the order of `surface`. */
export const SURFACE_VARIABLES = [
  { name: 'level_slope_x', description: 'Slope of the highest level along x', units: '1' },
  { name: 'level_slope_y', description: 'Slope of the highest level along y', units: '1' },
  { name: 'sheet_share', description: 'Share of the water that runs as a sheet', units: '1' },
] as const;

export function frameName(index: number): string {
  return String(index).padStart(6, '0');
}

export function frameFile(index: number): string {
  return `frame-${frameName(index)}.h5`;
}

/** A mesh file takes the number of the first frame that uses it. */
export function meshFile(index: number): string {
  return `mesh-${frameName(index)}.h5`;
}

/** The number in the name of a frame or mesh file, whole or partial. */
export function frameNumberOf(name: string): number | undefined {
  const match = /^(?:frame|mesh)-(\d{6,})\.h5(?:\.partial)?$/.exec(name);
  return match ? Number(match[1]) : undefined;
}
