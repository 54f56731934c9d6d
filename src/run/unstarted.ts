// A run that is stopped during a long set-up has no checkpoint yet. It leaves its case, for a resume to start from.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeJson } from '../output/atomic.ts';
import { hasCheckpoint, UNSTARTED_FILE } from '../output/folder.ts';
import { FILES } from '../output/layout.ts';
import type { Summary } from '../output/records.ts';
import { InputError } from '../support/errors.ts';
import { peakMemory } from '../support/machine.ts';
import { packageVersion } from '../support/package.ts';
import { cannotWrite } from './folder.ts';
import { stopReason } from './options.ts';
import type { Origin } from './origin.ts';
import type { Session } from './session.ts';

export function isUnstarted(directory: string): boolean {
  return existsSync(join(directory, UNSTARTED_FILE));
}

export async function leaveUnstarted(directory: string, origin: Origin): Promise<void> {
  await writeJson(join(directory, UNSTARTED_FILE), origin).catch((error: Error) => {
    throw cannotWrite(directory, error);
  });
}

export function readUnstarted(directory: string): Origin {
  const path = join(directory, UNSTARTED_FILE);
  // The user may have stopped it to save the earlier results.
  if (hasCheckpoint(directory)) {
    throw new InputError(
      `The last run in ${directory} was stopped before it had replaced the earlier results. ` +
        `Give "freshet run --overwrite" again, or delete ${path} to resume the earlier run.`,
    );
  }
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Origin;
  } catch {
    throw new InputError(`${path} is damaged. Start the run again.`);
  }
}

function earlierSummary(directory: string): Partial<Summary> {
  try {
    return JSON.parse(readFileSync(join(directory, FILES.summary), 'utf8')) as Summary;
  } catch {
    return {};
  }
}

/** What the call returns. `end` is absent for a resume, whose figures are those that the folder already has. */
export function stoppedInSetUp(session: Session, end?: number): Summary {
  const setup = session.elapsed();
  const nothingDone = {
    version: packageVersion(),
    updated: new Date().toISOString(),
    time: 0,
    end: end ?? 0,
    threads: session.threads,
    partitioner: session.options.partitioner ?? 'hilbert',
    frames: 0,
    resumes: 0,
    steps: 0,
    cellUpdates: 0,
    remeshes: 0,
    retakes: 0,
    shorelineSplits: 0,
    maxSpeed: 0,
    cells: { initial: 0, final: 0, max: 0 },
    volume: { initial: 0, final: 0, in: 0, out: 0, error: 0 },
    sectionVolumes: {},
    peakMemoryBytes: peakMemory(),
    seconds: { total: setup, setup, solve: 0, remesh: 0, partition: 0, output: 0, serial: 0, wait: 0 },
    work: { parts: 0, classes: [], byThread: [], halo: 0, barriers: 0, repartitions: 0, movedShare: 0 },
    warnings: [],
  };
  const earlier = end === undefined ? earlierSummary(session.directory) : {};
  const reason = `${stopReason(session.options.signal!)} during set-up`;
  return { ...nothingDone, ...earlier, status: 'stopped', reason } as Summary;
}
