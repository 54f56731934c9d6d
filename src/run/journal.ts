import { hostname } from 'node:os';
import type { ResolvedCase } from '../case/index.ts';
import type { MemoryEstimate, Statistics } from '../engine/types.ts';
import type { RunStatus, Summary } from '../output/records.ts';
import { packageVersion } from '../support/package.ts';
import { describeLimit, describeOutcome, describeProgress } from './describe.ts';
import { counted, memorySize } from '../support/numbers.ts';
import { peakMemory } from '../support/machine.ts';
import { Pace } from './pace.ts';
import type { Session } from './session.ts';

/** What a checkpoint carries over into the next process's summary. */
export type Carried = Pick<Summary, 'partitioner' | 'resumes' | 'peakMemoryBytes' | 'warnings'> & {
  seconds: Partial<Summary['seconds']>;
};

export interface Outcome {
  status: RunStatus;
  reason?: string;
  stateHash?: string;
}

const SUMMARY_SECONDS = 1;
const LOG_SECONDS = 30;
const HISTORY_ROWS = 500;

function logLines(lines: string[]): string {
  const now = new Date().toISOString();
  return lines.map((line) => `${now}  ${line}\n`).join('');
}

/** Keeps those who watch a run informed: the callbacks, the log, summary.json and history.csv. */
export class Journal {
  /** The frames written so far. */
  frames = 0;
  /** The seconds that the solver has stood still for output. */
  outputSeconds = 0;

  readonly #session: Session;
  readonly #case: ResolvedCase;
  readonly #carried: Carried;
  readonly #setupSeconds: number;
  readonly #warnings: Set<string>;
  readonly #pace = new Pace();
  #nextSummary = 0;
  #nextLog = 0;
  #historyTime: number;

  /** `historyTime` is the time up to which history.csv is already written. */
  constructor(session: Session, resolved: ResolvedCase, carried: Carried, historyTime: number) {
    this.#session = session;
    this.#case = resolved;
    this.#carried = carried;
    this.#setupSeconds = session.elapsed();
    this.#warnings = new Set(carried.warnings);
    this.#historyTime = historyTime;
  }

  log(line: string): void {
    this.#session.writer.send('log', logLines([line]));
  }

  open({ time, cells }: Statistics, memory: MemoryEstimate): void {
    const { partitioner, resumes } = this.#carried;
    this.log(
      `Freshet ${packageVersion()} ${resumes > 0 ? 'resumes' : 'starts'} ${JSON.stringify(this.#case.model.title)} ` +
        `at t = ${time} s as process ${process.pid} on ${hostname()}`,
    );
    this.log(
      `${counted(cells.final)} cells, threads: ${this.#session.threads}, partitioner: ${partitioner}, ` +
        `memory estimate: ${memorySize(memory.base)} to ${memorySize(memory.most)}`,
    );
  }

  warn(messages: readonly string[]): void {
    for (const message of messages) {
      this.#warnings.add(message);
      this.log(`warning: ${message}`);
      this.#session.options.onWarning?.(message);
    }
  }

  progress(statistics: Statistics, isFrame: boolean): void {
    const { writer, options } = this.#session;
    this.warn(writer.takeWarnings());
    const { time, steps, volume } = statistics;
    const [end, cells, elapsed] = [this.#case.model.time.end, statistics.cells.final, this.#session.elapsed()];
    if (time - this.#historyTime > (isFrame ? 0 : end / HISTORY_ROWS)) {
      writer.send('history', [time, cells, volume.final, volume.in, volume.out, volume.error, steps]);
      this.#historyTime = time;
    }
    if (elapsed >= this.#nextSummary && !writer.isPending('summary')) {
      writer.send('summary', this.summary(statistics, { status: 'running' }));
      this.#nextSummary = elapsed + SUMMARY_SECONDS;
    }
    const progress = { time, end, cells, steps, elapsed, remaining: this.#pace.remaining(time, end, elapsed) };
    if (elapsed >= this.#nextLog && steps > 0) {
      const limit = this.#limit(statistics);
      this.log(describeProgress(progress) + (limit ? `; ${describeLimit(limit)}` : ''));
      this.#nextLog = elapsed + LOG_SECONDS;
    }
    options.onProgress?.(progress);
  }

  summary(statistics: Statistics, outcome: Outcome): Summary {
    const { seconds: _, sectionVolumes, work, time, ...totals } = statistics;
    const { model } = this.#case;
    const carried = this.carry(statistics);
    return {
      ...outcome,
      version: packageVersion(),
      updated: new Date().toISOString(),
      time,
      end: model.time.end,
      threads: this.#session.threads,
      frames: this.frames,
      ...totals,
      limit: this.#limit(statistics),
      sectionVolumes: Object.fromEntries(model.sections.map(({ name }, index) => [name, sectionVolumes[index]])),
      ...carried,
      work,
    };
  }

  carry({ seconds }: Statistics): Carried & Pick<Summary, 'seconds'> {
    const { solve, remesh, partition, serial, wait } = seconds;
    const [total, setup, output] = [this.#session.elapsed(), this.#setupSeconds, this.outputSeconds];
    const sums = { total, setup, solve, remesh, partition, output, serial, wait };
    for (const phase of Object.keys(sums) as (keyof typeof sums)[]) sums[phase] += this.#carried.seconds[phase] ?? 0;
    return {
      ...this.#carried,
      peakMemoryBytes: Math.max(this.#carried.peakMemoryBytes, peakMemory()),
      seconds: sums,
      warnings: [...this.#warnings],
    };
  }

  /** Writes the last summary. That of a failure is written if it can be: the disk may be what failed. */
  async close(statistics: Statistics, outcome: Outcome): Promise<Summary> {
    const { writer } = this.#session;
    this.warn(writer.takeWarnings());
    const summary = this.summary(statistics, outcome);
    const how = outcome.status === 'failed' ? 'attempt' : 'call';
    await writer[how]('log', logLines(describeOutcome(summary)));
    await writer[how]('summary', summary);
    await writer[how]('settle', 'side files');
    this.warn(writer.takeWarnings());
    return { ...summary, warnings: [...this.#warnings] };
  }

  /** With the number that the user's mesh gives the triangle. */
  #limit({ limit }: Statistics): Summary['limit'] {
    return limit && { ...limit, triangle: this.#case.elementIds?.[limit.triangle] ?? limit.triangle };
  }
}
