import type { Breach } from '../model/structures.ts';

/** A breach at one time. The floor is Infinity before it opens, and the roof is unless it is a pipe. */
export class Opening {
  floor = Infinity;
  width = 0;
  roof = Infinity;
  sideSlope = 0;

  /** Takes the shape that a breach has so many seconds after it began. */
  growTo(breach: Breach | undefined, age: number): this {
    this.floor = this.roof = Infinity;
    this.width = 0;
    if (!breach || !(age >= 0)) return this;
    const { top, bottom, pipeLevel } = breach;
    const grown = progress(breach, age, breach.duration);
    this.floor = bottom + (1 - progress(breach, age, breach.deepening)) * ((pipeLevel ?? top) - bottom);
    this.width = grown * breach.width;
    this.sideSlope = breach.sideSlope;
    // The roof reaches the crest, and falls, when the breach is half grown.
    if (pipeLevel !== undefined && grown < 0.5) this.roof = pipeLevel + 2 * grown * (top - pipeLevel);
    return this;
  }

  widthAt(level: number): number {
    return level < this.floor ? 0 : this.width + 2 * this.sideSlope * (level - this.floor);
  }

  /** The integral of H^1.5 across the part of the trapezoid that lies between two heights, under a level. */
  headsBetween(from: number, to: number, level: number): number {
    return this.headsAbove(from, level) - this.headsAbove(to, level);
  }

  areaUnder(level: number): number {
    const top = Math.min(level, this.roof);
    return top > this.floor ? ((this.width + this.widthAt(top)) * (top - this.floor)) / 2 : 0;
  }

  private headsAbove(height: number, level: number): number {
    const head = level - height;
    return head > 0 ? head * Math.sqrt(head) * (this.widthAt(height) + 0.8 * this.sideSlope * head) : 0;
  }
}

function progress({ growth }: Breach, age: number, duration: number): number {
  if (age >= duration) return 1;
  return growth === 'sine' ? (1 - Math.cos((Math.PI * age) / duration)) / 2 : age / duration;
}

/** Writes the last two numbers of a structure's sample. */
export function sampleBreach(breach: Breach | undefined, age: number, row: number[], at: number): void {
  if (!breach) return;
  const { floor, width } = new Opening().growTo(breach, age);
  row[at + 3] = floor === Infinity ? breach.top : floor;
  row[at + 4] = width;
}
