import { csvRow } from '../output/csv.ts';
import type { Chart, ChartSeries, Figure } from '../figures/index.ts';
import { counted } from '../support/numbers.ts';
import type { ScaleRow, ScalingKind } from './measures.ts';

const TITLES: Record<ScalingKind, string> = {
  strong: 'Strong scaling: one mesh',
  weak: 'Weak scaling: the mesh grows with the threads',
};

const CSV_COLUMNS = [
  'kind',
  'threads',
  'cells',
  'setupSeconds',
  'seconds',
  'cellStagesPerSecond',
  'speedUp',
  'efficiency',
  'haloShare',
  'waitShare',
  'serialShare',
  'exceedsCores',
  'imbalance',
] as const;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

const TEXT_COLUMNS: Record<string, (row: ScaleRow) => string> = {
  threads: (row) => `${row.exceedsCores ? '*' : ''}${row.threads}`,
  cells: (row) => counted(row.cells),
  seconds: (row) => row.seconds.toFixed(2),
  'M cell stages/s': (row) => (row.cellStagesPerSecond / 1e6).toFixed(2),
  'speed-up': (row) => row.speedUp.toFixed(2),
  efficiency: (row) => percent(row.efficiency),
  halo: (row) => percent(row.haloShare),
  wait: (row) => percent(row.waitShare),
  serial: (row) => percent(row.serialShare),
  imbalance: (row) => percent(row.imbalance),
  'by class, %': (row) => row.classImbalance.map((share) => (100 * share).toFixed(0)).join(' '),
};

function byKind(rows: ScaleRow[]): [ScalingKind, ScaleRow[]][] {
  const kinds = new Set(rows.map(({ kind }) => kind));
  return [...kinds].map((kind) => [kind, rows.filter((row) => row.kind === kind)]);
}

function textTable(rows: ScaleRow[]): string {
  const columns = Object.entries(TEXT_COLUMNS).map(([title, show]) => {
    const cells = [title, ...rows.map(show)];
    const width = Math.max(...cells.map(({ length }) => length));
    return cells.map((cell) => cell.padStart(width));
  });
  return columns[0].map((_, line) => columns.map((column) => column[line]).join('  ')).join('\n');
}

export function scaleText(rows: ScaleRow[], cores: number): string {
  const tables = byKind(rows).map(([kind, own]) => `${TITLES[kind]}\n${textTable(own)}`);
  const isCrowded = rows.some((row) => row.exceedsCores);
  return [...tables, ...(isCrowded ? [`* More threads than the ${cores} core(s) here.`] : [])].join('\n\n');
}

export function scaleCsv(rows: ScaleRow[]): string {
  const classes = [...Array(Math.max(...rows.map((row) => row.classImbalance.length))).keys()];
  const header = [...CSV_COLUMNS, ...classes.map((level) => `imbalanceClass${level}`)];
  const body = rows.map((row) => [
    ...CSV_COLUMNS.map((key) => String(row[key])),
    ...classes.map((level) => row.classImbalance[level]),
  ]);
  return [header, ...body].map(csvRow).join('');
}

export function scaleFigure(title: string, rows: ScaleRow[], cores: number): Figure {
  const threads = [...new Set(rows.map((row) => row.threads))];
  const [fewest, most] = [threads[0], threads.at(-1)!];
  const x = { label: most > cores ? `Threads (on ${cores} cores)` : 'Threads', log: true, ticks: threads };
  const curve = (label: string, own: ScaleRow[], value: (row: ScaleRow) => number): ChartSeries => ({
    label,
    x: own.map((row) => row.threads),
    y: own.map(value),
    style: 'line-points',
  });
  const chart = (heading: string, y: Chart['y'], series: ChartSeries[]): Chart => ({
    title: heading,
    x: { ...x, min: fewest / 1.1, max: most * 1.1 },
    y,
    series,
  });
  const kinds = byKind(rows);
  const ideal = (y: number[]): ChartSeries => ({ label: 'ideal', x: threads, y, style: 'dashed', colour: 'grey' });
  const speedUps = kinds.map(([kind, own]) => curve(kind, own, (row) => row.speedUp));
  const efficiencies = kinds.map(([kind, own]) => curve(kind, own, (row) => 100 * row.efficiency));
  const losses = kinds.map(([kind, own]) =>
    chart(`Losses, ${kind} scaling`, { label: 'Share (%)', min: 0 }, [
      curve('imbalance', own, (row) => 100 * row.imbalance),
      curve('halo', own, (row) => 100 * row.haloShare),
      curve('barrier wait', own, (row) => 100 * row.waitShare),
      curve('serial', own, (row) => 100 * row.serialShare),
    ]),
  );
  const panels = [
    chart('Speed-up', { label: 'Speed-up', min: 0 }, [...speedUps, ideal(threads.map((count) => count / fewest))]),
    chart('Efficiency', { label: 'Efficiency (%)', min: 0 }, [...efficiencies, ideal(threads.map(() => 100))]),
  ];
  return { title, panels: [...panels, ...losses] };
}
