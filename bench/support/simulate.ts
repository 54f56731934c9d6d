import { expandMesh } from '../../src/forest/expand.ts';
import { type Case, loadCase, type LoadOptions, resolveCase, type ResolvedCase } from '../../src/case/index.ts';
import { startSimulation } from '../../src/engine/index.ts';
import type { FloodMaps, Frame, Samples, SimulationOptions, Statistics } from '../../src/engine/types.ts';
import type { Triangles } from '../../src/figures/triangles.ts';

/** The water at one time in double precision, its mesh in world coordinates, and the run's totals until then. */
export interface Snapshot {
  frame: Frame;
  mesh: Triangles;
  statistics: Statistics;
}

/** The snapshot at the end time, and what was gathered on the way. */
export interface Outcome extends Snapshot {
  resolved: ResolvedCase;
  /** One for each of `stops`. */
  snapshots: Snapshot[];
  samples: Samples;
  maps?: FloodMaps;
  warnings: string[];
  stateHash: string;
}

/** One thread and the Hilbert partitioner, unless given. */
export interface SimulateOptions extends LoadOptions, Partial<SimulationOptions> {
  /** Times, in order, at which to keep a snapshot. The case's own output times are ignored. */
  stops?: readonly number[];
}

/** Runs a case file, a shipped case or a case object in memory, writing nothing. */
export async function simulate(source: string | Case, options: SimulateOptions = {}): Promise<Outcome> {
  const { set, data, stops = [], ...engine } = options;
  const resolved = await resolveCase(await loadCase(source, { set, data }));
  const { model } = resolved;
  const simulation = await startSimulation(model, { threads: 1, partitioner: 'hilbert', ...engine });
  const batches: Samples[] = [];
  const warnings = [...resolved.warnings];

  async function snapshotAt(time: number): Promise<Snapshot> {
    while (simulation.statistics().time < time) {
      const advance = await simulation.advance(time);
      batches.push(advance.samples);
      warnings.push(...advance.warnings);
    }
    const frame = await simulation.frame('double');
    return { frame, mesh: expandMesh(model.mesh, frame.shape), statistics: structuredClone(simulation.statistics()) };
  }

  try {
    const snapshots: Snapshot[] = [];
    for (const time of stops) snapshots.push(await snapshotAt(time));
    const last = await snapshotAt(model.time.end);
    const joined = (key: keyof Samples): number[] => batches.flatMap((batch) => batch[key] ?? []);
    const samples = { times: joined('times'), gauges: joined('gauges'), sections: joined('sections') };
    const [maps, stateHash] = [await simulation.maps(), await simulation.stateHash()];
    return { ...last, resolved, snapshots, samples, maps, warnings, stateHash };
  } finally {
    await simulation.close();
  }
}

/** Seconds spent solving and remeshing, without set-up and output. */
export function computeSeconds({ seconds }: { seconds: { solve: number; remesh: number } }): number {
  return seconds.solve + seconds.remesh;
}
