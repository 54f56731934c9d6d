import type { LoadedCase, ResolvedCase } from '../case/index.ts';
import { warningsOfCopy } from '../case/shipped.ts';
import { checkFree, checkInputsSurvive } from '../output/folder.ts';
import { FORMAT_VERSION } from '../output/layout.ts';
import type { InputDigest, RunRecord, Summary } from '../output/records.ts';
import { packageVersion } from '../support/package.ts';
import { type Carried, Journal } from './journal.ts';
import { checkMemory, withSimulation } from './launch.ts';
import { currentCase, type Origin } from './origin.ts';
import { type CheckpointNotes, RunLoop } from './run-loop.ts';
import type { Session } from './session.ts';

function recordOf(loaded: LoadedCase, { model, output, start }: ResolvedCase, inputs: InputDigest[]): RunRecord {
  return {
    formatVersion: FORMAT_VERSION,
    version: packageVersion(),
    name: loaded.name,
    title: model.title,
    case: loaded.case,
    inputs,
    crs: model.crs,
    start,
    gauges: model.gauges.map(({ name, position }) => ({ name, position })),
    sections: model.sections,
    profiles: output.profiles.length > 0 ? output.profiles : undefined,
    structures: model.structureList?.length ? model.structureList : undefined,
    observed: output.observed,
    observedPeaks: output.observedPeaks,
    wetDepth: model.maps?.wetDepth,
  };
}

/** Earlier results stay until everything that could refuse this run has passed. */
export async function startRun(session: Session, origin: Origin, overwrite: boolean): Promise<Summary> {
  const { directory, writer, threads, options } = session;
  checkFree(directory, overwrite);
  const loaded = origin.amendments.length > 0 ? currentCase(origin) : origin.loaded;
  const resolved = await session.resolve(loaded);
  const { model, inputFiles, output } = resolved;
  checkInputsSurvive(directory, inputFiles);
  const memory = checkMemory(model, threads);
  const digests = inputFiles.length > 0 ? writer.call('digest', inputFiles) : Promise.resolve([]);
  // If the solver fails to start, that is the error to report.
  digests.catch(() => {});

  const { partitioner = 'hilbert' } = options;
  return withSimulation(model, { threads, partitioner, pool: await session.pool }, async (simulation) => {
    const carried: Carried = { partitioner, resumes: 0, peakMemoryBytes: 0, warnings: [], seconds: {} };
    const plan = {
      record: recordOf(loaded, resolved, await digests),
      mesh: model.mesh,
      ground: { bed: model.bed, terrain: model.terrain },
      precision: output.precision,
      places: output.places,
    };
    session.endSetUp();
    writer.send('begin', plan, { origin, carried } satisfies CheckpointNotes);

    const journal = new Journal(session, resolved, carried, -Infinity);
    journal.open(simulation.statistics(), memory.estimate);
    journal.warn([...warningsOfCopy(loaded.file), ...resolved.warnings, ...memory.warnings]);
    return new RunLoop({ session, simulation, journal, resolved, origin }).run();
  });
}
