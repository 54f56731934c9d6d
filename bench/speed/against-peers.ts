import { type Case, loadCase, resolveCase } from '../../src/case/index.ts';
import { startSimulation } from '../../src/engine/index.ts';
import type { Statistics } from '../../src/engine/types.ts';
import { compileField } from '../../src/model/field.ts';
import type { Model } from '../../src/model/model.ts';
import { type AnugaCase, type AnugaResult, anugaLegs, hasAnuga } from '../peers/anuga.ts';
import { runBasilisk } from '../peers/basilisk.ts';
import {
  atLeast,
  cellGeometry,
  computeSeconds,
  dataFolder,
  markdownTable,
  medianRun,
  medianRuns,
  MissingInput,
  note,
  type Report,
  simulate,
  times,
} from '../support/index.ts';
import { allWet, malpassetEnd, threeMounds } from './cases.ts';
import type { SpeedFlags } from './measure.ts';

/** The seconds between the frames of the shipped case. */
const MALPASSET_LEG = 100;
const NO_OUTPUT = 'output={maps: false}';

interface Timing {
  seconds: number;
  /** At the end. It shows whether two solvers solved the same problem. */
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

function ownTiming({ volume }: Statistics, seconds: number): Timing {
  note(`  Freshet took ${seconds.toFixed(2)} s`);
  return { seconds, volume };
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
  return totals;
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

async function malpassetRace(flags: SpeedFlags): Promise<Race> {
  const end = malpassetEnd(flags);
  const set = [`time.end=${end}`, 'adapt.levels=0', NO_OUTPUT];
  const { model } = await resolveCase(await loadCase('malpasset', { data: dataFolder(flags, 'malpasset'), set }));
  return raceInLegs(model, Math.ceil(end / MALPASSET_LEG), flags);
}

/** ANUGA on Freshet's own meshes, and Basilisk on as many squares. */
export async function peers(flags: SpeedFlags): Promise<Report> {
  if (!hasAnuga() && !process.env.BASILISK_THREE_MOUNDS)
    throw new MissingInput('neither ANUGA nor Basilisk was found.');
  const mounds = await race(threeMounds(flags.quick ? 48 : 204, 1), flags, () => runBasilisk(flags.quick ? 68 : 288));
  const races: [name: string, race: Race, leastOverAnuga: number][] = [['three mounds', mounds, 6]];
  if (hasAnuga()) {
    races.push(['open water', await race(allWet(flags.quick ? 100 : 400), flags), 4]);
    races.push([`Malpasset to ${malpassetEnd(flags)} s`, await malpassetRace(flags), 20]);
  }
  const seconds = (timing?: Timing): string => (timing ? `${timing.seconds.toFixed(2)} s` : '');
  const rows = races.map(([name, { freshet, anuga, rival }]) => [name, ...[freshet, anuga, rival].map(seconds)]);
  const checks = races.flatMap(([name, { freshet, anuga, rival }, least]) => {
    if (anuga) note(`${name} ends with ${freshet.volume!.final} m3 in Freshet, and ${anuga.volume!.final} m3 in ANUGA`);
    return [
      ...(anuga ? [atLeast(`${name}: speed over ANUGA`, anuga.seconds / freshet.seconds, least, times)] : []),
      ...(rival ? [atLeast(`${name}: speed over Basilisk`, rival.seconds / freshet.seconds, 2.5, times)] : []),
    ];
  });
  return { markdown: markdownTable(['same mesh', 'Freshet', 'ANUGA DE1', 'Basilisk'], rows), checks };
}
