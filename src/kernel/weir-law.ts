// How a weir drowns. Like layout.ts, this file is valid in both languages.
//
// `free` is the discharge of the head water alone, and `tail` is what the same law gives at the tail water's level.

/** Over a thin crest, by Villemonte: Q = free (1 - (H2 / H1)^1.5)^0.385. */
export function overThinCrest(free: number, tail: number): number {
  if (!(free > 0) || tail >= free) return 0;
  return tail > 0 ? free * Math.pow(1 - tail / free, 0.385) : free;
}

/** A breach has a long floor. It runs free until H2 = 2/3 H1, and then as Q = b H2 sqrt(2 g (H1 - H2)). */
export function overBroadCrest(free: number, tail: number): number {
  if (!(free > 0) || tail >= free) return 0;
  const share = tail / free;
  const ratio = Math.cbrt(share * share);
  return 3 * ratio > 2 ? free * ratio * Math.sqrt(6.75 * (1 - ratio)) : free;
}
