// Exact percentiles need every run's value at a spot together. The values wait on disk, and come back a slice at a time.
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { PERCENTILES } from './types.ts';

/** Of all runs together, in one slice. */
const VALUES_AT_A_TIME = 1 << 21;
const RECORDS_AT_A_TIME = 1 << 11;
/** A spot's number, its depth and its arrival, of four bytes each. */
const RECORD_WORDS = 3;

/** Linear between ranks, as numpy's default is. */
export function percentileOf(sorted: ArrayLike<number>, percent: number): number {
  const rank = ((sorted.length - 1) * percent) / 100;
  const below = Math.floor(rank);
  return sorted.length === 0 ? NaN : sorted[below] + (rank - below) * (sorted[Math.ceil(rank)] - sorted[below]);
}

/** The flooded spots of each run in turn, in rising order. A spot that a run does not list was dry in it. */
export class Pile {
  readonly #path: string;
  readonly #file: number;
  readonly #spots = new Uint32Array(RECORD_WORDS * RECORDS_AT_A_TIME);
  readonly #values = new Float32Array(this.#spots.buffer);
  /** The records of each run that are still to be read, and a spot that none of them precedes. */
  readonly #runs: { next: number; end: number; spot: number }[] = [];
  #written = 0;
  #waiting = 0;
  #start = 0;

  constructor(path: string) {
    this.#path = path;
    this.#file = openSync(path, 'w+');
  }

  add(spot: number, depth: number, arrival: number): void {
    const at = RECORD_WORDS * this.#waiting++;
    this.#spots[at] = spot;
    this.#values[at + 1] = depth;
    this.#values[at + 2] = arrival;
    if (this.#waiting === RECORDS_AT_A_TIME) this.#flush();
  }

  endRun(): void {
    this.#flush();
    this.#runs.push({ next: this.#start, end: this.#written, spot: 0 });
    this.#start = this.#written;
  }

  #flush(): void {
    writeFileSync(this.#file, this.#spots.subarray(0, RECORD_WORDS * this.#waiting));
    this.#written += this.#waiting;
    this.#waiting = 0;
  }

  /**
   * For `count` spots from `first`, which follow those of the last call: the share of runs that flood each; the
   * percentiles of depth over all runs; and those of arrival over the runs that have one. NaN where no run floods.
   */
  summarise(first: number, count: number): Float32Array[] {
    const runs = this.#runs.length;
    const columns = Array.from({ length: 1 + 2 * PERCENTILES.length }, (_, i) =>
      new Float32Array(count).fill(i && NaN),
    );
    const width = Math.min(count, Math.ceil(VALUES_AT_A_TIME / runs));
    const [depths, arrivals] = [0, 1].map(() => new Float32Array(width * runs));
    const [wet, timed] = [0, 1].map(() => new Int32Array(width));
    for (let from = 0; from < count; from += width) {
      const start = first + from;
      this.#read(first + Math.min(count, from + width), (spot, depth, arrival) => {
        const at = spot - start;
        depths[at * runs + wet[at]++] = depth;
        if (!Number.isNaN(arrival)) arrivals[at * runs + timed[at]++] = arrival;
      });
      for (let at = 0; at < width; at++) {
        if (wet[at] === 0) continue;
        const depth = depths
          .subarray(at * runs, (at + 1) * runs)
          .fill(0, wet[at])
          .sort();
        const arrival = arrivals.subarray(at * runs, at * runs + timed[at]).sort();
        columns[0][from + at] = wet[at] / runs;
        for (let k = 0; k < PERCENTILES.length; k++) {
          columns[1 + k][from + at] = percentileOf(depth, PERCENTILES[k]);
          columns[1 + PERCENTILES.length + k][from + at] = percentileOf(arrival, PERCENTILES[k]);
        }
        wet[at] = timed[at] = 0;
      }
    }
    return columns;
  }

  #read(endSpot: number, take: (spot: number, depth: number, arrival: number) => void): void {
    const [spots, values] = [this.#spots, this.#values];
    for (const run of this.#runs) {
      while (run.next < run.end && run.spot < endSpot) {
        const words = RECORD_WORDS * Math.min(RECORDS_AT_A_TIME, run.end - run.next);
        const bytes = readSync(this.#file, spots, 0, 4 * words, 4 * RECORD_WORDS * run.next);
        if (bytes < 4 * words) throw new Error(`${this.#path} was cut short.`);
        for (let at = 0; at < words && (run.spot = spots[at]) < endSpot; at += RECORD_WORDS, run.next++) {
          take(spots[at], values[at + 1], values[at + 2]);
        }
      }
    }
  }

  remove(): void {
    closeSync(this.#file);
    rmSync(this.#path, { force: true });
  }
}
