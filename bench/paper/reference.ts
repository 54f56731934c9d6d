import { defaultThreads } from '../../src/support/machine.ts';
import { cellGeometry, note, simulate, type Snapshot } from '../support/index.ts';
import { type GridField, meanOverCell, toGridField } from './averages.ts';
import { finestSize, type Flags } from './flags.ts';
import { type Experiment, HUMP, HUMP_IRREGULAR } from './published.ts';
import { caseAt } from './setup.ts';
import { readStored, store } from '../support/store.ts';

export interface Reference {
  surface: GridField;
  depth: GridField;
}

/** The paper's w: the cell's mean bed plus its mean depth, also on a shore. */
function meanSurface({ frame }: Snapshot): Float64Array {
  return Float64Array.from(frame.depth, (depth, cell) => depth + frame.bed[cell]);
}

/** The run on a uniform mesh twice as fine as the finest one measured. */
export async function referenceFor(experiment: Experiment, flags: Flags): Promise<Reference> {
  const { name, end } = experiment === HUMP_IRREGULAR ? HUMP : experiment;
  const size = 2 * finestSize(flags);
  const spec = await caseAt(name, size, 0, [`time.end=${end}`]);
  const label = `reference-${name}-${size}`;
  const stored = readStored<Reference>(label, spec);
  if (stored && (!stored.isStale || flags.staleReference)) return stored.value;
  note(`${name}: solving the reference on 2x${size}x${size}`);
  const run = await simulate(spec, { threads: defaultThreads() });
  const surface = toGridField(run.mesh, meanSurface(run));
  return store(label, spec, { surface, depth: toGridField(run.mesh, run.frame.depth) });
}

/** The integral of |w - the reference's mean| over the run's own cells. Ground that is dry in both has no surface. */
export function surfaceError(run: Snapshot, reference: Reference): number {
  const { area } = cellGeometry(run.mesh);
  return meanSurface(run).reduce((sum, surface, cell) => {
    if (run.frame.depth[cell] === 0 && meanOverCell(reference.depth, run.mesh, cell) === 0) return sum;
    return sum + area[cell] * Math.abs(surface - meanOverCell(reference.surface, run.mesh, cell));
  }, 0);
}
