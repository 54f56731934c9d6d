import type { Team } from './team.ts';

export const LIMBS = 5;
// Adding and taking away one of these rounds to a multiple of 2^14, 2^-12, 2^-38, 2^-64 or 2^-90.
const ROUNDERS = Float64Array.of(1.5 * 2 ** 66, 1.5 * 2 ** 40, 1.5 * 2 ** 14, 1.5 * 2 ** -12, 1.5 * 2 ** -38);

/** Sums that give the same bits in any order: each term is cut into fixed-point limbs, which add without rounding. */
export class ExactSums {
  /** What `addTerm` adds. */
  term = NaN;
  private readonly limbs: Float64Array;

  constructor(count: number) {
    this.limbs = new Float64Array(LIMBS * count);
  }

  clear(): void {
    this.limbs.fill(0);
  }

  add(index: number, term: number): void {
    this.term = term;
    this.addTerm(index);
  }

  /** For the stepping loop, which passes no fractions. */
  addTerm(index: number): void {
    let rest = this.term;
    for (let limb = 0; limb < LIMBS; limb++) {
      const part = rest + ROUNDERS[limb] - ROUNDERS[limb];
      this.limbs[LIMBS * index + limb] += part;
      rest -= part;
    }
  }

  /** Adds in the other threads' terms of the first `count` sums. */
  combine(team: Team, count: number = this.limbs.length / LIMBS): void {
    team.sum(this.limbs, LIMBS * count);
  }

  total(index: number): number {
    const at = LIMBS * index;
    return this.limbs[at] + this.limbs[at + 1] + (this.limbs[at + 2] + (this.limbs[at + 3] + this.limbs[at + 4]));
  }
}
