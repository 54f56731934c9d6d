import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../../src/case/index.ts';
import { compileField } from '../../src/model/field.ts';
import type { Model } from '../../src/model/model.ts';
import { type AnugaCase, type AnugaResult, hasAnuga, runAnuga } from '../peers/anuga.ts';
import { type PeerResult, runBasilisk } from '../peers/basilisk.ts';
import {
  cellGeometry,
  computeSeconds,
  markdownTable,
  medianRuns,
  note,
  type Row,
  simulate,
  type SimulateOptions,
} from '../support/index.ts';
import { allWet, threeMounds } from './cases.ts';
import { atLeast, atMost, percent, type SpeedFlags, times, withChecks } from './measure.ts';

const MALPASSET_END = 4000;

interface Timing {
  seconds: number;
  cells: number;
  steps: number;
  cellStages: number;
  volume?: AnugaResult['volume'];
}

/** For a case that starts from a level and has one roughness. */
async function anugaCaseOf(model: Model): Promise<AnugaCase> {
  const { mesh, bed, manning, gravity, initial, boundaries, time } = model;
  if (manning.kind !== 'constant' || initial.kind !== 'level') throw new Error(`ANUGA cannot be given ${model.title}.`);
  const { x, y } = cellGeometry(mesh);
  const meanBed = (cell: number): number =>
    mesh.triangles.subarray(3 * cell, 3 * cell + 3).reduce((sum, point) => sum + bed[point], 0) / 3;
  const samplers = await Promise.all([initial.water, initial.u, initial.v].map(compileField));
  const [level, u, v] = samplers.map((sample) =>
    x.map((_, cell) => sample(mesh.origin[0] + x[cell], mesh.origin[1] + y[cell], meanBed(cell), cell)),
  );
  const openBoundaries = [...boundaries.keys()].filter((index) => boundaries[index].kind === 'open');
  return { mesh, bed, level, u, v, manning: manning.value, gravity, openBoundaries, end: time.end };
}

function peerTiming(result: PeerResult): Timing {
  return { ...result, cellStages: 2 * result.steps * result.cells };
}

interface RaceOptions extends SimulateOptions {
  /** A solver quick enough to take turns with Freshet. */
  rival?: () => Promise<Timing | undefined>;
}

/** On one thread and without output. ANUGA runs once, since it takes far longer. */
async function race(
  source: string | Case,
  { repeats }: SpeedFlags,
  { set = [], data, rival = () => Promise.resolve(undefined) }: RaceOptions = {},
): Promise<{ freshet: Timing; anuga?: Timing; rival?: Timing }> {
  let model: Model | undefined;
  const own = async (): Promise<Timing> => {
    const { statistics, resolved } = await simulate(source, { data, set: [...set, 'output={maps: false}'] });
    const { cells, steps, cellUpdates, volume } = statistics;
    const seconds = computeSeconds(statistics) + statistics.seconds.serial;
    note(`  Freshet took ${seconds.toFixed(2)} s`);
    model = resolved.model;
    return { seconds, cells: cells.max, steps, cellStages: cellUpdates, volume };
  };
  const [freshet, other] = await medianRuns(repeats, [own, rival], (timing) => timing?.seconds ?? 0);
  const anuga = hasAnuga() ? peerTiming(await runAnuga(await anugaCaseOf(model!))) : undefined;
  return { freshet: freshet!, anuga, rival: other };
}

const stageCost = ({ seconds, cellStages }: Timing): number => (1e9 * seconds) / cellStages;

function timingTable(solvers: Record<string, Timing | undefined>): string {
  const rowOf = (name: string, timing: Timing): Row => [
    name,
    timing.cells,
    timing.steps,
    timing.cellStages,
    timing.seconds.toFixed(2),
    stageCost(timing).toFixed(1),
    timing.volume ? String(Number(timing.volume.final.toPrecision(4))) : '',
  ];
  return markdownTable(
    ['solver', 'cells', 'steps', 'cell stages', 'seconds', 'ns a cell stage', 'final volume (m3)'],
    Object.entries(solvers).flatMap(([name, timing]) => (timing ? [rowOf(name, timing)] : [])),
  );
}

export async function mounds(flags: SpeedFlags): Promise<string> {
  const rival = async (): Promise<Timing | undefined> => {
    const result = await runBasilisk(flags.quick ? 68 : 288);
    return result && peerTiming({ seconds: result.seconds, steps: result.steps, cells: result.cells });
  };
  const { freshet, anuga, rival: basilisk } = await race(threeMounds(flags.quick ? 48 : 204, 1), flags, { rival });
  return withChecks(timingTable({ Freshet: freshet, 'ANUGA DE1': anuga, Basilisk: basilisk }), [
    atLeast('Speed over ANUGA', anuga && anuga.seconds / freshet.seconds, 6, times),
    atLeast('Speed over Basilisk', basilisk && basilisk.seconds / freshet.seconds, 2.5, times),
  ]);
}

export async function wet(flags: SpeedFlags): Promise<string> {
  const { freshet, anuga } = await race(allWet(flags.quick ? 100 : 400), flags);
  return withChecks(timingTable({ Freshet: freshet, 'ANUGA DE1': anuga }), [
    atMost("Cost of a cell stage, of ANUGA's", anuga && stageCost(freshet) / stageCost(anuga), 0.25, percent),
  ]);
}

export async function malpasset(flags: SpeedFlags): Promise<string> {
  const data = join(flags.data, 'malpasset');
  if (!existsSync(data)) return 'Not run: the folder of `--data` holds no `malpasset`.';
  const end = flags.window ?? (flags.quick ? 10 : MALPASSET_END);
  const { freshet, anuga } = await race('malpasset', flags, { data, set: [`time.end=${end}`, 'adapt.levels=0'] });
  const span = end === MALPASSET_END ? `the whole ${end} s` : `a window of the first ${end} s`;
  return withChecks(timingTable({ Freshet: freshet, 'ANUGA DE1': anuga }), [
    atLeast(`Speed over ANUGA, ${span}`, anuga && anuga.seconds / freshet.seconds, 20, times),
  ]);
}
