import type { BreachFacts } from '../case/breach.ts';
import { estimateReservoirs } from '../case/impounded.ts';
import { loadCase, resolveCase } from '../case/index.ts';
import type { Findings } from '../case/load.ts';
import { warningsOfCopy } from '../case/shipped.ts';
import { describeSliver } from '../case/slivers.ts';
import type { BoundaryFacts, Case } from '../case/types.ts';
import type { Statistics } from '../engine/types.ts';
import { boxOf } from '../mesh/geometry.ts';
import type { Model, Series, StructureEntry } from '../model/model.ts';
import { checkMemory, withSimulation } from './launch.ts';
import { defaultThreads, memoryLimit } from '../support/machine.ts';
import { checkOptions, type ControlOptions } from './options.ts';

export type CheckOptions = Pick<ControlOptions, 'set' | 'data' | 'threads'>;

/** What `freshet check --json` prints. */
export interface CaseCheck extends Findings {
  name: string;
  title: string;
  crs?: Model['crs'];
  /** The date of time zero. */
  start?: string;
  end: number;
  /** Of the base mesh. */
  cells: number;
  points: number;
  /** After the initial state has been refined. */
  initialCells: number;
  extent: { x: [min: number, max: number]; y: [min: number, max: number] };
  /** Over the base mesh's points. */
  bed: { min: number; max: number };
  boundaries: BoundaryFacts[];
  /** Walls, pools and culverts, with the sizes of their breaches. */
  structures: StructureEntry[];
  /** What the four regressions give, for each breach with a reservoir behind it, or else each dammed reservoir. */
  breaches: BreachFacts[];
  gauges: string[];
  sections: string[];
  initialVolume: number;
  /** `bytes` is for the base mesh, and `mostBytes` for `maxCells`. */
  memory: { bytes: number; mostBytes: number; maxCells: number; availableBytes: number };
  /** Absent while nothing limits the step. `triangle` is the mesh file's element number, if there is one. */
  firstStep?: Statistics['limit'];
  inputFiles: string[];
  warnings: string[];
}

/** Reads every input and sets the run up, but takes no step and writes nothing. */
export async function checkCase(source: string | Case, options: CheckOptions = {}): Promise<CaseCheck> {
  checkOptions(options);
  const { threads = defaultThreads() } = options;
  const availableBytes = memoryLimit();
  const loaded = await loadCase(source, options);
  const findings: Findings = {};
  const resolved = await resolveCase({ ...loaded, findings }, { memoryLimit: availableBytes, estimatesBreaches: true });
  const { model, elementIds } = resolved;
  const { mesh, bed } = model;
  const memory = checkMemory(model, threads, availableBytes);
  const { volume, cells, limit } = await withSimulation(model, { threads, partitioner: 'hilbert' }, (simulation) =>
    Promise.resolve(simulation.statistics()),
  );

  const warnings = [...resolved.warnings, ...memory.warnings, ...warningsOfCopy(loaded.file)];
  const sliver = limit && describeSliver(mesh, limit.triangle, elementIds);
  if (sliver && !warnings.some((warning) => warning.endsWith(sliver))) warnings.push(`mesh: ${sliver}`);
  if (volume.initial === 0 && !canGainWater(model)) {
    warnings.push('there is no water: all is dry at the start, and none comes in. Check "initial" against the bed.');
  }

  const { minX, minY, maxX, maxY } = boxOf(mesh.points);
  const [x, y] = mesh.origin;
  const { base, most, maxCells } = memory.estimate;
  return {
    name: loaded.name,
    title: model.title,
    crs: model.crs,
    start: resolved.start,
    end: model.time.end,
    cells: mesh.triangles.length / 3,
    points: bed.length,
    initialCells: cells.initial,
    extent: { x: [x + minX, x + maxX], y: [y + minY, y + maxY] },
    bed: { min: bed.reduce((a, b) => Math.min(a, b)), max: bed.reduce((a, b) => Math.max(a, b)) },
    ...findings,
    boundaries: resolved.boundaries,
    structures: model.structureList ?? [],
    breaches: [...resolved.breaches, ...(await estimateReservoirs(model, loaded.case))],
    gauges: model.gauges.map(({ name }) => name),
    sections: model.sections.map(({ name }) => name),
    initialVolume: volume.initial,
    memory: { bytes: base, mostBytes: most, maxCells, availableBytes },
    firstStep: limit && { ...limit, triangle: elementIds?.[limit.triangle] ?? limit.triangle },
    inputFiles: resolved.inputFiles,
    warnings,
  };
}

function canGainWater({ boundaries, sources, rain, bed, structures }: Model): boolean {
  const exceeds = ({ values }: Series, least: number): boolean => values.some((value) => value > least);
  const lowest = bed.reduce((a, b) => Math.min(a, b));
  return (
    rain !== undefined ||
    (structures?.pools ?? []).some(({ inflow }) => inflow && exceeds(inflow, 0)) ||
    [...sources, ...boundaries].some((each) =>
      'discharge' in each ? exceeds(each.discharge, 0) : 'level' in each && exceeds(each.level, lowest),
    )
  );
}
