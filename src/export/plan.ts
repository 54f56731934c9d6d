import { leastIndex } from 'd3-array';
import type { MapName } from '../output/layout.ts';
import type { COMPARISON_MAPS, ComparisonMapName } from '../results/comparison.ts';
import type { EnsembleColumn } from '../results/ensemble/types.ts';
import type { ResultMaps, Results } from '../results/index.ts';
import type { FrameQuantity } from '../results/water.ts';
import { InputError } from '../support/errors.ts';
import { FRAME_QUANTITIES, type MapFileName, MAPS_BY_FILE_NAME } from './quantities.ts';

/** With nothing asked for, every map, the outline and the places are written. */
export interface ExportOptions {
  /** Maps to write as GeoTIFF. */
  maps?: (MapFileName | (typeof COMPARISON_MAPS)[ComparisonMapName]['name'] | EnsembleColumn | 'all')[];
  /** Frames by number, from 0. */
  frames?: (number | 'last' | 'all')[];
  /** Frames by their time in seconds. */
  times?: number[];
  /** What to write of each chosen frame as GeoTIFF. Default: `depth`, unless an outline is asked for. */
  fields?: FrameQuantity[];
  /** The flood's outline as GeoJSON: in each chosen frame, else over the whole run. */
  outline?: boolean;
  /** The places as GeoJSON. */
  places?: boolean;
  /** Keeps the outline and the places in the run's coordinates, in place of longitude and latitude. */
  projected?: boolean;
  /** All frames on one mesh: the finest that the run reached (`true` too), or the first frame's. */
  ugrid?: boolean | 'finest' | 'first';
  /** Of GeoTIFF pixels, in metres. Default: the terrain raster's, or near the mesh's small cells if those are finer. */
  cellSize?: number;
  /** Water no deeper than this counts as dry. Default: the run's `wetDepth`, or 1 mm if it has no maps. */
  minDepth?: number;
  /** The folder to write in. Default: `export` in the results. */
  out?: string;
  onWarning?: (message: string) => void;
}

/** The files that the options call for. */
export interface Plan {
  maps: MapName[];
  frames: number[];
  fields: FrameQuantity[];
  outline?: 'maps' | 'frames';
  ugrid?: 'finest' | 'first';
}

export function checkNames(kind: string, names: string[], known: string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`There is no ${kind} "${unknown}". Choose from: ${known.join(', ')}.`);
}

export function timeLabel(time: number): string {
  return String(Number(time.toPrecision(12)));
}

function frameAt({ frames, directory }: Results, time: number): number {
  const nearest = leastIndex(frames, (frame) => Math.abs(frame.time - time)) ?? 0;
  // Loose enough for a time copied from the report, which shows six digits.
  if (Math.abs(frames[nearest].time - time) <= 5e-6 * time) return nearest;
  const neighbours = [frames.findLast((frame) => frame.time < time), frames.find((frame) => frame.time > time)];
  const offers = neighbours.flatMap((frame) => (frame ? [`--time ${timeLabel(frame.time)}`] : []));
  throw new InputError(`${directory} has no frame at ${time} s. Use ${offers.join(' or ') || '--frame last'}.`);
}

function chosenFrames(results: Results, { frames = [], times = [] }: ExportOptions): number[] {
  const all = results.frames.map((_, index) => index);
  const numbered = frames.flatMap((frame) => {
    if (frame === 'all') return all;
    if (frame === 'last') return all.slice(-1);
    if (all.includes(frame)) return [frame];
    throw new InputError(
      `${results.directory} has no frame ${frame}. Choose from 0 to ${all.length - 1}, last or all.`,
    );
  });
  return [...new Set([...numbered, ...times.map((time) => frameAt(results, time))])];
}

export function checkCellSize(cellSize: number | undefined): void {
  if (cellSize === undefined || (cellSize > 0 && cellSize < Infinity)) return;
  throw new InputError(`The cell size is ${cellSize}. Give a length in metres above 0.`);
}

function checkOptions({ maps = [], fields = [], ugrid, cellSize, minDepth }: ExportOptions): void {
  checkNames('map', maps, [...Object.keys(MAPS_BY_FILE_NAME), 'all']);
  checkNames('field', fields, Object.keys(FRAME_QUANTITIES));
  if (typeof ugrid === 'string') checkNames('UGRID mesh', [ugrid], ['finest', 'first']);
  checkCellSize(cellSize);
  if (minDepth !== undefined && !(minDepth >= 0 && minDepth < Infinity)) {
    throw new InputError(`The least depth is ${minDepth}. Give a depth in metres of 0 or more.`);
  }
}

export function planExport(results: Results, stored: ResultMaps | undefined, options: ExportOptions): Plan {
  const hasMaps = stored !== undefined;
  checkOptions(options);
  if (results.frames.length === 0) throw new InputError(`${results.directory} has no frames yet. Let the run go on.`);
  const { fields = [], outline, ugrid } = options;
  const maps = (options.maps ?? []) as (MapFileName | 'all')[];
  const frames = chosenFrames(results, options);
  if (fields.length > 0 && frames.length === 0) {
    throw new InputError('--field needs a frame. Add --time or --frame, or use --map for the maps of the whole run.');
  }
  const everyMap = Object.values(MAPS_BY_FILE_NAME).filter((name) => !stored || stored[name]);
  const lacking = maps.find((name) => name !== 'all' && !everyMap.includes(MAPS_BY_FILE_NAME[name]));
  if (lacking) throw new InputError(`${results.directory} is from a Freshet without ${lacking}. Run the case again.`);
  if (maps.length + frames.length === 0 && !outline && !ugrid && !options.places) {
    if (hasMaps) return { maps: everyMap, frames, fields, outline: 'maps' };
    options.onWarning?.(`${results.directory} has no maps, so its last frame is exported.`);
    return { maps: [], frames: [results.frames.length - 1], fields: ['depth'], outline: 'frames' };
  }
  const plan: Plan = {
    maps: [...new Set(maps.flatMap((name) => (name === 'all' ? everyMap : [MAPS_BY_FILE_NAME[name]])))],
    frames,
    fields: fields.length > 0 || outline ? [...new Set(fields)] : ['depth'],
    outline: outline ? (frames.length > 0 ? 'frames' : 'maps') : undefined,
    ugrid: ugrid === true ? 'finest' : ugrid || undefined,
  };
  if (hasMaps || (plan.maps.length === 0 && plan.outline !== 'maps')) return plan;
  const cause = results.wetDepth === undefined ? 'the case turned them off' : 'the run has not written them yet';
  throw new InputError(`${results.directory} has no maps: ${cause}. Export a frame with --time or --frame.`);
}
