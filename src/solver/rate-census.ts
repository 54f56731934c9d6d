import * as L from '../kernel/layout.ts';
import type { Passes } from '../patches/passes.ts';

export const CENSUS_BINS: number = 1 << L.CENSUS_BITS;
/** A shorter tick means more barriers and more cells between classes, so it must save this much. */
const WORTHWHILE_SHARE = 0.88;

/**
 * Steps are powers of two of a tick. A few cells that are a little faster than the rest would, as the measure of the
 * tick, shorten everybody's step. The census finds the tick, up to twice as short, with which the whole mesh does least.
 */
export class RateCensus {
  private readonly passes: Passes;
  private readonly weights = new Float64Array(CENSUS_BINS);

  constructor(passes: Passes) {
    this.passes = passes;
  }

  /** Call on all threads once the kernel has counted the rates, over `slowestRate`. Returns the rate that a tick suits. */
  chooseRate(fastestRate: number, slowestRate: number): number {
    const { weights, passes } = this;
    weights.fill(0);
    for (let i = 0; i < passes.arenas.all.length; i++) {
      const { f64, workspace } = passes.arenas.all[i];
      for (let bin = 0, at = (workspace + L.RATE_CENSUS) >> 3; bin < CENSUS_BINS; bin++, at++) {
        weights[bin] += f64[at];
        f64[at] = 0;
      }
    }
    passes.team.sum(weights);
    if (!(fastestRate > slowestRate && fastestRate < 1e6 * slowestRate)) return fastestRate;

    let octave = slowestRate;
    while (2 * octave <= fastestRate) octave *= 2;
    const fastestBin = Math.floor((fastestRate / octave - 1) * CENSUS_BINS);
    let total = 0;
    for (let bin = 0; bin < CENSUS_BINS; bin++) total += weights[bin];
    // With the tick at a bin's upper edge, cells in the bins above it take twice as many steps.
    let usual = Infinity;
    let least = Infinity;
    let best = fastestBin;
    for (let bin = 0, below = 0; bin < CENSUS_BINS; bin++) {
      below += weights[bin];
      const work = (CENSUS_BINS + bin + 1) * (2 * total - below);
      if (bin === fastestBin) usual = work;
      if (work >= least) continue;
      least = work;
      best = bin;
    }
    if (least > WORTHWHILE_SHARE * usual) return fastestRate;
    return (best < fastestBin ? 2 : 1) * octave * (1 + (best + 1) / CENSUS_BINS);
  }
}
