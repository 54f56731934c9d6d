import { keysNamingCode, type LoadedCase } from '../case/index.ts';
import type { SimulationOptions } from '../engine/types.ts';
import type { FoundCheckpoint } from '../output/checkpoint.ts';
import type { Summary } from '../output/records.ts';
import { takeUnwrittenFrames } from '../output/unwritten-frames.ts';
import { InputError } from '../support/errors.ts';
import { packageVersion } from '../support/package.ts';
import { inputChanges } from './changes.ts';
import { Journal } from './journal.ts';
import { checkMemory, withSimulation } from './launch.ts';
import { amend, checkCaseFile, currentCase, type Origin, relocate } from './origin.ts';
import { type CheckpointNotes, RunLoop } from './run-loop.ts';
import type { Session } from './session.ts';
import { startRun } from './start.ts';

function refuseCode(loaded: LoadedCase): void {
  const [code] = keysNamingCode(loaded);
  if (code) throw new InputError(`This run's case names code in ${code}. Resume it through the library.`);
}

export async function resumeUnstarted(session: Session, left: Origin, allowCode: boolean): Promise<Summary> {
  const { directory, options } = session;
  const origin = amend(relocate(left, [], directory, options.data), options.set ?? []);
  if (!allowCode) refuseCode(currentCase(origin));
  await checkCaseFile(origin);
  return startRun(session, origin, false);
}

/** Nothing in the folder changes until everything that could refuse the resume has passed. */
export async function resumeRun(session: Session, found: FoundCheckpoint, allowCode: boolean): Promise<Summary> {
  const { directory, writer, threads, options } = session;
  const { position, fallback } = found;
  const notes = found.notes as CheckpointNotes;
  const time = found.state?.time ?? 0;

  const located = relocate(notes.origin, found.record.inputs, directory, options.data);
  const origin = amend(located, options.set ?? []);
  const loaded = currentCase(origin);
  if (!allowCode) refuseCode(loaded);
  if (loaded.case.time.end < time) {
    throw new InputError(`time.end is ${loaded.case.time.end} s, but the checkpoint is already at ${time} s.`);
  }
  await checkCaseFile(origin);

  const resolved = await session.resolve(loaded);
  const inputs = await writer.call('digest', resolved.inputFiles);
  const changes = inputChanges(found.record.inputs, inputs);
  if (changes.length > 0) {
    throw new InputError(
      `The inputs are not those that the run began with: ${changes.join('; ')}. ` +
        'Put the originals back, or start a new run.',
    );
  }
  const { model, output } = resolved;
  const memory = checkMemory(model, threads);

  const partitioner = options.partitioner ?? (notes.carried.partitioner as SimulationOptions['partitioner']);
  const unwritten = takeUnwrittenFrames(found.state, position.frames.entries.at(-1)?.time);
  const pool = await session.pool;
  return withSimulation(model, { threads, partitioner, pool, restore: found.state }, async (simulation) => {
    const record = { ...found.record, case: loaded.case, inputs };
    const plan = {
      record,
      mesh: model.mesh,
      ground: { bed: model.bed, terrain: model.terrain },
      precision: output.precision,
      places: output.places,
    };
    session.endSetUp();
    const repairs = await writer.call('reopen', plan, position, fallback !== undefined);
    for (const frame of unwritten) writer.send('frame', frame);

    const carried = { ...notes.carried, partitioner, resumes: notes.carried.resumes + 1 };
    const journal = new Journal(session, resolved, carried, found.state?.time ?? -Infinity);
    const frames = [...position.frames.entries, ...unwritten.splice(0)].map((frame) => frame.time);
    journal.frames = frames.length;
    journal.open(simulation.statistics(), memory.estimate);
    if (fallback) journal.warn([`${fallback}, so the run goes on from the previous checkpoint, at t = ${time} s.`]);
    if (record.version !== packageVersion()) {
      journal.warn([`This run began in Freshet ${record.version}, so its digits may differ from a straight run's.`]);
    }
    journal.warn([...repairs, ...memory.warnings]);

    const frameTime = frames.at(-1);
    // A new end must outlast a crash.
    const isAmended = origin !== located;
    return new RunLoop({ session, simulation, journal, resolved, origin, frameTime, isAmended }).run();
  });
}
