// Error against seconds on one flood, for fixed and adaptive meshes, an earlier release and SWALS.
import type { Case } from '../../src/case/index.ts';
import { shippedText } from '../../src/case/shipped.ts';
import { openResults } from '../../src/results/index.ts';
import { defaultThreads } from '../../src/support/machine.ts';
import { depthsUnder, mapError, peakDepths, type Pixels } from '../floods/errors.ts';
import { readFlood } from '../floods/flood.ts';
import { type GridCase, hasSwals, runSwals } from '../peers/swals.ts';
import { inTurns, type SpeedFlags } from '../speed/measure.ts';
import { computeSeconds, note } from '../support/index.ts';
import { earlierRelease, type ProcessOptions, type Release, runProcess, THIS_BUILD } from '../support/process.ts';
import { readStored, store } from '../support/store.ts';
import type { Point } from './interpolate.ts';

/** The size of the base cells, in the study's own measure, and the levels of refinement. */
export type MeshChoice = [size: number, levels?: number];

export interface Study {
  name: string;
  title: string;
  source: Case | string;
  data?: string;
  /** The overrides that give the case base cells of a size. */
  set(size: number): string[];
  /** How a table names that size. */
  label(size: number): string;
  /** From coarse to fine: three fixed meshes at least, and the adaptive ones. */
  meshes: MeshChoice[];
  earlier: MeshChoice[];
  /** Overrides for keys that the earlier release lacks. */
  earlierSet?: string[];
  swals?: { sizes: number[]; caseAt(size: number): GridCase };
  pixels: Pixels;
  /** Peak depths on the pixels, or the size of the fixed mesh that gives them. */
  reference: Float32Array | number;
  /** Of the map error, if not 0.1 m. */
  wetDepth?: number;
}

export interface CurvePoint extends Point {
  solver: string;
  size: number;
  levels: number;
}

export const SWALS = 'SWALS';
const BUDGET = 3;

/** Replaces the case's whole `adapt`, so that refinement has its default settings. */
function optionsFor(study: Study, [size, levels = 0]: MeshChoice): ProcessOptions {
  return { data: study.data, set: [...study.set(size), `adapt={levels: ${levels}}`] };
}

async function depthsIn(folder: string, { pixels }: Study): Promise<Float32Array> {
  return peakDepths((await readFlood(await openResults(folder))).maps, pixels);
}

async function referenceDepths(study: Study, flags: SpeedFlags): Promise<Float32Array> {
  const { name, source, reference, meshes, pixels } = study;
  if (typeof reference !== 'number') return reference;
  const size = flags.quick ? meshes[2][0] : reference;
  const options = optionsFor(study, [size]);
  const text = typeof source === 'string' ? shippedText(source) : source;
  const [label, key] = [`peaks-${name}-${size}`, [text, options.set, pixels.grid.transform]];
  const stored = readStored<Float32Array>(label, key);
  if (stored && (!stored.isStale || flags.staleReference)) return stored.value;
  note(`${name}: solving the reference on ${study.label(size)}`);
  let depths!: Float32Array;
  const inspect = async (folder: string): Promise<void> => {
    depths = store(label, key, await depthsIn(folder, study));
  };
  await runProcess(source, { ...options, threads: defaultThreads(), inspect });
  return depths;
}

/** The two coarsest fixed meshes and the first adaptive one. */
function coarsest(meshes: MeshChoice[]): MeshChoice[] {
  return [...meshes.slice(0, 2), meshes.find(([, levels]) => levels)!];
}

export async function measureCurves(study: Study, flags: SpeedFlags): Promise<CurvePoint[]> {
  const reference = await referenceDepths(study, flags);
  const errorOf = (depths: Float32Array): number => mapError(depths, reference, study.wetDepth);

  const freshet = (release: Release, [size, levels = 0]: MeshChoice): (() => Promise<CurvePoint>) => {
    let error: number | undefined;
    const inspect = async (folder: string): Promise<void> => {
      error ??= errorOf(await depthsIn(folder, study));
    };
    return async () => {
      const { data, set = [] } = optionsFor(study, [size, levels]);
      const lacking = release === THIS_BUILD ? [] : (study.earlierSet ?? []);
      const run = await runProcess(study.source, { data, set: [...set, ...lacking], release, inspect });
      return { solver: release.name, size, levels, seconds: computeSeconds(run), error: error! };
    };
  };
  const swals = (size: number) => async (): Promise<CurvePoint> => {
    const { seconds, peakLevels } = await runSwals(study.swals!.caseAt(size));
    note(`  ${SWALS}, ${study.label(size)}: ${seconds.toFixed(2)} s`);
    return { solver: SWALS, size, levels: 0, seconds, error: errorOf(depthsUnder(peakLevels, study.pixels)) };
  };

  const earlier = earlierRelease();
  const few = flags.quick ? 1 : undefined;
  const tasks = [
    ...(flags.quick ? coarsest(study.meshes) : study.meshes).map((mesh) => freshet(THIS_BUILD, mesh)),
    ...(earlier ? study.earlier.slice(0, few).map((mesh) => freshet(earlier, mesh)) : []),
    ...(hasSwals() && study.swals ? study.swals.sizes.slice(0, few).map(swals) : []),
  ];
  return inTurns({ ...flags, budget: flags.budget ?? BUDGET }, tasks, ({ seconds }) => seconds);
}
