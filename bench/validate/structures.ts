// The long checks of breaches, pools and viscosity. Each writes its own block in docs/structures.md.
import { join } from 'node:path';
import { extent, greatest, max, mean, range } from 'd3-array';
import { fillReservoir } from '../../src/case/fill-reservoir.ts';
import { volumeAbove } from '../../src/case/impounded.ts';
import { type Case, loadCase, type LoadOptions, resolveCase } from '../../src/case/index.ts';
import { startSimulation } from '../../src/engine/index.ts';
import type { Point } from '../../src/mesh/mesh.ts';
import type { Model } from '../../src/model/model.ts';
import { Site } from '../../src/structures/site.ts';
import { packageRoot } from '../../src/support/package.ts';
import { FineGround } from '../../src/terrain/fine-ground.ts';
import { canyonMesh } from '../floods/canyon.ts';
import { atMost, dataFolder, markdownTable, note, type Part, percent, type Report } from '../support/index.ts';
import { rewriteBlock, saveFigure, simulate } from '../support/index.ts';
import type { Flags } from './measured.ts';

interface Reading {
  time: number;
  discharge: number;
  upstream: number;
  downstream: number;
  /** At the first gauge. */
  level: number;
}

/** The samples of a case's first structure. */
async function hydrograph(
  source: string | Case,
  options: LoadOptions,
  threads = 1,
): Promise<{ model: Model; rows: Reading[] }> {
  const { model } = await resolveCase(await loadCase(source, options));
  const simulation = await startSimulation(model, { threads, partitioner: 'hilbert' });
  const rows: Reading[] = [];
  try {
    while (simulation.statistics().time < model.time.end) {
      const { times, structures = [], gauges } = (await simulation.advance(model.time.end)).samples;
      times.forEach((time, row) => {
        const [discharge, upstream, downstream] = structures.slice(5 * row, 5 * row + 3);
        rows.push({ time, discharge, upstream, downstream, level: gauges[4 * row * model.gauges.length + 1] });
      });
    }
  } finally {
    await simulation.close();
  }
  return { model, rows };
}

const peakOf = (rows: Reading[]): Reading => greatest(rows, ({ discharge }) => discharge)!;

/** A pool above a chute, which no tail water reaches. */
function freePool(pool: object, floor: number, end: number): Case {
  return {
    mesh: { rectangle: { x: [0, 2000], y: [0, 1000], cells: [4, 2] } },
    bed: `${floor - 50} - 0.05*x`,
    manning: 0.02,
    boundaries: { left: { pool }, right: { level: floor - 500 } },
    time: { end },
    output: { gaugeEvery: 10, maps: false },
  } as Case;
}

const DAM: Point[] = [
  [386_000, 3_794_750],
  [386_700, 3_795_450],
];
const RESERVOIR: Point = [386_708, 3_794_762];
const BREACH = { bottom: 550, width: 60, sideSlope: 1, duration: 1800 };
const CANYON_MESHES = [
  ['120 m', 120, 0],
  ['60 m', 60, 0],
  ['30 m', 30, 0],
  ['120 m, refined twice', 120, 2],
] as const;

async function storageOf(model: Model): Promise<number[][]> {
  const site = new Site(await FineGround.create(model));
  const reservoir = fillReservoir(site.ground, RESERVOIR, 600, DAM, model.structures!.walls);
  return range(550, 601, 2).map((level) => [level, volumeAbove(site, reservoir, 550, level)]);
}

async function canyonBreach(flags: Flags): Promise<Report> {
  const end = 2000;
  const wall = { line: DAM, crest: 602, breach: { at: [386_350, 3_795_100], ...BREACH } };
  const common = [`walls.dam=${JSON.stringify(wall)}`, `time.end=${end}`, 'output.gaugeEvery=10', 'output.maps=false'];
  const gauge = `output.gauges={lake: ${JSON.stringify(RESERVOIR)}}`;
  const runs: [string, Reading[]][] = [];
  let storage: number[][] = [];
  for (const [name, side, levels] of CANYON_MESHES.slice(0, flags.quick ? 2 : undefined)) {
    note(`Breaching the canyon's dam on ${name}`);
    const set = [...canyonMesh(side, levels), ...common, gauge];
    const { model, rows } = await hydrograph('canyon', { set, data: dataFolder(flags, 'canyon') }, flags.threads);
    if (levels === 0) storage = await storageOf(model);
    runs.push([name, rows]);
  }
  const [least, most] = extent(runs, ([, rows]) => peakOf(rows).discharge);
  const pool = await hydrograph(freePool({ storage, level: 600, crest: 602, breach: BREACH }, 550, end), {});
  runs.push(['level pool, free outfall', pool.rows.map((row) => ({ ...row, level: row.upstream, downstream: NaN }))]);
  const series = runs.map(([label, rows]) => ({
    label,
    x: rows.map(({ time }) => time),
    y: rows.map(({ discharge }) => discharge),
  }));
  const chart = {
    title: "A breach of the canyon's dam",
    x: { label: 'Time (s)' },
    y: { label: 'Discharge (m³/s)' },
    series,
  };
  await saveFigure('structures-canyon', { panels: [chart], panelWidth: 700 }, flags.writeDocs);
  const table = runs.map(([name, rows]) => {
    const { discharge, time, level, upstream, downstream } = peakOf(rows);
    return [
      name,
      Math.round(discharge),
      time,
      ...[level, upstream, downstream].map((each) => (each ? each.toFixed(1) : '')),
    ];
  });
  const header = ['cells', 'peak, m³/s', 'at, s', 'lake then, m', 'above the breach', 'below it'];
  return {
    markdown: markdownTable(header, table),
    checks: [atMost('spread of the peaks', most! / least! - 1, 0.05, percent)],
  };
}

/** Heights count from the foot of the dam. The folder's SOURCE.md gives the origin of each figure. */
async function teton(flags: Flags): Promise<string> {
  const [level, estimate] = [79.858, 65_120];
  const breach = { bottom: level - 77.4, width: 64.1, sideSlope: 1 };
  const pool = { storage: 'stage-area.csv', level, crest: breach.bottom + 86.9 };
  const rows: (string | number)[][] = [];
  for (const hours of [1, 1.5, 2, 3, 4]) {
    const peaks: string[] = [];
    for (const mode of ['piping', 'overtopping']) {
      const spec = freePool({ ...pool, breach: { ...breach, mode, duration: 3600 * hours } }, 0, 3600 * hours + 600);
      const { discharge } = peakOf((await hydrograph(spec, { data: dataFolder(flags, 'teton-1976') })).rows);
      peaks.push(
        `${(100 * Math.round(discharge / 100)).toLocaleString('en-US')} (${(discharge / estimate).toFixed(2)})`,
      );
    }
    rows.push([String(hours), ...peaks]);
  }
  return markdownTable(['duration, h', 'peak by piping, m³/s (over the estimate)', 'by overtopping'], rows);
}

const VISCOSITIES = [
  'none',
  '1',
  '{model: depth-scaled, coefficient: 0.15}',
  '{model: depth-scaled, coefficient: 0.6}',
];

/** The eddies move the peaks with any change of step, so each figure is taken over several. */
async function malpassetViscosity(flags: Flags): Promise<string> {
  const marks = ['P1', 'P2', 'S6'];
  const rows: string[][] = [];
  for (const viscosity of VISCOSITIES) {
    note(`Running Malpasset with viscosity ${viscosity}`);
    const errors: number[][] = [];
    for (const cfl of flags.quick ? [0.9] : [0.9, 0.88, 0.86]) {
      const set = [`viscosity=${viscosity}`, `time.cfl=${cfl}`, 'time.end=300', 'output.maps=false'];
      const { resolved, samples } = await simulate('malpasset', {
        set,
        data: dataFolder(flags, 'malpasset'),
        threads: flags.threads ?? 1,
      });
      const names = resolved.model.gauges.map(({ name }) => name);
      const highest = (mark: string): number =>
        max(samples.times, (_, row) => samples.gauges[4 * (row * names.length + names.indexOf(mark)) + 1])!;
      errors.push(
        marks.map((mark) => highest(mark) - resolved.output.observedPeaks.find(({ gauge }) => gauge === mark)!.level!),
      );
    }
    const cells = marks.map((_, mark) => {
      const values = errors.map((each) => each[mark]);
      return `${mean(values)!.toFixed(1)} (${extent(values)
        .map((each) => each!.toFixed(1))
        .join(' to ')})`;
    });
    rows.push([`\`${viscosity}\``, ...cells]);
  }
  return markdownTable(['viscosity', ...marks.map((mark) => `error at ${mark}, m`)], rows);
}

const parts = { 'canyon-breach': canyonBreach, teton, 'malpasset-viscosity': malpassetViscosity };

export const structureParts: Record<string, Part<Flags>> = Object.fromEntries(
  Object.entries(parts).map(([name, part]) => [
    name,
    async (flags) => {
      const report = await part(flags);
      const markdown = typeof report === 'string' ? report : report.markdown;
      if (flags.writeDocs && !flags.quick) rewriteBlock(join(packageRoot, 'docs/structures.md'), name, markdown);
      return report;
    },
  ]),
);
