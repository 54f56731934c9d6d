import { extent, max, range } from 'd3-array';
import type { ChartSeries } from '../../src/figures/index.ts';
import {
  atLeast,
  atMost,
  type Check,
  markdownTable,
  type Report,
  type Row,
  saveFigure,
  scientific,
  simulate,
} from '../support/index.ts';
import type { Flags } from './flags.ts';
import { LAKE_LEVEL } from './panels.ts';
import { caseAt } from './setup.ts';

const NAME = 'perturbation-tiny';
const BASE = 25;
const PERTURBATION = 1e-14;
const ROUND_OFF = 10 * PERTURBATION;
const TIMES = range(91).map((index) => index / 50);

/** Follows a wave of 1e-14 m, which any imbalance of the scheme or of remeshing would swamp. */
export async function tinyWave(flags: Flags): Promise<Report> {
  const [rows, checks]: [Row[], Check[]] = [[], []];
  const series: ChartSeries[] = [];
  for (const levels of [0, 1, 2]) {
    const spec = await caseAt(NAME, BASE * 2 ** levels, levels, levels > 0 ? flags.set : []);
    const { snapshots, statistics } = await simulate(spec, { stops: TIMES });
    const frames = snapshots.map(({ frame }) => frame);
    const highest = frames.map(({ level }) => max(level)! - LAKE_LEVEL);
    const departure = max(frames, ({ level }) => max(level, (value) => Math.abs(value - LAKE_LEVEL)))!;
    const meshes = new Set(frames.map(({ meshVersion }) => meshVersion)).size;
    const [fewest, most] = extent(frames, ({ depth }) => depth.length) as [number, number];
    checks.push(atMost(`${levels} levels: greatest |w - 1|`, departure, ROUND_OFF, scientific));
    if (levels > 0) checks.push(atLeast(`${levels} levels: meshes seen`, meshes, 2, String));
    const sizes = [departure, highest.at(-1)!, statistics.maxSpeed].map((value) => scientific(value));
    rows.push([levels, fewest, most, meshes, ...sizes]);
    series.push({ label: `M = ${levels}`, x: TIMES, y: highest.map((rise) => rise / PERTURBATION) });
  }
  const y = { label: 'max(w - 1) (1e-14 m)', min: 0 };
  await saveFigure(NAME, { panels: [{ title: 'A perturbation of 1e-14 m', x: { label: 't (s)' }, y, series }] });
  const sizes = ['greatest |w - 1|', 'max(w - 1) at the end', 'top speed'];
  return { markdown: markdownTable(['levels', 'fewest cells', 'most cells', 'meshes seen', ...sizes], rows), checks };
}
