/** Crews are compared over spells of at least this many seconds. */
const SPELL_SECONDS = 0.12;
/** A smaller crew is tried once a thread waits for this share of a spell, */
const HEAVY_WAIT = 0.3;
/** and is kept if it takes at most this share of the time. */
const WORTHWHILE_SHARE = 0.95;
/** Each trial that fails doubles the spells until the next, up to this many. */
const LONGEST_REST = 64;

/**
 * Chooses, by trial, how many threads take the stages. A thread that shares its core with another program holds up all
 * the others at every barrier, and so do threads for which a small mesh has no work. It never changes the result.
 */
export class CrewChooser {
  size: number;
  private readonly most: number;
  private seconds = 0;
  private waited = 0;
  private work = 0;
  /** The size and the seconds for a unit of work that the present trial must beat. */
  private standing: { size: number; pace: number } | undefined;
  private triesFewerNext = true;
  private rest = 1;
  private spellsToRest = 1;

  constructor(threads: number) {
    this.size = this.most = threads;
  }

  /** Takes a macro step's time in stages, the longest that a thread waited in them, and its work in any unit. */
  observe(seconds: number, waited: number, work: number): void {
    this.seconds += seconds;
    this.waited += waited;
    this.work += work;
    if (this.seconds < SPELL_SECONDS) return;
    const pace = this.seconds / this.work;
    if (this.standing) this.judge(pace, this.standing);
    else if (--this.spellsToRest <= 0) this.beginTrial(pace);
    this.seconds = this.waited = this.work = 0;
  }

  private beginTrial(pace: number): void {
    const { size, most } = this;
    const mayShrink = size > 1 && this.waited > HEAVY_WAIT * this.seconds;
    const step = Math.ceil(size / 8);
    this.size = mayShrink && (this.triesFewerNext || size === most) ? size - step : Math.min(most, size + step);
    if (this.size !== size) this.standing = { size, pace };
  }

  private judge(pace: number, standing: { size: number; pace: number }): void {
    const isFewer = this.size < standing.size;
    const isBetter = pace < standing.pace * (isFewer ? WORTHWHILE_SHARE : 1);
    if (!isBetter) this.size = standing.size;
    this.triesFewerNext = isFewer === isBetter;
    this.spellsToRest = this.rest = isBetter ? 2 : Math.min(2 * this.rest, LONGEST_REST);
    this.standing = undefined;
  }
}
