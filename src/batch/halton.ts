// Halton's sequence with nested scrambling of its digits. In each dimension, any base^k points in a row that start at
// a multiple of base^k have one point in each of base^k equal intervals, and each point by itself is uniform.

/** Digits are scrambled until they tell this many points apart. The rest of a coordinate is random. */
const MOST_POINTS = 2 ** 16;

function primeAt(place: number): number {
  const primes: number[] = [];
  for (let candidate = 2; primes.length <= place; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes[place];
}

/** 32 bits, each of which depends on all those of both arguments. */
function mix(state: number, value: number): number {
  let bits = Math.imul(state, 0x9e3779b1) + value + 1;
  for (let round = 0; round < 3; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Where a shuffle of 0 to `count` - 1, chosen by `state`, puts a digit. */
function shuffled(digit: number, count: number, state: number): number {
  const own = mix(state, digit);
  let place = 0;
  for (let other = 0; other < count; other++) if (mix(state, other) < own) place++;
  return place;
}

/** Gives one coordinate, strictly between 0 and 1, of each point. It does not depend on how many are taken. */
export function haltonAxis(dimension: number, seed: number): (index: number) => number {
  const base = primeAt(dimension);
  const root = mix(mix(mix(0, seed >>> 0), Math.floor(seed / 2 ** 32)), dimension);
  return (index) => {
    let [state, interval, intervals] = [root, 0, 1];
    for (let rest = index; intervals < MOST_POINTS; rest = Math.floor(rest / base), intervals *= base) {
      interval = interval * base + shuffled(rest % base, base, state);
      state = mix(state, base + (rest % base));
    }
    return (interval + (state + 0.5) / 2 ** 32) / intervals;
  };
}
