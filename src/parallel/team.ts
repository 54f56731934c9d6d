import { sharedArray } from '../support/shared.ts';

// Words of the control array, a cache line apart where they are written at different times.
const ARRIVED = 0;
const GENERATION = 16;
const VERDICT = 17;
const SLEEPERS = 32;
const ABORTED = 33;
const INTERRUPTED = 34;
/** The first four words again, for barriers of the crew. */
const CREW = 48;
const CONTROL_WORDS = 96;

/** Waking a sleeping thread costs about as much as this many spins; without a core each, spinning only delays. */
const SPINS_WITH_A_CORE_EACH = 12_000;
const SPINS_WHEN_CROWDED = 20;
/**
 * When another program takes a core, the awaited thread is often queued behind the one that spins for it. After this
 * many spins in vain, a thread sleeps at once, and spins only at every so many barriers to see if that has passed.
 */
const VAIN_SPINS_BEFORE_SLEEPING = 8;
const BARRIERS_BETWEEN_TRIALS = 16;

export interface TeamMemory {
  size: number;
  hasCoreEach: boolean;
  control: Int32Array;
  /** Two sets of slots, used in turn, so that a reduction needs only one barrier. */
  slots: Float64Array;
}

export function createTeamMemory(size: number, cores: number, longestReduction: number): TeamMemory {
  return {
    size,
    hasCoreEach: size <= cores,
    control: sharedArray(Int32Array, CONTROL_WORDS),
    slots: sharedArray(Float64Array, 2 * size * 8 * Math.ceil(longestReduction / 8)),
  };
}

/** Thrown at a barrier when another thread has failed. */
export class TeamAborted extends Error {}

export function abortTeam({ control }: TeamMemory): void {
  Atomics.store(control, ABORTED, 1);
  for (const generation of [GENERATION, CREW + GENERATION]) {
    Atomics.add(control, generation, 1);
    Atomics.notify(control, generation);
  }
}

export function setInterrupted({ control }: TeamMemory, isInterrupted: boolean): void {
  Atomics.store(control, INTERRUPTED, isInterrupted ? 1 : 0);
}

/** One thread's place among threads that run the same steps and meet at barriers. */
export class Team {
  readonly rank: number;
  readonly size: number;
  barriers = 0;
  /** The threads of lower rank than this take the stages. All threads set it alike. */
  crew: number;
  private exchanges = 0;
  /** Nanoseconds. Of Node's clocks, only the one that counts in these is small enough always to be inlined, unboxed. */
  private readonly waited = new BigInt64Array(1);
  private readonly control: Int32Array;
  private readonly slots: Float64Array;
  private readonly stride: number;
  private readonly spins: number;
  private sleepsInARow = 0;
  private readonly single = new Float64Array(1);

  constructor(memory: TeamMemory, rank: number) {
    this.rank = rank;
    this.size = this.crew = memory.size;
    this.control = memory.control;
    this.slots = memory.slots;
    this.stride = memory.slots.length / (2 * memory.size);
    this.spins = memory.hasCoreEach ? SPINS_WITH_A_CORE_EACH : SPINS_WHEN_CROWDED;
  }

  get waitedSeconds(): number {
    return Number(this.waited[0]) / 1e9;
  }

  /** This thread's run of `count` equal items. */
  shareOf(count: number): [first: number, end: number] {
    return [Math.floor((count * this.rank) / this.size), Math.floor((count * (this.rank + 1)) / this.size)];
  }

  /** Waits for all threads. Tells them all alike whether the coordinator has asked for an interruption. */
  sync(): boolean {
    return this.meet(0, this.size);
  }

  /** The same among the crew. */
  syncCrew(): boolean {
    return this.meet(CREW, this.crew);
  }

  private meet(barrier: number, count: number): boolean {
    const { control } = this;
    this.barriers++;
    const generation = Atomics.load(control, barrier + GENERATION);
    if (Atomics.add(control, barrier + ARRIVED, 1) === count - 1) {
      control[barrier + ARRIVED] = 0;
      control[barrier + VERDICT] = Atomics.load(control, INTERRUPTED);
      Atomics.add(control, barrier + GENERATION, 1);
      if (Atomics.load(control, barrier + SLEEPERS) > 0) Atomics.notify(control, barrier + GENERATION);
    } else if (Atomics.load(control, ABORTED) === 0) {
      this.await(barrier, generation);
    }
    if (control[ABORTED] !== 0) throw new TeamAborted();
    return control[barrier + VERDICT] !== 0;
  }

  private await(barrier: number, generation: number): void {
    const { control } = this;
    this.waited[0] -= process.hrtime.bigint();
    const isWorthSpinning =
      this.sleepsInARow < VAIN_SPINS_BEFORE_SLEEPING || this.sleepsInARow % BARRIERS_BETWEEN_TRIALS === 0;
    const spins = isWorthSpinning ? this.spins : SPINS_WHEN_CROWDED;
    let spin = 0;
    for (; Atomics.load(control, barrier + GENERATION) === generation; spin++) {
      if (spin < spins) continue;
      Atomics.add(control, barrier + SLEEPERS, 1);
      Atomics.wait(control, barrier + GENERATION, generation);
      Atomics.sub(control, barrier + SLEEPERS, 1);
    }
    this.sleepsInARow = spin > spins ? this.sleepsInARow + 1 : 0;
    this.waited[0] += process.hrtime.bigint();
  }

  /** Publishes the values and waits; returns where the first thread's begin. */
  private exchange(values: Float64Array, count: number): number {
    const start = (this.exchanges++ & 1) * this.size * this.stride;
    for (let i = 0; i < count; i++) this.slots[start + this.rank * this.stride + i] = values[i];
    this.sync();
    return start;
  }

  /** Replaces each value by its greatest over the threads. */
  max(values: Float64Array): void {
    const start = this.exchange(values, values.length);
    for (let rank = 0, at = start; rank < this.size; rank++, at += this.stride) {
      for (let i = 0; i < values.length; i++) values[i] = Math.max(values[i], this.slots[at + i]);
    }
  }

  /** Replaces each value by its sum. Only sums without rounding, such as counts, ignore the number of threads. */
  sum(values: Float64Array, count: number = values.length): void {
    const start = this.exchange(values, count);
    values.fill(0, 0, count);
    for (let rank = 0, at = start; rank < this.size; rank++, at += this.stride) {
      for (let i = 0; i < count; i++) values[i] += this.slots[at + i];
    }
  }

  /** The sum of a count over the threads. */
  count(own: number): number {
    this.single[0] = own;
    this.sum(this.single);
    return this.single[0];
  }

  any(own: boolean): boolean {
    return this.count(own ? 1 : 0) > 0;
  }
}
