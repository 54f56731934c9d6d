import { loadPartitioner } from '../../partitions/index.ts';
import { Forest } from '../forest/forest.ts';
import { unpackMaps } from '../maps/store.ts';
import type { Model } from '../model/model.ts';
import { startingRecords } from '../solver/clock.ts';
import { explainRefusedMemory } from '../support/address-space.ts';
import { InputError, RunError } from '../support/errors.ts';
import { Coordinator } from './coordinator.ts';
import { estimateMemory } from './memory.ts';
import { Pool } from './pool.ts';
import { unpackState } from './saved-state.ts';
import { planStartingMesh } from './starting-mesh.ts';
import type { Simulation, SimulationOptions } from './types.ts';
import { createSharedState } from './shared-state.ts';

export { bytesForCells, estimateMemory } from './memory.ts';
export type * from './types.ts';

/**
 * Starts the threads, builds the mesh and its initial or restored water, and plans the first step.
 * `lent` has threads that are already started.
 */
export async function startSimulation(model: Model, options: SimulationOptions, lent?: Pool): Promise<Simulation> {
  const began = performance.now();
  const partitioner = await loadPartitioner(options.partitioner).catch((error: Error) => {
    throw new InputError(error.message);
  });
  const pool = lent ?? new Pool(options.threads);
  try {
    const records = startingRecords(model, estimateMemory(model, 1).maxCells);
    const restored = options.restore && unpackState(options.restore, records);
    const shared = createSharedState(model, options, records);
    if (options.restore && shared.maps) unpackMaps(shared.maps, options.restore.arrays);
    const forest = new Forest(shared.forest);
    const families = restored ? (restored.shape.levels.length - forest.roots) / 3 : 0;
    while (forest.room < families) if (!forest.grow()) break;
    const mesh = planStartingMesh(shared, forest, restored?.shape, restored?.water);
    const status = await pool.broadcast({ kind: 'start', shared, records, mesh }, shared.team, records.clock.time);
    return new Coordinator(shared, pool, partitioner, status!, (performance.now() - began) / 1000);
  } catch (error) {
    await pool.close();
    const refused = explainRefusedMemory(String(error));
    throw refused ? new RunError(refused, { cause: error }) : error;
  }
}
