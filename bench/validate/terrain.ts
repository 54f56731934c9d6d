// The two floods on raw elevation models, whose references are fine runs.
import { join } from 'node:path';
import { defaultThreads } from '../../src/support/machine.ts';
import { canyonErrors, canyonMesh, canyonReference } from '../floods/canyon.ts';
import { pixelsOf } from '../floods/errors.ts';
import { floodOf } from '../floods/flood.ts';
import { lateRise, PEAK_LEVELS, peakErrors, WAVE_SECONDS } from '../floods/valley.ts';
import {
  atMost,
  type Check,
  dataFolder,
  inUnit,
  markdownTable,
  note,
  type Outcome,
  percent,
  type Report,
  reportOf,
  rootMeanSquare,
  type Row,
  signed,
  simulate,
} from '../support/index.ts';
import type { Flags } from './measured.ts';

const metres = inUnit('m', 2);

/** With the greatest map error, in metres, and arrival error that each should have. */
const CANYON_MESHES = [
  { side: 240, levels: 0, map: 2.2, arrival: 0.1 },
  { side: 120, levels: 0, map: 1.4, arrival: 0.07 },
  { side: 60, levels: 0, map: 1.1, arrival: 0.05 },
  { side: 30, levels: 0, map: 0.8 },
  { side: 240, levels: 3, map: 1.05 },
];

function runFlood(name: string, set: string[], flags: Flags): Promise<Outcome> {
  const data = dataFolder(flags, name);
  note(`Running ${name} with ${set.join(' ')}`);
  return simulate(name, { data, set, threads: flags.threads ?? defaultThreads() });
}

export async function canyon(flags: Flags): Promise<Report> {
  const reference = await canyonReference(dataFolder(flags, 'canyon'));
  const [rows, checks]: [Row[], Check[]] = [[], []];
  for (const { side, levels, map, arrival } of CANYON_MESHES.slice(0, flags.quick ? 2 : undefined)) {
    const outcome = await runFlood('canyon', canyonMesh(side, levels), flags);
    const errors = canyonErrors(floodOf(outcome), reference);
    const { cells, volume } = outcome.statistics;
    const mesh = levels === 0 ? `${side} m` : `${side} m, refined to ${side / 2 ** levels} m`;
    const reservoir = `${(volume.initial / 1e6).toFixed(2)} (${signed(percent)(errors.volume)})`;
    rows.push([mesh, cells.max, metres(errors.map), percent(errors.arrival), reservoir]);
    checks.push(
      atMost(`${mesh}: map error`, errors.map, map, metres),
      ...(arrival ? [atMost(`${mesh}: arrival error`, errors.arrival, arrival, percent)] : []),
      atMost(`${mesh}: reservoir's error`, Math.abs(errors.volume), 0.01, percent),
    );
  }
  const header = ['squares', 'most cells', 'map error', 'arrival error', 'reservoir (million m³)'];
  return { markdown: markdownTable(header, rows), checks };
}

export async function valley(flags: Flags): Promise<Report> {
  const errors = peakErrors(
    floodOf(await runFlood('ea-valley', ['mesh.cellSize=160', `time.end=${WAVE_SECONDS}`], flags)),
  );
  return reportOf([
    ...Object.entries(PEAK_LEVELS).map(([name, level], gauge) => ({
      name: `peak level at ${name}`,
      found: `${metres(level + errors[gauge])} (${signed(metres)(errors[gauge])})`,
      reference: metres(level),
    })),
    atMost('RMS error of the peaks', rootMeanSquare(errors), 0.2, metres),
  ]);
}

/** The valley drains for a day after the wave, while its mesh coarsens. Nothing may rise or speed up then. */
export async function drainingValley(flags: Flags): Promise<Report> {
  const mesh = flags.quick ? ['mesh.cellSize=400', 'adapt.levels=1'] : ['mesh.cellSize=200', 'adapt.levels=2'];
  const wave = await runFlood('ea-valley', [...mesh, `time.end=${WAVE_SECONDS}`], flags);
  const whole = await runFlood('ea-valley', mesh, flags);
  const rise = lateRise(floodOf(whole), floodOf(wave), await pixelsOf(join(dataFolder(flags, 'ea-valley'), 'dem.tif')));
  const [early, late] = [wave, whole].map(({ statistics }) => statistics.maxSpeed);
  const speed = inUnit('m/s', 1);
  return reportOf([
    atMost('late rise', rise, 0.5, metres),
    atMost('top speed in 30 hours', late, 1.01 * early, speed, `${speed(early)} in the first four`),
    { name: 'RMS error of the peaks', found: metres(rootMeanSquare(peakErrors(floodOf(whole)))) },
    { name: 'most cells', found: whole.statistics.cells.max.toLocaleString('en-US') },
  ]);
}
