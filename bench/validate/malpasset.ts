// Eddies below the dam move Malpasset's peaks with any change of step, so every figure is taken over several runs.
import { join } from 'node:path';
import { extent, max, mean, range } from 'd3-array';
import { readObserved } from '../../src/formats/index.ts';
import { createLocator } from '../../src/mesh/locate.ts';
import { defaultThreads } from '../../src/support/machine.ts';
import {
  atMost,
  type Check,
  type Format,
  inUnit,
  near,
  type Part,
  reportOf,
  rootMeanSquare,
  saveFigure,
  signed,
} from '../support/index.ts';
import {
  type Finished,
  finish,
  type Flags,
  floodMarks,
  type Mark,
  marksChart,
  readColumn,
  runChecks,
} from './measured.ts';

const CFL_NUMBERS = [0.9, 0.89, 0.88, 0.87, 0.86];
/** Seconds between the failure of transformer A and those of the others. */
const TRAVEL_TIMES = { B: 1140, C: 1320 };
const ARRIVAL_DEPTH = 0.05;
const MOST_RMS_ERROR = 4.7;

/** RMS errors in metres: GeoClaw's from the levels of George (2011), and ANUGA DE1's on the given mesh. */
const GROUPS = [
  { title: 'police marks', prefix: 'P', anuga: 4.93, geoclaw: 3.09 },
  { title: 'model gauges', prefix: 'S', anuga: 4.17, geoclaw: 4.07 },
];

const metres = inUnit('m', 2);
const meanOf = (values: number[]): number => (values.some(Number.isNaN) ? NaN : mean(values)!);

function withScatter(check: Check, values: number[], format: Format): Check {
  const [least, most] = extent(values);
  return { ...check, found: `${format(meanOf(values))} (${format(least!)} to ${format(most!)})` };
}

function travelTimes(runs: Finished[]): Check[] {
  const arrival = ({ gauge }: Finished, name: string): number => {
    const { times, depth } = gauge(name);
    return times[depth.findIndex((each) => each > ARRIVAL_DEPTH)] ?? NaN;
  };
  return Object.entries(TRAVEL_TIMES).map(([name, measured]) => {
    const time = meanOf(runs.map((run) => arrival(run, name) - arrival(run, 'A')));
    return near(`travel time from A to ${name}`, time, measured, { share: 0.08 }, inUnit('s', 0));
  });
}

function geoclawErrors(data: string): Map<string, number> {
  const file = join(data, 'published_geoclaw_george2011.csv');
  const [computed, measured] = ['model_max_level', 'observed_max_level'].map((key) => readColumn(file, key));
  return new Map(readObserved(file).peaks.map(({ gauge }, row) => [gauge, computed[row] - measured[row]]));
}

/** The errors of the maps' highest level in the cell that holds each point, which is how ANUGA's were read. */
async function marksByCell({ results, gauge }: Finished): Promise<Mark[]> {
  const maps = (await results.maps())!;
  const locate = createLocator({ ...maps, origin: [0, 0] });
  return results.observedPeaks.map(({ gauge: name, level = NaN }) => {
    const cell = locate(...gauge(name).position);
    return { name, error: (Number.isNaN(maps.maxLevel[cell]) ? maps.bed[cell] : maps.maxLevel[cell]) - level };
  });
}

function levelChecks(atPoints: Mark[][], byCell: Mark[][]): Check[] {
  return GROUPS.flatMap(({ title, prefix, anuga, geoclaw }) => {
    const among = (marks: Mark[]): number[] =>
      marks.flatMap(({ name, error }) => (name.startsWith(prefix) ? [error] : []));
    const [errors, cellErrors] = [atPoints, byCell].map((runs) => runs.map((marks) => rootMeanSquare(among(marks))));
    const name = `RMS error at the ${among(atPoints[0]).length} ${title}`;
    return [
      withScatter(atMost(name, meanOf(errors), MOST_RMS_ERROR, metres, `GeoClaw ${metres(geoclaw)}`), errors, metres),
      withScatter({ name: 'the same by cell', found: '', reference: `ANUGA ${metres(anuga)}` }, cellErrors, metres),
    ];
  });
}

/** Side by side on a thread each, which is quicker than one after another on all threads. */
async function finishAll(levels: number, flags: Flags): Promise<Finished[]> {
  const runs: Finished[] = [];
  const waiting = [...CFL_NUMBERS.entries()];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [index, cfl] = next;
      const set = [`adapt.levels=${levels}`, `time.cfl=${cfl}`];
      const variant = `malpasset-${levels}-cfl-${cfl}`;
      runs[index] = await finish({ name: 'malpasset', variant, set, quick: ['time.end=20'] }, { ...flags, threads: 1 });
    }
  };
  await Promise.all(range(flags.threads ?? defaultThreads()).map(work));
  return runs;
}

export function malpasset(levels: number): Part<Flags> {
  return async (flags) => {
    const runs = await finishAll(levels, flags);
    const marks = runs.map(floodMarks);
    const byCell: Mark[][] = [];
    for (const run of runs) byCell.push(await marksByCell(run));
    const names = marks[0].map(({ name }) => name);
    const geoclaw = geoclawErrors(runs[0].data);
    const chart = marksChart(`Malpasset with adapt.levels=${levels}`, names, {
      Freshet: names.map((_, mark) => meanOf(marks.map((run) => run[mark].error))),
      GeoClaw: names.map((name) => geoclaw.get(name) ?? NaN),
    });
    await saveFigure(`validation-malpasset-${levels}`, { panels: [{ ...chart, height: 280 }], panelWidth: 860 });
    const nearDam = marks.map((run) => run[names.indexOf('P1')].error);
    const reference = `GeoClaw ${signed(metres)(geoclaw.get('P1') ?? NaN)}, ANUGA +16 to +17 m`;
    const topSpeed = max(runs, ({ results }) => results.summary.maxSpeed)!;
    return reportOf([
      ...travelTimes(runs),
      ...levelChecks(marks, byCell),
      withScatter({ name: 'error at P1', found: '', reference }, nearDam, signed(metres)),
      atMost('top speed in water over 1 mm', topSpeed, 50, inUnit('m/s', 1)),
      ...runChecks(runs[0].results),
    ]);
  };
}
