// The heavy modules load only once the threads are on their way, so that the two overlap.
import { join } from 'node:path';
import type { Case } from '../case/types.ts';
import { hasCheckpoint } from '../output/folder.ts';
import type { Summary } from '../output/records.ts';
import { InputError } from '../support/errors.ts';
import { isFolder } from '../support/paths.ts';
import type { ResumeOptions, RunOptions, RunResult } from './options.ts';
import type { Origin } from './origin.ts';
import { Session } from './session.ts';
import type { RunThreads } from './threads.ts';
import { isUnstarted, leaveUnstarted, readUnstarted, stoppedInSetUp } from './unstarted.ts';

async function conduct(
  session: Session,
  act: () => Promise<Summary>,
  giveUp: () => Promise<Summary>,
): Promise<RunResult> {
  try {
    const summary = await act().catch((error: unknown) => (session.isGivenUp ? giveUp() : Promise.reject(error)));
    return { ...summary, directory: session.directory };
  } finally {
    await session.close();
  }
}

export async function performRun(source: string | Case, options: RunOptions, threads?: RunThreads): Promise<RunResult> {
  const session = new Session(options, threads);
  let origin: Origin | undefined;
  const act = async (): Promise<Summary> => {
    const [{ loadCase }, { originOf }, { startRun }] = await Promise.all([
      import('../case/load.ts'),
      import('./origin.ts'),
      import('./start.ts'),
    ]);
    const loaded = await loadCase(source, options);
    await session.open(options.out ?? join('results', loaded.name));
    origin = originOf(loaded, options.set ?? [], session.directory);
    return startRun(session, origin, options.overwrite ?? false);
  };
  return conduct(session, act, async () => {
    if (origin) await leaveUnstarted(session.directory, origin);
    return stoppedInSetUp(session, origin?.loaded.case.time.end ?? 0);
  });
}

export async function performResume(
  directory: string,
  options: ResumeOptions,
  threads?: RunThreads,
): Promise<RunResult> {
  if (!hasCheckpoint(directory) && !isUnstarted(directory)) {
    const cause = isFolder(directory) ? 'holds no checkpoint' : 'is not a folder';
    throw new InputError(`${directory} ${cause}. Name the folder that "freshet run" wrote, or start the run again.`);
  }
  const session = new Session(options, threads);
  const act = async (): Promise<Summary> => {
    await session.open(directory);
    if (isUnstarted(directory)) {
      const { resumeUnstarted } = await import('./resume.ts');
      return resumeUnstarted(session, readUnstarted(directory), options.allowCode ?? true);
    }
    const [found, { resumeRun }] = await Promise.all([session.writer.call('findCheckpoint'), import('./resume.ts')]);
    return resumeRun(session, found, options.allowCode ?? true);
  };
  return conduct(session, act, () => Promise.resolve(stoppedInSetUp(session)));
}
