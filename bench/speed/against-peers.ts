import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Case, loadCase, resolveCase } from '../../src/case/index.ts';
import { startSimulation } from '../../src/engine/index.ts';
import type { Statistics } from '../../src/engine/types.ts';
import { compileField } from '../../src/model/field.ts';
import type { Model } from '../../src/model/model.ts';
import { type AnugaCase, type AnugaResult, anugaLegs, hasAnuga } from '../peers/anuga.ts';
import { type PeerResult, runBasilisk } from '../peers/basilisk.ts';
import {
  cellGeometry,
  computeSeconds,
  markdownTable,
  medianRun,
  medianRuns,
  note,
  type Row,
  simulate,
} from '../support/index.ts';
import { allWet, threeMounds } from './cases.ts';
import { atLeast, atMost, percent, type SpeedFlags, times, withChecks } from './measure.ts';

const MALPASSET_END = 4000;
/** The seconds between the frames of the shipped case. */
const MALPASSET_LEG = 100;
const NO_OUTPUT = 'output={maps: false}';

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

function ownTiming({ cells, steps, cellUpdates, volume }: Statistics, seconds: number): Timing {
  note(`  Freshet took ${seconds.toFixed(2)} s`);
  return { seconds, cells: cells.max, steps, cellStages: cellUpdates, volume };
}

/** ANUGA's totals after a run in equal legs, if it is installed. `takeTurn` is given the time that each leg reached. */
async function anugaTiming(
  model: Model,
  legs = 1,
  takeTurn?: (time: number) => Promise<void>,
): Promise<Timing | undefined> {
  if (!hasAnuga()) return undefined;
  let totals: AnugaResult | undefined;
  for await (totals of anugaLegs(await anugaCaseOf(model), legs)) await takeTurn?.(totals.time);
  return peerTiming(totals!);
}

interface Race {
  freshet: Timing;
  anuga?: Timing;
  rival?: Timing;
}

/** On one thread and without output. A `rival` is quick enough to take turns with Freshet; ANUGA runs once. */
async function race(
  source: Case,
  { repeats }: SpeedFlags,
  rival: () => Promise<Timing | undefined> = () => Promise.resolve(undefined),
): Promise<Race> {
  let model: Model | undefined;
  const own = async (): Promise<Timing> => {
    const { statistics, resolved } = await simulate(source, { set: [NO_OUTPUT] });
    model = resolved.model;
    return ownTiming(statistics, computeSeconds(statistics) + statistics.seconds.serial);
  };
  const [freshet, other] = await medianRuns(repeats, [own, rival], (timing) => timing?.seconds ?? 0);
  return { freshet: freshet!, anuga: await anugaTiming(model!), rival: other };
}

/** For a race of many minutes: all runs advance leg by leg, so that the machine's slow spells fall on all alike. */
async function raceInLegs(model: Model, legs: number, { repeats }: SpeedFlags): Promise<Race> {
  const runs = await Promise.all(
    Array.from({ length: repeats }, () => startSimulation(model, { threads: 1, partitioner: 'hilbert' })),
  );
  // A run's own clock would count its rests as serial time.
  const seconds = runs.map(() => 0);
  const catchUp = async (time: number): Promise<void> => {
    for (const [index, run] of runs.entries()) {
      const began = performance.now();
      while (run.statistics().time < time) await run.advance(time);
      seconds[index] += (performance.now() - began) / 1000;
    }
  };
  try {
    const anuga = await anugaTiming(model, legs, catchUp);
    await catchUp(model.time.end);
    const timings = runs.map((run, index) => ownTiming(run.statistics(), seconds[index]));
    return { freshet: medianRun(timings, (timing) => timing.seconds), anuga };
  } finally {
    await Promise.all(runs.map((run) => run.close()));
  }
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
  const { freshet, anuga, rival: basilisk } = await race(threeMounds(flags.quick ? 48 : 204, 1), flags, rival);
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
  const set = [`time.end=${end}`, 'adapt.levels=0', NO_OUTPUT];
  const { model } = await resolveCase(await loadCase('malpasset', { data, set }));
  const { freshet, anuga } = await raceInLegs(model, Math.ceil(end / MALPASSET_LEG), flags);
  const span = end === MALPASSET_END ? `the whole ${end} s` : `a window of the first ${end} s`;
  return withChecks(timingTable({ Freshet: freshet, 'ANUGA DE1': anuga }), [
    atLeast(`Speed over ANUGA, ${span}`, anuga && anuga.seconds / freshet.seconds, 20, times),
  ]);
}
