import type { Chart, ChartSeries } from '../../src/figures/index.ts';
import { type BenchFlags, markdownTable, note, type Row, saveFigure, scientific, simulate } from '../support/index.ts';
import { meanDepthError } from './depth-error.ts';
import * as exact from './exact.ts';
import { type Band, depthProfile } from './profile.ts';

/** For each kind of mesh, the overrides that make it this many times finer than its coarsest. */
type Meshes = Record<string, (fineness: number) => string[]>;

interface Study {
  name: string;
  exact: (time: number) => exact.Depth;
  meshes: Meshes;
  band?: Band;
}

function rectangles(nx: number, ny: number): Meshes {
  const regular = (fineness: number): string[] => [`mesh.rectangle.cells=[${nx * fineness}, ${ny * fineness}]`];
  return { regular, irregular: (fineness) => [...regular(fineness), 'mesh.rectangle.jitter=0.2'] };
}

const STUDIES: Study[] = [
  { name: 'ritter', exact: exact.ritter, meshes: rectangles(100, 10) },
  { name: 'stoker', exact: exact.stoker, meshes: rectangles(100, 10) },
  { name: 'thacker', exact: exact.thacker, meshes: rectangles(25, 25), band: { y: 2, halfWidth: 0.03 } },
  { name: 'bump-subcritical', exact: () => exact.bumpSubcritical, meshes: rectangles(25, 2) },
  { name: 'bump-transcritical', exact: () => exact.bumpTranscritical, meshes: rectangles(25, 2) },
  { name: 'bump-jump', exact: () => exact.bumpJump, meshes: rectangles(25, 2) },
  { name: 'macdonald', exact: () => exact.macdonald, meshes: rectangles(50, 2) },
  {
    name: 'oblique-jump',
    exact: () => exact.obliqueJump,
    meshes: { irregular: (fineness) => [`mesh.maxArea=${2 / fineness ** 2}`] },
    band: { y: 10, halfWidth: 0.2 },
  },
];

interface Measurement {
  error: number;
  cells: number;
  profile: Chart;
}

async function measure(study: Study, set: string[]): Promise<Measurement> {
  const outcome = await simulate(study.name, { set: [...set, 'output.maps=false'] });
  const depth = study.exact(outcome.frame.time);
  const [error, cells] = [meanDepthError(outcome, depth), outcome.frame.depth.length];
  note(`${study.name} ${set.join(' ')}: ${scientific(error)} on ${cells} cells`);
  return { error, cells, profile: depthProfile(study.name, outcome, depth, study.band) };
}

/** Halves the cells of each coarsest mesh, both by making a finer mesh and by allowing a level of refinement. */
async function sweep(study: Study, halvings: number[]): Promise<Map<string, Measurement[]>> {
  const sweeps = new Map<string, Measurement[]>();
  for (const [kind, mesh] of Object.entries(study.meshes)) {
    const coarsest = await measure(study, mesh(1));
    const [fixed, adaptive] = [[coarsest], [coarsest]];
    for (const halving of halvings) {
      fixed.push(await measure(study, mesh(2 ** halving)));
      adaptive.push(await measure(study, [...mesh(1), `adapt.levels=${halving}`]));
    }
    sweeps.set(`${kind}, fixed`, fixed).set(`${kind}, adaptive`, adaptive);
  }
  return sweeps;
}

export async function convergence({ quick, writeDocs }: BenchFlags): Promise<string> {
  const halvings = quick ? [1] : [1, 2];
  const sizes = [0, ...halvings].map((halving) => 2 ** halving);
  const [rows, rates, profiles]: [Row[], Chart[], Chart[]] = [[], [], []];
  for (const study of STUDIES) {
    const sweeps = await sweep(study, halvings);
    const series: ChartSeries[] = [];
    for (const [label, runs] of sweeps) {
      const errors = runs.map(({ error }) => error);
      const rate = Math.log2(errors[0] / errors.at(-1)!) / halvings.length;
      const name = series.length === 0 ? `\`${study.name}\`` : '';
      rows.push([name, label, ...errors.map((error) => scientific(error)), rate.toFixed(2), runs.at(-1)!.cells]);
      series.push({ label, x: sizes, y: errors, style: 'line-points' });
    }
    const x = { label: 'Times finer', log: true, ticks: sizes, min: 1, max: sizes.at(-1) };
    rates.push({ title: study.name, x, y: { label: 'Mean depth error (m)', log: true }, series });
    profiles.push([...sweeps.values()][0].at(-1)!.profile);
  }
  await saveFigure('validation-convergence', { panels: rates, panelWidth: 400 });
  await saveFigure('validation-exact', { panels: profiles, columns: 2, panelWidth: 400 }, writeDocs);
  const header = sizes.map((size) => (size === 1 ? 'error at Δ' : `at Δ/${size}`));
  return markdownTable(['case', 'mesh', ...header, 'rate', 'cells, finest'], rows);
}
