import { join } from 'node:path';
import { defaultGrid, finestMesh, roundGrid } from '../../export/pixels.ts';
import { bandsOf, boundsOfGrid, type Grid, gridAlong } from '../../figures/grid.ts';
import { type Bounds, boundsOf, boundsWhere, overlap, unite } from '../../figures/triangles.ts';
import { focusOn } from '../../figures/view.ts';
import type { Places } from '../../model/places.ts';
import { type MapName, PARTIAL_SUFFIX } from '../../output/layout.ts';
import { type PlaceTable, writePlaceTable } from '../../output/place-table.ts';
import type { PlaceColumn } from '../../output/probe.ts';
import { tally } from '../../output/risk.ts';
import { InputError } from '../../support/errors.ts';
import { openResults, type ResultMaps, type Results } from '../index.ts';
import { readRecord } from '../records.ts';
import { writeStack } from '../stack.ts';
import { mapWater, type Water } from '../water.ts';
import { outcomeOf, type Values } from './influence.ts';
import type { Member } from './members.ts';
import { Pile } from './pile.ts';
import { BandGatherer, type Series, seriesOf } from './series.ts';
import { ENSEMBLE_FILES, ENSEMBLE_MAPS, type EnsembleMapName, type EnsembleRecord } from './types.ts';

const MAP_KEYS = Object.keys(ENSEMBLE_MAPS) as EnsembleMapName[];
const MOST_MARKED = 1000;

interface Run {
  results: Results;
  maps: ResultMaps;
  water: Water<MapName>;
  places?: PlaceTable<PlaceColumn>;
  series: Series[];
}

type Gathered = Omit<EnsembleRecord, 'formatVersion' | 'version' | 'source' | 'sample' | 'variables' | 'leftOut'>;

/** All of a run is read before any of it is counted, so that a damaged one can be left out whole. */
async function readRun(directory: string): Promise<Run> {
  const results = await openResults(directory);
  const maps = (await results.maps())!;
  const water = await mapWater(results, maps);
  return { results, maps, water, places: await results.places(), series: await seriesOf(results) };
}

function haveSamePositions({ positions: a }: Places, { positions: b }: Places): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

/** Takes runs one at a time. The first sets the pixels, the ground, the places and the series. */
export class EnsembleGatherer {
  readonly #directory: string;
  readonly #cellSize?: number;
  readonly #piles: Record<'maps' | 'places' | 'series', Pile>;
  readonly #bands: BandGatherer;
  readonly #outcomes = new Map<string, { unit: string; runs: { values: Values; figure: number }[] }>();
  readonly #warnings = new Set<string>();
  #first?: Run & { grid: Grid };
  #hasCommonPlaces = true;
  #flood: Bounds = boundsOf([]);
  #totals = { gathered: 0, wetDepth: 0, hasBreach: false };

  constructor(directory: string, end: number, cellSize?: number) {
    this.#directory = directory;
    this.#cellSize = cellSize;
    const pile = (name: string): Pile => new Pile(join(directory, `ensemble-${name}${PARTIAL_SUFFIX}`));
    this.#piles = { maps: pile('maps'), places: pile('places'), series: pile('series') };
    this.#bands = new BandGatherer(this.#piles.series, end);
  }

  /** Gives the cause, if the run must be left out. */
  async add({ directory, values }: Member): Promise<string | undefined> {
    const run = await readRun(directory).catch((error: unknown) => {
      if (error instanceof InputError) return `cannot be read: ${error.message}`;
      throw error;
    });
    if (typeof run === 'string') return run;
    const first = (this.#first ??= { ...run, grid: await this.#gridOf(run) });
    if (run.results.crs?.definition !== first.results.crs?.definition) return 'has another coordinate system';
    const note = (name: string, unit: string, figure: number): void => {
      if (!this.#outcomes.has(name)) this.#outcomes.set(name, { unit, runs: [] });
      this.#outcomes.get(name)!.runs.push({ values, figure });
    };
    note('Area under water', 'm²', this.#addMaps(run, first.grid));
    if (run.places) {
      const { places, people } = tally(run.places.places, (place) => run.places!.columns.max_depth[place] > 0);
      note('Places flooded', '', places);
      if (people !== undefined) note('People at risk', '', people);
    }
    this.#addPlaces(run.places, first.places);
    this.#bands.add(run.series);
    for (const { peak } of run.series) if (peak) note(peak.name, peak.unit, peak.figure);
    const { gathered, wetDepth, hasBreach } = this.#totals;
    this.#totals = {
      gathered: gathered + 1,
      wetDepth: Math.max(wetDepth, run.water.minDepth),
      hasBreach: hasBreach || run.maps.breachTime !== undefined,
    };
    return undefined;
  }

  /** The pixels of the run's own export. */
  async #gridOf({ results, maps }: Run): Promise<Grid> {
    const finest = await finestMesh(results, maps);
    return this.#cellSize ? roundGrid(boundsOf(finest.points), this.#cellSize) : defaultGrid(results, finest);
  }

  /** Gives the area under water. */
  #addMaps({ maps, water }: Run, grid: Grid): number {
    const wet = boundsWhere(maps, (cell) => !Number.isNaN(maps.maxLevel[cell]));
    const shared = overlap(wet, boundsOfGrid(grid));
    this.#flood = unite(this.#flood, wet);
    let count = 0;
    for (const band of shared ? bandsOf(gridAlong(grid, shared)) : []) {
      const read = water.at(band);
      const [depth, arrival] = [read('maxDepth'), read('arrivalTime')];
      const [left, top] = [Math.round((band.left - grid.left) / grid.dx), Math.round((grid.top - band.top) / grid.dy)];
      for (let pixel = 0; pixel < depth.length; pixel++) {
        if (!(depth[pixel] > 0)) continue;
        const spot = (top + Math.floor(pixel / band.width)) * grid.width + left + (pixel % band.width);
        this.#piles.maps.add(spot, depth[pixel], arrival[pixel]);
        count++;
      }
    }
    this.#piles.maps.endRun();
    return count * grid.dx * grid.dy;
  }

  #addPlaces(own: Run['places'], first: Run['places']): void {
    if (!own && !first) return;
    if (!own || !first || !haveSamePositions(own.places, first.places)) {
      this.#hasCommonPlaces = false;
      this.#warnings.add('The runs have different places, so those are not gathered.');
      return;
    }
    const { max_depth: depths, arrival_time: arrivals } = own.columns;
    depths.forEach((depth, place) => depth > 0 && this.#piles.places.add(place, depth, arrivals[place]));
    this.#piles.places.endRun();
  }

  async #writeMaps({ grid, water }: Run & { grid: Grid }): Promise<void> {
    let first = 0;
    await writeStack(join(this.#directory, ENSEMBLE_FILES.maps), grid, MAP_KEYS, (band) => {
      const bed = water.at(band)('bed');
      const maps = [...this.#piles.maps.summarise(first, bed.length), bed];
      first += bed.length;
      for (let pixel = 0; pixel < bed.length; pixel++)
        if (Number.isNaN(bed[pixel]) && maps[0][pixel] === 0) maps[0][pixel] = NaN;
      return Promise.resolve(
        Object.fromEntries(MAP_KEYS.map((key, i) => [key, maps[i]])) as Record<EnsembleMapName, Float32Array>,
      );
    });
  }

  async #writePlaces({ places, columns: { ground } }: PlaceTable<PlaceColumn>): Promise<void> {
    const columns = this.#piles.places.summarise(0, ground.length).map((values, i): [string, Float32Array] => {
      const { name } = ENSEMBLE_MAPS[MAP_KEYS[i]];
      const dry = name.startsWith('arrival') ? NaN : 0;
      return [
        name,
        values.map((value, place) => (Number.isNaN(ground[place]) ? NaN : Number.isNaN(value) ? dry : value)),
      ];
    });
    await writePlaceTable(this.#directory, { places, columns: Object.fromEntries(columns) });
  }

  /** Writes the maps and places, and gives the rest; nothing if no run could be read. */
  async finish(): Promise<Gathered | undefined> {
    const first = this.#first;
    if (!first) return undefined;
    await this.#writeMaps(first);
    if (first.places && this.#hasCommonPlaces) await this.#writePlaces(first.places);
    const { title, crs, gauges, sections, structures } = readRecord(first.results.directory);
    const [flood, bounds, { dx }] = [this.#flood, boundsOfGrid(first.grid), first.grid];
    const beyond = Math.max(
      bounds.left - flood.left,
      bounds.bottom - flood.bottom,
      flood.right - bounds.right,
      flood.top - bounds.top,
    );
    if (beyond > dx)
      this.#warnings.add("Some runs flood ground beyond the first run's mesh, which the maps leave out.");
    return {
      title,
      crs,
      ...this.#totals,
      warnings: [...this.#warnings],
      focus: focusOn(flood, bounds),
      markers: gauges.slice(0, MOST_MARKED),
      lines: sections.slice(0, MOST_MARKED),
      structures,
      outcomes: [...this.#outcomes].map(([name, { unit, runs }]) => outcomeOf(name, unit, runs)),
      bands: this.#bands.bands(),
    };
  }

  close(): void {
    for (const pile of Object.values(this.#piles)) pile.remove();
  }
}
