import { transpose } from 'd3-array';
import type { Picture } from '../../src/figures/index.ts';
import { markdownTable, type Row, saveFigure, simulate, type Snapshot } from '../support/index.ts';
import { type Flags, pictureBase } from './flags.ts';
import { paperTolerance } from './measure.ts';
import { type Colouring, meshPanel, waterPanel } from './panels.ts';
import { type Experiment, HUMP, HUMP_IRREGULAR, ISLAND, PERTURBATION, THREE_MOUNDS } from './published.ts';
import { caseAt } from './setup.ts';

interface Scene extends Colouring {
  experiment: Experiment;
  times: number[];
  /** Where the paper draws a smaller mesh than usual. */
  base?: number;
}

export const ISLAND_COLOURING: Colouring = { quantity: 'rise', range: [-6, 6] };

const SCENES: Scene[] = [
  { experiment: HUMP, times: [0.07], base: 25, quantity: 'rise', range: [-40, 40] },
  { experiment: HUMP_IRREGULAR, times: [0.07], base: 25, quantity: 'rise', range: [-40, 40] },
  { experiment: PERTURBATION, times: [0.6, 0.9, 1.2, 1.5, 1.8], quantity: 'rise', range: [-6, 6] },
  { experiment: ISLAND, times: [0.06, 0.1, 0.14, 0.2], ...ISLAND_COLOURING },
  { experiment: THREE_MOUNDS, times: [0.4, 0.6, 1, 1.4, 2, 4], quantity: 'depth', range: [0, 0.3] },
];

const DOCS_PICTURE = { name: 'paper-island', experiment: ISLAND, levels: 2, time: 0.14 };

async function snapshotsOf(scene: Scene, size: number, levels: number, flags: Flags): Promise<Snapshot[]> {
  const { experiment, times } = scene;
  const adaptive = levels > 0 ? [...paperTolerance(experiment, levels), ...(flags.set ?? [])] : [];
  const spec = await caseAt(experiment.name, size, levels, [`time.end=${times.at(-1)}`, ...adaptive]);
  return (await simulate(spec, { stops: times })).snapshots;
}

function waterAndMesh(snapshot: Snapshot, scene: Scene): Picture[] {
  const time = `t = ${snapshot.frame.time}`;
  return [waterPanel(snapshot, scene, time), meshPanel(snapshot, time)];
}

/** Returns the names of the pictures. */
async function drawScene(scene: Scene, flags: Flags): Promise<string[]> {
  const { experiment, times, base = pictureBase(flags) } = scene;
  const names: string[] = [];
  const draw = async (suffix: string, caption: string, panels: Picture[]): Promise<void> => {
    names.push(`${experiment.name}-${suffix}`);
    await saveFigure(names.at(-1)!, { title: `${experiment.name}, ${caption}`, columns: 2, panels });
  };

  const fixed: Picture[][] = [];
  for (const size of [base, 2 * base]) {
    const snapshots = await snapshotsOf(scene, size, 0, flags);
    fixed.push(snapshots.map((each) => waterPanel(each, scene, `2x${size}x${size}, t = ${each.frame.time}`)));
  }
  await draw('fixed', 'without adaptivity', transpose<Picture>(fixed).flat());

  for (const levels of [1, 2]) {
    const snapshots = await snapshotsOf(scene, base * 2 ** levels, levels, flags);
    const panels = snapshots.flatMap((snapshot) => waterAndMesh(snapshot, scene));
    await draw(`levels-${levels}`, `M = ${levels} from 2x${base}x${base}`, panels);
    if (experiment !== DOCS_PICTURE.experiment || levels !== DOCS_PICTURE.levels) continue;
    const shown = waterAndMesh(snapshots[times.indexOf(DOCS_PICTURE.time)], scene);
    await saveFigure(DOCS_PICTURE.name, { panels: shown, panelWidth: 340 }, flags.writeDocs);
  }
  return names;
}

export async function pictures(flags: Flags): Promise<string> {
  const rows: Row[] = [];
  for (const scene of SCENES) {
    const files = (await drawScene(scene, flags)).map((name) => `\`${name}.png\``);
    rows.push([scene.times.join(', '), files.join(', ')]);
  }
  const picture = `![The surface and the mesh round the island](images/${DOCS_PICTURE.name}.png)`;
  return `${markdownTable(['times', 'in `results/bench/`'], rows)}\n\n${picture}`;
}
