import type { ResolvedCase } from '../case/index.ts';
import { BlowUp } from '../engine/blow-up.ts';
import type { Simulation } from '../engine/types.ts';
import { hasCheckpoint } from '../output/folder.ts';
import type { Summary } from '../output/records.ts';
import { RunError } from '../support/errors.ts';
import type { Carried, Journal, Outcome } from './journal.ts';
import { stopReason } from './options.ts';
import type { Origin } from './origin.ts';
import { nextFrameTime } from './schedule.ts';
import type { Session } from './session.ts';

/** A run's own part of a checkpoint. */
export interface CheckpointNotes {
  origin: Origin;
  carried: Carried;
}

interface RunParts {
  session: Session;
  simulation: Simulation;
  journal: Journal;
  resolved: ResolvedCase;
  origin: Origin;
  /** The time of the last frame that is already written. */
  frameTime?: number;
  /** Whether the case differs from the last checkpoint's, so that a checkpoint is due at once. */
  isAmended?: boolean;
}

/** Timers count to 2^31 ms; a later limit is met between two advances. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Drives a simulation to its end or to a stop. It only passes messages, since the workers wait while it runs. */
export class RunLoop {
  readonly #parts: RunParts;
  #frameTime: number;
  #lastCheckpoint: number;
  /** The wall-time limit applies once the run has got somewhere, so that resuming again and again always ends. */
  #hasAdvanced = false;
  #isOutOfTime = false;
  /** Whether the present time has a frame, taken or not. */
  #isFrame = false;

  constructor(parts: RunParts) {
    this.#parts = parts;
    this.#frameTime = parts.frameTime ?? -Infinity;
    this.#lastCheckpoint = parts.isAmended ? -Infinity : parts.session.elapsed();
  }

  async run(): Promise<Summary> {
    const { session, simulation, journal } = this.#parts;
    try {
      const reason = await this.#advanceWatched();
      await this.#checkpoint();
      const outcome: Outcome = {
        status: reason ? 'stopped' : 'finished',
        reason,
        stateHash: await simulation.stateHash(),
      };
      const statistics = simulation.statistics();
      // The summary may only say "finished" once all is on disk.
      await this.#timed(() => this.#publish());
      return await journal.close(statistics, outcome);
    } catch (error) {
      if (error instanceof BlowUp) session.writer.send('samples', error.samples);
      const failure =
        error instanceof RunError
          ? new RunError(
              `${error.message} ${await (error === session.writer.failure.reason ? this.#rescue() : this.#salvage())}`,
              { cause: error },
            )
          : error;
      await journal.close(simulation.statistics(), { status: 'failed', reason: (failure as Error).message });
      throw failure;
    }
  }

  async #publish(): Promise<void> {
    const { writer } = this.#parts.session;
    await writer.call('publishFrames');
    await writer.call('settle', 'results');
  }

  #notes(): CheckpointNotes {
    const { simulation, journal, origin } = this.#parts;
    return { origin, carried: journal.carry(simulation.statistics()) };
  }

  async #checkpoint(): Promise<void> {
    const { session, simulation, journal } = this.#parts;
    await this.#snapshot(async () => {
      const state = await simulation.save();
      session.writer.send('checkpoint', state, this.#notes());
      journal.log(`checkpoint at t = ${state.time} s`);
    });
    await this.#maps();
    this.#lastCheckpoint = session.elapsed();
  }

  /** Advances, and interrupts the solver on an abort, a failed write or the wall-time limit. */
  async #advanceWatched(): Promise<string | undefined> {
    const { session, simulation } = this.#parts;
    const signals = [session.options.signal, session.writer.failure];
    const interrupt = (): void => simulation.interrupt();
    const onTimeUp = (): void => {
      this.#isOutOfTime = true;
      if (this.#hasAdvanced) interrupt();
    };
    const delay = 1000 * ((session.options.maxWallTime ?? Infinity) - session.elapsed());
    const timer = delay < LONGEST_TIMER_MS ? setTimeout(onTimeUp, Math.max(0, delay)) : undefined;
    for (const signal of signals) signal?.addEventListener('abort', interrupt);
    try {
      return await this.#advance();
    } finally {
      clearTimeout(timer);
      for (const signal of signals) signal?.removeEventListener('abort', interrupt);
    }
  }

  /** Returns the reason, if it stopped before the end. */
  async #advance(): Promise<string | undefined> {
    const { session, simulation, journal, resolved } = this.#parts;
    const { end } = resolved.model.time;
    let { time } = simulation.statistics();
    this.#isFrame = time === 0 || time === end;
    for (;;) {
      if (this.#isFrame) await this.#frame(time);
      journal.progress(simulation.statistics(), this.#isFrame);
      if (time >= end) return undefined;
      const isDue = session.elapsed() - this.#lastCheckpoint >= resolved.checkpoint.every;
      if (isDue && !session.writer.isPending('checkpoint') && !this.#reasonToStop()) await this.#checkpoint();
      await this.#timed(() => session.writer.room('messages'));
      const reason = this.#reasonToStop();
      if (reason) return reason;

      const until = nextFrameTime(resolved.output, time, end);
      const advance = await simulation.advance(until);
      this.#hasAdvanced ||= advance.time > time;
      time = advance.time;
      this.#isFrame = time >= until;
      if (advance.samples.times.length > 0) session.writer.send('samples', advance.samples);
      journal.warn(advance.warnings);
    }
  }

  #reasonToStop(): string | undefined {
    const { session } = this.#parts;
    const { signal, maxWallTime = Infinity } = session.options;
    if (signal?.aborted) return stopReason(signal);
    const isOutOfTime = this.#isOutOfTime || session.elapsed() >= maxWallTime;
    return isOutOfTime && this.#hasAdvanced ? 'the wall-time limit was reached' : undefined;
  }

  async #frame(time: number): Promise<void> {
    if (time > this.#frameTime) await this.#snapshot(() => this.#sendFrame(time));
  }

  async #sendFrame(time: number): Promise<void> {
    const { session, simulation, journal, resolved } = this.#parts;
    session.writer.send('frame', await simulation.frame(resolved.output.precision));
    this.#frameTime = time;
    journal.frames++;
  }

  #maps(): Promise<void> {
    const { session, simulation } = this.#parts;
    return this.#snapshot(async () => {
      const maps = await simulation.maps();
      const { time, breachTime } = simulation.statistics();
      if (maps) session.writer.send('maps', maps, time, breachTime);
    });
  }

  /** Saves what can be saved after the solver has failed, and says what the user can do. No checkpoint is taken of it. */
  async #salvage(): Promise<string> {
    const { session, simulation } = this.#parts;
    const { time } = simulation.statistics();
    try {
      await this.#frame(time);
      await this.#maps();
      await this.#publish();
      return `The last good state, at t = ${time} s, is the last frame in ${session.directory}.`;
    } catch {
      return this.#wayOn();
    }
  }

  /** After a failed write the water is still good, so a checkpoint is tried. Says what the user can do. */
  async #rescue(): Promise<string> {
    const { session, simulation } = this.#parts;
    const { time } = simulation.statistics();
    try {
      if (this.#isFrame && time > this.#frameTime) await this.#sendFrame(time);
      if (await session.writer.attempt('checkpoint', await simulation.save(), this.#notes())) {
        return `Nothing is lost: once that is mended, "freshet resume" goes on from t = ${time} s.`;
      }
    } catch {
      // The failed write is the error to report.
    }
    return this.#wayOn();
  }

  #wayOn(): string {
    return hasCheckpoint(this.#parts.session.directory)
      ? 'Once that is mended, "freshet resume" goes on from the last checkpoint.'
      : 'Once that is mended, start the run again.';
  }

  #snapshot(take: () => Promise<void>): Promise<void> {
    return this.#timed(() => this.#parts.session.writer.room('snapshots').then(take));
  }

  async #timed(task: () => Promise<void>): Promise<void> {
    const { session, journal } = this.#parts;
    const start = session.elapsed();
    await task();
    journal.outputSeconds += session.elapsed() - start;
  }
}
