import { KNOTS } from '../kernel/layout.ts';
import { ROUND_OFF, type Survey } from './survey.ts';

const LAST = KNOTS - 1;
/** A side counts as raised by a crest from this share of its relief on. */
const RAISED_SHARE = 0.02;

// A profile in the pool: its number of steps, the ground at its ends, how far crests raise it, then its points.
const STEPS = 0;
const START = 1;
const END = 2;
const RAISED_BY = 3;
const POINTS = 4;

/** Stands for the profiles of a plane that no crest crosses. */
export const PLAIN = -1;

/** For the sides of surveyed cells, the level at which the cell's water reaches each point. */
export class ProfilePool {
  values: Float64Array = new Float64Array(4096);
  private end = 0;

  get bytes(): number {
    return 8 * this.end;
  }

  clear(): void {
    this.end = 0;
  }

  /** Call after `flood`. Returns the place of the cell's three profiles. */
  add({ stencil, heights, reach }: Survey): number {
    const { sides } = stencil;
    const first = this.end;
    this.end += 3 * POINTS + sides[0].length + sides[1].length + sides[2].length;
    if (this.end > this.values.length) {
      const grown = new Float64Array(2 * this.end);
      grown.set(this.values);
      this.values = grown;
    }
    const { values } = this;
    for (let side = 0, at = first; side < 3; at += POINTS + sides[side++].length) {
      const points = sides[side];
      values[at + STEPS] = points.length - 1;
      values[at + START] = heights[points[0]];
      values[at + END] = heights[points[points.length - 1]];
      values[at + RAISED_BY] = 0;
      for (let t = 0; t < points.length; t++) {
        values[at + POINTS + t] = reach[points[t]];
        values[at + RAISED_BY] = Math.max(values[at + RAISED_BY], reach[points[t]] - heights[points[t]]);
      }
    }
    return first;
  }

  sideOf(cell: number, side: number): number {
    let at = cell;
    for (let k = 0; k < side && cell !== PLAIN; k++) at += POINTS + this.values[at + STEPS] + 1;
    return at;
  }
}

/**
 * The wetted section of an edge. Each point is raised to the level at which water reaches it from both cells, so an
 * embankment in either holds. Both cells get the same table, to the bit, and so agree on a lake.
 */
export class SideTable {
  /** If so, nothing else is filled in. */
  isStraight = false;
  isRaised = false;
  /** The mean of the profile above that of its ends, its lowest point below its mean, and its range. */
  bulge = 0;
  drop = 0;
  relief = 0;
  /** At levels (k / 8)^2 of the relief above the lowest point: the mean depth over the greatest, */
  readonly fullness: Float64Array = new Float64Array(KNOTS);
  /** and the middle of the wet part, from -1/2 at the side's start to 1/2 at its end. */
  readonly middles: Float64Array = new Float64Array(KNOTS);
  private profile = new Float64Array(0);

  /** `own` and `other` are places in the pool, or PLAIN. */
  make({ values: pool }: ProfilePool, own: number, other: number): void {
    this.isStraight = own === PLAIN && other === PLAIN;
    if (this.isStraight) return;
    const steps = Math.max(own === PLAIN ? 1 : pool[own + STEPS], other === PLAIN ? 1 : pool[other + STEPS]);
    const start = own === PLAIN ? pool[other + END] : pool[own + START];
    const end = own === PLAIN ? pool[other + START] : pool[own + END];
    if (this.profile.length <= steps) this.profile = new Float64Array(steps + 1);
    const { profile } = this;
    // Across a periodic step the other side's ground lies higher or lower as a whole.
    const step = other === PLAIN ? 0 : (start - pool[other + END] + (end - pool[other + START])) / 2;
    const lift = Math.abs(step) > 1e-9 ? step : 0;
    let departure = 0;
    for (let t = 0; t <= steps; t++) {
      profile[t] = Math.max(pointOf(pool, own, t, steps), pointOf(pool, other, steps - t, steps) + lift);
      departure = Math.max(departure, Math.abs(profile[t] - (start * (steps - t) + end * t) / steps));
    }
    this.isStraight = departure <= ROUND_OFF * (Math.abs(start) + Math.abs(end));
    if (this.isStraight) return;
    // Sums run the same way from both sides.
    let t = 0;
    while (2 * t < steps && profile[t] === profile[steps - t]) t++;
    const isReversed = profile[t] > profile[steps - t];
    if (isReversed) reverse(profile, steps);
    this.tabulate(steps, 0.5 * (start + end), isReversed ? -1 : 1);
    const raisedBy = Math.max(own === PLAIN ? 0 : pool[own + RAISED_BY], other === PLAIN ? 0 : pool[other + RAISED_BY]);
    this.isRaised = raisedBy > RAISED_SHARE * this.relief;
  }

  private tabulate(steps: number, straight: number, direction: number): void {
    const { profile, fullness, middles } = this;
    let lowest = 0;
    let top = -Infinity;
    for (let t = 0; t <= steps; t++) {
      if (profile[t] < profile[lowest]) lowest = t;
      top = Math.max(top, profile[t]);
    }
    const low = profile[lowest];
    let sum = 0;
    for (let t = 0; t < steps; t++) sum += profile[t] - low + (profile[t + 1] - low);
    this.drop = sum / (2 * steps);
    this.bulge = low - straight + this.drop;
    this.relief = top - low;
    for (let k = 0; k < KNOTS; k++) {
      const level = (this.relief * k * k) / (LAST * LAST);
      let width = 0;
      let area = 0;
      let moment = 0;
      for (let t = 0; t < steps; t++) {
        const before = level - (profile[t] - low);
        const after = level - (profile[t + 1] - low);
        if (before < 0 && after < 0) continue;
        const deeper = Math.max(before, after);
        const wet = before >= 0 && after >= 0 ? 1 : deeper / Math.abs(after - before);
        width += wet;
        area += (wet * (deeper + Math.max(0, Math.min(before, after)))) / 2;
        moment += wet * (before > after ? t + wet / 2 : t + 1 - wet / 2);
      }
      fullness[k] = (level > 0 ? area / level : width) / steps;
      middles[k] = direction * ((width > 0 ? moment / width : lowest) / steps - 0.5);
    }
  }
}

/** The profile at `at`, `t` of `steps` along it. Its own steps divide those. */
function pointOf(pool: Float64Array, at: number, t: number, steps: number): number {
  if (at === PLAIN) return -Infinity;
  const place = (t * pool[at + STEPS]) / steps;
  const before = at + POINTS + Math.floor(place);
  const rest = place - Math.floor(place);
  return rest === 0 ? pool[before] : pool[before] + rest * (pool[before + 1] - pool[before]);
}

function reverse(values: Float64Array, last: number): void {
  for (let t = 0; 2 * t < last; t++) {
    const kept = values[t];
    values[t] = values[last - t];
    values[last - t] = kept;
  }
}
