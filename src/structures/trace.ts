import { MAX_TICKS } from '../solver/timetable.ts';

/** A structure's discharge and its two levels at each tick of a macro step. */
export class Trace {
  private readonly flows = new Float64Array(MAX_TICKS);
  private readonly levels = [new Float64Array(MAX_TICKS + 1), new Float64Array(MAX_TICKS + 1)];

  /** Between these ticks the discharge is constant, and the level upstream goes from one value to another. */
  note(from: number, to: number, flow: number, upstream: number, later: number, downstream: number): void {
    this.flows.fill(flow, from, to);
    this.levels[1].fill(downstream, from, to + 1);
    for (let tick = from; tick <= to; tick++) {
      this.levels[0][tick] = upstream + ((tick - from) / (to - from)) * (later - upstream);
    }
  }

  /** Writes the three readings at a fractional tick. */
  sample(at: number, ticks: number, row: number[], first: number): void {
    const tick = Math.min(Math.floor(at), ticks - 1);
    const [upstream, downstream] = this.levels.map((each) => each[tick] + (at - tick) * (each[tick + 1] - each[tick]));
    row.splice(first, 3, this.flows[tick], upstream, downstream);
  }
}
