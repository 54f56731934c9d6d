import type { TreeGeometry } from '../forest/tree-geometry.ts';
import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import type { Model } from '../model/model.ts';
import type { Viscosity } from '../model/structures.ts';
import type { Passes } from '../patches/passes.ts';
import type { Records } from '../solver/clock.ts';
import type { Works } from '../solver/works.ts';
import { Culverts } from './culverts.ts';
import { Infiltration, type Plots } from './infiltration.ts';
import { Pools } from './pools.ts';
import { Walls } from './walls.ts';

/** The export of src/kernel/viscosity.ts. */
interface ViscousKernel {
  assessShear(patch: number): void;
}

function shear({ constant, depthScaled }: Viscosity, { arenas }: Passes): Works {
  arenas.configure(L.STRUCTURE_SPACE + S.CONSTANT_VISCOSITY, constant);
  arenas.configure(L.STRUCTURE_SPACE + S.DEPTH_SCALED_VISCOSITY, depthScaled);
  return {
    isDriving: false,
    prepare: () => undefined,
    wakes: () => false,
    stir: (patch) => (patch.kernel as unknown as ViscousKernel).assessShear(patch.address),
  };
}

/** Call on all threads. A case without any of these gets an empty list. */
export async function createWorks(
  model: Model,
  passes: Passes,
  records: Records,
  trees: TreeGeometry,
  plots: Plots,
): Promise<Works[]> {
  const { gravity, viscosity, infiltration } = model;
  const { walls = [], pools = [], culverts = [] } = model.structures ?? {};
  const works: Works[] = [];
  // Culverts come first, since they change the cells that pools go on to read.
  if (culverts.length > 0) works.push(new Culverts(culverts, walls.length + pools.length, gravity, passes));
  if (walls.length > 0) works.push(new Walls(walls, gravity, passes, records));
  if (pools.length > 0) works.push(new Pools(pools, walls.length, gravity, passes, records));
  if (viscosity) works.push(shear(viscosity, passes));
  if (infiltration) {
    const losses = new Infiltration(model, passes, records, trees, plots);
    await losses.sampleSoils();
    works.push(losses);
  }
  return works;
}
