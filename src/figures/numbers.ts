/** A number to a few significant digits, without trailing zeros; whole digits are never rounded away. */
export function formatNumber(value: number, digits: number = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e10)) {
    return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Labels for round values, with as many digits as tell them apart. */
export function tickLabels(values: number[]): string[] {
  const smallestGap = Math.min(...values.slice(1).map((value, i) => Math.abs(value - values[i])));
  const largest = Math.max(...values.map(Math.abs));
  const digits = Math.ceil(Math.log10(largest / smallestGap)) + 2;
  return values.map((value) => formatNumber(value, digits > 3 ? Math.min(digits, 15) : 3));
}

/** Seconds as people say them: `0.25 s`, `12 min 30 s`, `3 h 5 min`. */
export function formatDuration(seconds: number): string {
  if (seconds < 120) return `${formatNumber(seconds, 4)} s`;
  const [count, large, small] = Math.round(seconds) < 3600 ? [seconds, 'min', 's'] : [seconds / 60, 'h', 'min'];
  const rest = Math.round(count) % 60;
  return `${Math.floor(Math.round(count) / 60)} ${large}${rest === 0 ? '' : ` ${rest} ${small}`}`;
}

/** The largest of 1, 2 and 5 times a power of ten that does not exceed a positive value. */
export function roundDown(value: number): number {
  const [mantissa, exponent] = value.toExponential(10).split('e').map(Number);
  return Number(`${mantissa >= 5 ? 5 : mantissa >= 2 ? 2 : 1}e${exponent}`);
}

/** The least and greatest finite value, if there is one. */
export function finiteRange(arrays: Iterable<ArrayLike<number>>): [number, number] | undefined {
  let least = Infinity;
  let greatest = -Infinity;
  for (const array of arrays) {
    // A loop that meets many kinds of array runs several times as slowly.
    const values = array instanceof Float64Array ? array : new Float64Array(array);
    for (let i = 0; i < values.length; i++) {
      if (values[i] < least && values[i] > -Infinity) least = values[i];
      if (values[i] > greatest && values[i] < Infinity) greatest = values[i];
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}

/** A range that is wide enough to divide into ticks. */
export function widened([least, greatest]: [number, number]): [number, number] {
  const size = Math.max(Math.abs(least), Math.abs(greatest));
  if (greatest - least > 1e-12 * size) return [least, greatest];
  return size === 0 ? [0, 1] : [least - 0.1 * size, greatest + 0.1 * size];
}

/** For running text and tables: like `formatNumber`, with the thousands marked. */
export function formatQuantity(value: number, digits: number = 4): string {
  return Math.abs(value) >= 10 ** digits || (Number.isInteger(value) && value !== 0)
    ? Math.round(value).toLocaleString('en')
    : formatNumber(value, digits);
}

/** Writes a column's numbers with the same decimals: enough for `digits` in the largest. */
export function columnFormat(values: (number | undefined)[], digits: number): (value?: number) => string | undefined {
  const largest = finiteRange([values.map((value) => Math.abs(value ?? NaN))])?.[1] || 1;
  const decimals = Math.min(9, Math.max(0, digits - 1 - Math.floor(Math.log10(largest))));
  return (value) => value?.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** Whether a field holds classes, such as refinement levels, which only its type tells. */
export function holdsClasses(values: ArrayLike<number>): boolean {
  return values instanceof Uint8Array || values instanceof Uint16Array;
}

export function formatArea(squareMetres: number): string {
  return squareMetres >= 1e5 ? `${formatNumber(squareMetres / 1e6)} km²` : `${formatQuantity(squareMetres, 3)} m²`;
}

/** Such as `3 places, 12 people`. */
export function formatTally({ places, people }: { places: number; people?: number }): string {
  const counted = (count: number, one: string, many: string): string =>
    `${formatQuantity(count, 3)} ${count === 1 ? one : many}`;
  return counted(places, 'place', 'places') + (people === undefined ? '' : `, ${counted(people, 'person', 'people')}`);
}
