import type { Grid } from '../figures/grid.ts';
import { countPlaces } from '../model/places.ts';
import type { PlaceTable } from '../output/place-table.ts';
import { tally } from '../output/risk.ts';
import type { ComparedPlaces, ComparisonPlaceColumn, Pair } from '../results/comparison.ts';
import type { ResultMaps, Results } from '../results/index.ts';
import { mapProbe } from '../results/water.ts';

export type PlaceComparison = PlaceTable<ComparisonPlaceColumn>;

/** Both runs' maps are read at the scenario's places, or else at the base's, so only one case need list them. */
export async function comparePlaces(
  runs: Pair<Results>,
  maps: Pair<ResultMaps>,
  wetDepth: number,
): Promise<PlaceComparison | undefined> {
  const places = ((await runs.other.places()) ?? (await runs.base.places()))?.places;
  if (!places) return undefined;
  const base = (await mapProbe(runs.base, maps.base, wetDepth)).atPlaces(places);
  const other = (await mapProbe(runs.other, maps.other, wetDepth)).atPlaces(places);
  const added = other.max_depth.map((depth, place) => depth - base.max_depth[place]);
  const newly = added.map((depth, place) => (Number.isNaN(depth) ? NaN : Number(depth > 0 && !base.max_depth[place])));
  const columns = {
    ground: other.ground,
    base_depth: base.max_depth,
    max_depth: other.max_depth,
    added_depth: added,
    newly_flooded: newly,
    base_hazard_class: base.hazard_class,
    hazard_class: other.hazard_class,
    arrival_time: other.arrival_time.map((time, place) => (newly[place] === 1 ? time : NaN)),
  };
  return { places, columns };
}

/** A place that both runs flood takes the arrival of the rise at its pixel. */
export function takeArrivals({ places, columns }: PlaceComparison, band: Grid, arrival: Float64Array): void {
  for (let place = 0; place < countPlaces(places); place++) {
    if (!(columns.base_depth[place] > 0)) continue;
    const column = Math.floor((places.positions[2 * place] - band.left) / band.dx);
    const row = Math.floor((band.top - places.positions[2 * place + 1]) / band.dy);
    const isInBand = column >= 0 && column < band.width && row >= 0 && row < band.height;
    if (isInBand) columns.arrival_time[place] = arrival[row * band.width + column];
  }
}

export function tallyPlaces({ places, columns }: PlaceComparison, rise: number): ComparedPlaces {
  const { base_depth: before, max_depth: after, added_depth: added } = columns;
  return {
    flooded: { base: tally(places, (at) => before[at] > 0), other: tally(places, (at) => after[at] > 0) },
    newlyFlooded: tally(places, (at) => columns.newly_flooded[at]),
    noLongerFlooded: tally(places, (at) => before[at] > 0 && after[at] === 0),
    deepened: tally(places, (at) => before[at] > 0 && added[at] > rise),
  };
}
