import { rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { max, pairs } from 'd3-array';
import { makeOutputFolder } from '../export/folder.ts';
import { defaultGrid, finestMesh, roundGrid } from '../export/pixels.ts';
import { checkCellSize } from '../export/plan.ts';
import { type Grid, gridAlong } from '../figures/grid.ts';
import { formatArea, formatDuration } from '../figures/numbers.ts';
import { boundsOf, boundsWhere, overlap, unite } from '../figures/triangles.ts';
import { focusOn } from '../figures/view.ts';
import { writeJson } from '../output/atomic.ts';
import { FILES, FORMAT_VERSION } from '../output/layout.ts';
import { writePlaceTable } from '../output/place-table.ts';
import {
  COMPARISON_FILES,
  COMPARISON_MAPS,
  type ComparisonMapName,
  type ComparisonRecord,
  isComparison,
  type Pair,
} from '../results/comparison.ts';
import { openResults, type ResultMaps, type Results } from '../results/index.ts';
import { readRecord } from '../results/records.ts';
import { writeStack } from '../results/stack.ts';
import { mapWater } from '../results/water.ts';
import { InputError } from '../support/errors.ts';
import { packageVersion } from '../support/package.ts';
import { checkDestination, checkRuns, requireMaps } from './checks.ts';
import { MapComparer } from './maps.ts';
import { comparePlaces, takeArrivals, tallyPlaces } from './places.ts';
import { compareGauges, compareSections, ofEach } from './series.ts';

export interface CompareOptions {
  /** The folder to write. An earlier comparison there is replaced. */
  out: string;
  /** The added depth that counts as arrival on ground that is already wet, in metres. Default: 0.3. */
  rise?: number;
  /** Of the maps' pixels, in metres. Default: the finer of those that the two runs would be exported on. */
  cellSize?: number;
  onWarning?: (message: string) => void;
}

/** Dam-safety studies commonly follow a failure downstream until it adds less than this, in metres. */
const DEFAULT_RISE = 0.3;
/** With fewer, a wave can pass between two frames. */
const FEWEST_FRAMES = 19;

/** Covers both floods, within the bounds that the two meshes share. */
async function commonGrid(runs: Pair<Results>, maps: Pair<ResultMaps>, cellSize?: number): Promise<Grid> {
  const shared = overlap(boundsOf(maps.base.points), boundsOf(maps.other.points));
  if (!shared) {
    throw new InputError(
      `${runs.base.directory} and ${runs.other.directory} have no ground in common. Compare runs of the same place.`,
    );
  }
  const wet = ofEach(maps, (each) => boundsWhere(each, (cell) => !Number.isNaN(each.maxLevel[cell])));
  const window = focusOn(unite(wet.base, wet.other), unite(boundsOf(maps.base.points), boundsOf(maps.other.points)));
  if (cellSize) return roundGrid(window, cellSize);
  const base = await defaultGrid(runs.base, await finestMesh(runs.base, maps.base));
  const other = await defaultGrid(runs.other, await finestMesh(runs.other, maps.other));
  return gridAlong(base.dx < other.dx ? base : other, window);
}

/** Folders tell runs apart where their cases have one title. */
function describeRuns(runs: Pair<Results>): Pick<ComparisonRecord, 'runs' | 'title'> {
  const described = ofEach(runs, ({ title, directory, summary }) => {
    const name = runs.base.title === runs.other.title ? basename(directory) : title;
    return { name, title, directory, time: summary.time };
  });
  return { runs: described, title: `What “${described.other.name}” adds to “${described.base.name}”` };
}

/** Writes what the run in `other` adds to that in `base`, for `exportResults` and `writeReport` to take up. */
export async function compare(
  base: string,
  other: string,
  { out, rise = DEFAULT_RISE, cellSize, onWarning }: CompareOptions,
): Promise<ComparisonRecord & { directory: string }> {
  if (!(rise > 0 && rise < Infinity)) throw new InputError(`The rise is ${rise}. Give a depth in metres above 0.`);
  checkCellSize(cellSize);
  checkDestination(out);
  const runs = { base: await openResults(base), other: await openResults(other) };
  const maps = { base: await requireMaps(runs.base), other: await requireMaps(runs.other) };
  const warnings = checkRuns(runs);
  const grid = await commonGrid(runs, maps, cellSize);
  const wetDepth = Math.max(runs.base.wetDepth ?? 0, runs.other.wetDepth ?? 0);
  const water = {
    base: await mapWater(runs.base, maps.base, wetDepth),
    other: await mapWater(runs.other, maps.other, wetDepth),
  };
  const { breachTime } = maps.other;
  const [gauges, sections] = [await compareGauges(runs, rise, wetDepth, breachTime), await compareSections(runs)];
  const places = await comparePlaces(runs, maps, wetDepth);

  // Neither an earlier record nor its report may outlast the maps that they describe.
  if (isComparison(out))
    for (const name of [FILES.report, COMPARISON_FILES.record, FILES.places, FILES.placeStore])
      rmSync(join(out, name), { force: true });
  const comparer = new MapComparer(
    runs,
    water,
    rise,
    ofEach(maps, ({ breachTime = 0 }) => breachTime),
  );
  const names = Object.keys(COMPARISON_MAPS) as ComparisonMapName[];
  await writeStack(join(makeOutputFolder(out), COMPARISON_FILES.maps), grid, names, async (band) => {
    const compared = await comparer.compare(band);
    if (places) takeArrivals(places, band, compared.arrivalTime);
    return compared;
  });
  if (places) await writePlaceTable(out, places);
  if (comparer.uncovered > 0) {
    warnings.push(
      `${formatArea(comparer.uncovered)} of one run's flood lies beyond the other's mesh, and is left out.`,
    );
  }
  const gaps = [runs.base, runs.other].flatMap(({ frames }) => pairs(frames, (a, b) => b.time - a.time));
  const frameGap = max(gaps) ?? 0;
  const { totals } = comparer;
  if (totals.flooded.other > totals.newlyFlooded && frameGap > runs.other.summary.time / FEWEST_FRAMES) {
    warnings.push(
      `Frames are up to ${formatDuration(frameGap)} apart, so the map of arrival is rough, and may be late, where both ` +
        'runs flood. Run both with a shorter output.every.',
    );
  }
  const record: ComparisonRecord = {
    formatVersion: FORMAT_VERSION,
    version: packageVersion(),
    ...describeRuns(runs),
    crs: runs.other.crs ?? runs.base.crs,
    wetDepth,
    rise,
    frameGap,
    breachTime,
    totals,
    atPlaces: places && tallyPlaces(places, rise),
    structures: readRecord(other).structures,
    warnings,
    gauges,
    sections,
  };
  await writeJson(join(out, COMPARISON_FILES.record), record);
  for (const warning of warnings) onWarning?.(warning);
  return { ...record, directory: resolve(out) };
}
