import type { Grid } from '../figures/grid.ts';
import type { MapName } from '../output/layout.ts';
import type { ComparisonMapName, ComparisonTotals, Pair } from '../results/comparison.ts';
import type { Results } from '../results/index.ts';
import type { Readings, Water } from '../results/water.ts';
import { riseInFrames } from './rise.ts';

/** Works out the maps of a comparison band by band, and adds up their totals. */
export class MapComparer {
  readonly totals: ComparisonTotals = {
    flooded: { base: 0, other: 0 },
    newlyFlooded: 0,
    noLongerFlooded: 0,
    deepened: 0,
    greatestAddedDepth: 0,
  };
  /** The area that one run floods beyond the other's mesh, of which nothing can be said. */
  uncovered: number = 0;
  private readonly runs: Pair<Results>;
  private readonly water: Pair<Water<MapName>>;
  private readonly rise: number;
  /** The time from which each run's maps count. */
  private readonly zeros: Pair<number>;

  constructor(runs: Pair<Results>, water: Pair<Water<MapName>>, rise: number, zeros: Pair<number>) {
    this.zeros = zeros;
    this.runs = runs;
    this.water = water;
    this.rise = rise;
  }

  async compare(band: Grid): Promise<Record<ComparisonMapName, Float64Array>> {
    const { totals } = this;
    const [base, other] = [this.water.base.at(band), this.water.other.at(band)];
    const [baseBed, bed, baseDepth, depth] = [base('bed'), other('bed'), base('maxDepth'), other('maxDepth')];
    const [addedDepth, newlyFlooded, maxDepth] = [0, 1, 2].map(() => new Float64Array(bed.length).fill(NaN));
    const area = band.dx * band.dy;
    for (let pixel = 0; pixel < bed.length; pixel++) {
      const wasWet = baseDepth[pixel] > 0;
      const isWet = depth[pixel] > 0;
      if (!wasWet && !isWet) continue;
      if (Number.isNaN(baseBed[pixel] + bed[pixel])) {
        this.uncovered += area;
        continue;
      }
      maxDepth[pixel] = depth[pixel];
      addedDepth[pixel] = (depth[pixel] || 0) - (baseDepth[pixel] || 0);
      newlyFlooded[pixel] = wasWet ? 0 : 1;
      if (wasWet) totals.flooded.base += area;
      else totals.newlyFlooded += area;
      if (isWet) totals.flooded.other += area;
      else totals.noLongerFlooded += area;
      if (addedDepth[pixel] > this.rise) totals.deepened += area;
      totals.greatestAddedDepth = Math.max(totals.greatestAddedDepth, addedDepth[pixel]);
    }
    const arrivalTime = await this.arrival(band, { base, other }, { addedDepth, newlyFlooded, maxDepth });
    return { addedDepth, newlyFlooded, arrivalTime, maxDepth, bed };
  }

  /** Frames are far apart, so the maps' exact times stand in for them, or bound them, wherever they can. */
  private async arrival(
    band: Grid,
    { base, other }: Pair<Readings<MapName>>,
    { addedDepth, newlyFlooded, maxDepth }: Record<string, Float64Array>,
  ): Promise<Float64Array> {
    const [baseArrival, arrival, peakTime] = [base('arrivalTime'), other('arrivalTime'), other('peakTime')];
    const frames = newlyFlooded.includes(0) ? await riseInFrames(this.runs, band, this.rise) : undefined;
    const { zeros } = this;
    return arrival.map((wetted, pixel) => {
      if (Number.isNaN(maxDepth[pixel])) return NaN;
      if (!frames || newlyFlooded[pixel] === 1) return wetted;
      const isBaseDry = frames.baseWasDry[pixel] === 1 && baseArrival[pixel] + zeros.base > frames.seen[pixel];
      if (isBaseDry) return wetted;
      const passed = Math.max(frames.passed[pixel] - zeros.other, wetted);
      // At its own peak, the other run stands at least the added depth over the base.
      const latest = addedDepth[pixel] > this.rise ? peakTime[pixel] : NaN;
      return Number.isNaN(passed) || latest < passed ? latest : passed;
    });
  }
}
