import { type Command, InvalidArgumentError } from 'commander';
import type { ExportOptions } from '../export/index.ts';

interface ExportFlags extends Omit<ExportOptions, 'maps' | 'frames' | 'times' | 'fields'> {
  map?: ExportOptions['maps'];
  frame?: ExportOptions['frames'];
  time?: number[];
  field?: ExportOptions['fields'];
}

export function parseNumber(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a plain number, with a decimal point and no unit.');
}

const parseName = (text: string): string => text.trim().toLowerCase();
const parseFrame = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : parseName(text));

/** For an option that can be repeated or given a list with commas. */
function listOf<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map(parse)];
}

export function registerExport(program: Command): void {
  program
    .command('export')
    .description('write maps or frames as GeoTIFF, the flood outline as GeoJSON, or all frames as UGRID')
    .argument('<dir>', 'the folder of a run, a comparison or a sweep')
    .option(
      '--map <names>',
      'max_depth, max_level, max_speed, max_hazard, hazard_class, arrival_time, peak_time, duration, bed or all; of a comparison, added_depth, newly_flooded, arrival_time, max_depth or bed; of a sweep, flood_probability, or max_depth or arrival_time with _p05, _p50 or _p95',
      listOf(parseName),
    )
    .option('--time <seconds>', 'the frames at these times', listOf(parseNumber))
    .option('--frame <numbers>', 'the frames with these numbers, from 0; or last, or all', listOf(parseFrame))
    .option('--field <names>', 'of each frame: depth (the default), level, speed, u, v or bed', listOf(parseName))
    .option(
      '--cell-size <metres>',
      "the size of a pixel (default: the terrain's, or the mesh's small cells if finer)",
      parseNumber,
    )
    .option('--outline', 'the flood outline: in the chosen frames, else over the whole run')
    .option('--places', 'the places, with their values')
    .option('--projected', "keep the outline and the places in the run's coordinates, not longitude and latitude")
    .option('--ugrid [mesh]', 'all frames on one mesh, for QGIS: the finest (the default) or the first', parseName)
    .option('--min-depth <metres>', "count water no deeper than this as dry (default: the run's wetDepth)", parseNumber)
    .option('--out <dir>', 'where to write (default: export in the results folder)')
    .addHelpText('after', '\nWith nothing named, it writes every map, the outline and the places.')
    .action(async (directory: string, { map, frame, time, field, ...flags }: ExportFlags) => {
      const { exportResults } = await import('../export/index.ts');
      const paths = await exportResults(directory, {
        ...flags,
        maps: map,
        frames: frame,
        times: time,
        fields: field,
        onWarning: (message) => console.error(`warning: ${message}`),
      });
      console.log(paths.join('\n'));
    });
}
