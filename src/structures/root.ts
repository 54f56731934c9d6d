const TOLERANCE = 1e-9;

/** Where a rising function passes zero, or the end of the range that is nearest to that. By false position with halving. */
export function rootOfRising(excessAt: (x: number) => number, from: number, to: number): number {
  let [low, high, lowExcess, highExcess] = [from, to, excessAt(from), excessAt(to)];
  if (lowExcess >= 0) return low;
  if (highExcess <= 0) return high;
  const small = TOLERANCE * Math.min(-lowExcess, highExcess);
  let x = low;
  for (let i = 0, moved = 0; i < 60 && high - low > TOLERANCE * (to - from); i++) {
    x = low + ((high - low) * lowExcess) / (lowExcess - highExcess);
    const excess = excessAt(x);
    if (Math.abs(excess) <= small) break;
    if (excess > 0) [high, highExcess, lowExcess] = [x, excess, moved > 0 ? lowExcess / 2 : lowExcess];
    else [low, lowExcess, highExcess] = [x, excess, moved < 0 ? highExcess / 2 : highExcess];
    moved = Math.sign(excess);
  }
  return x;
}
