import type { Series } from '../model/model.ts';

/** The number of rows at or before the time `moments[at]`. */
function rowsUpTo({ times }: Series, moments: Float64Array, at: number): number {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >> 1;
    if (times[middle] <= moments[at]) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reads series for the stepping loop, which passes no fractions: times are entries of `moments`. */
export class SeriesReader {
  result = NaN;

  evaluate(series: Series, moments: Float64Array, at: number): void {
    const { times, values } = series;
    const row = rowsUpTo(series, moments, at);
    if (row === 0 || row === times.length) {
      this.result = values[Math.max(0, row - 1)];
      return;
    }
    const elapsed = moments[at] - times[row - 1];
    this.result = values[row - 1] + ((values[row] - values[row - 1]) * elapsed) / (times[row] - times[row - 1]);
  }

  integrate(series: Series, moments: Float64Array, from: number, to: number): void {
    const { times, values } = series;
    const end = moments[to];
    this.evaluate(series, moments, from);
    let sum = 0;
    let time = moments[from];
    let value = this.result;
    for (let row = rowsUpTo(series, moments, from); row < times.length && times[row] < end; row++) {
      sum += ((times[row] - time) * (values[row] + value)) / 2;
      time = times[row];
      value = values[row];
    }
    this.evaluate(series, moments, to);
    this.result = sum + ((end - time) * (this.result + value)) / 2;
  }
}

const span = new Float64Array(2);
const reader = new SeriesReader();

export function valueAt(series: Series, time: number): number {
  span[0] = time;
  reader.evaluate(series, span, 0);
  return reader.result;
}

export function integral(series: Series, from: number, to: number): number {
  span[0] = from;
  span[1] = to;
  reader.integrate(series, span, 0, 1);
  return reader.result;
}

export function peak(series: Series, from: number, to: number): number {
  const { times, values } = series;
  let highest = Math.max(valueAt(series, from), valueAt(series, to));
  span[0] = from;
  for (let row = rowsUpTo(series, span, 0); row < times.length && times[row] < to; row++) {
    highest = Math.max(highest, values[row]);
  }
  return highest;
}
