// The steps that starting and resuming share.
import { estimateMemory, startSimulation } from '../engine/index.ts';
import type { Pool } from '../engine/pool.ts';
import type { MemoryEstimate, Simulation, SimulationOptions } from '../engine/types.ts';
import type { Model } from '../model/model.ts';
import { InputError } from '../support/errors.ts';
import { dropContents } from '../support/garbage.ts';
import { counted, memorySize } from '../support/numbers.ts';
import { memoryLimit } from '../support/machine.ts';

export interface MemoryCheck {
  estimate: MemoryEstimate;
  warnings: string[];
}

/** Refuses a run that cannot fit, and warns of one that could outgrow the memory. */
export function checkMemory(model: Model, threads: number, limit = memoryLimit()): MemoryCheck {
  const estimate = estimateMemory(model, threads);
  const available = `${memorySize(limit)} that this process may use`;
  if (estimate.base > limit) {
    throw new InputError(
      `This run needs about ${memorySize(estimate.base)} for its ${counted(model.mesh.triangles.length / 3)} cells on ` +
        `${threads} thread(s), more than the ${available}. Use a coarser mesh, a lower output.maps.level, or more memory.`,
    );
  }
  const warning =
    `Refined to adapt.maxCells (${counted(estimate.maxCells)}), this run would need about ` +
    `${memorySize(estimate.most)}, more than the ${available}. Lower adapt.maxCells to be safe.`;
  return { estimate, warnings: estimate.most > limit && model.adapt.maxCells !== undefined ? [warning] : [] };
}

export async function withSimulation<T>(
  model: Model,
  { pool, ...options }: SimulationOptions & { pool?: Pool },
  use: (simulation: Simulation) => Promise<T>,
): Promise<T> {
  const simulation = await startSimulation(model, options, pool);
  // The restored copy is as large as a checkpoint, and of no further use.
  if (options.restore) dropContents(options.restore.arrays);
  try {
    return await use(simulation);
  } finally {
    await simulation.close();
  }
}
