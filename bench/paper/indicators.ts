import { transpose } from 'd3-array';
import type { Picture } from '../../src/figures/index.ts';
import { computeSeconds, markdownTable, type Row, saveFigure, scientific, simulate } from '../support/index.ts';
import { type Flags, pictureBase } from './flags.ts';
import { paperTolerance } from './measure.ts';
import { meshPanel, waterPanel } from './panels.ts';
import { ISLAND_COLOURING } from './pictures.ts';
import { ISLAND } from './published.ts';
import { referenceFor, surfaceError } from './reference.ts';
import { caseAt } from './setup.ts';

const LEVELS = 3;
const PICTURE_TIMES = [0.14, 0.2];
const RUNS = [
  { name: 'island', set: ['adapt.indicator=wlr', ...paperTolerance(ISLAND, 2)] },
  { name: 'island', set: ['adapt.indicator=wlr-paper', ...paperTolerance(ISLAND, 2)] },
  { name: 'island-gradient', set: [] },
];

/** The weak local residual against the gradient of the surface, on the island. */
export async function indicators(flags: Flags): Promise<string> {
  const reference = await referenceFor(ISLAND, flags);
  const rows: Row[] = [];
  const columns: Picture[][] = [];
  for (const { name, set } of RUNS) {
    const spec = await caseAt(name, pictureBase(flags) * 2 ** LEVELS, LEVELS, [...set, ...(flags.set ?? [])]);
    const { indicator } = spec.adapt;
    const { snapshots, statistics } = await simulate(spec, { stops: [ISLAND.end, ...PICTURE_TIMES] });
    const [measured, ...drawn] = snapshots;
    const cells = snapshots.map(({ frame }) => frame.depth.length);
    const error = scientific(surfaceError(measured, reference));
    rows.push([`\`${indicator}\``, error, ...cells, computeSeconds(statistics).toFixed(2)]);
    columns.push(
      drawn.flatMap((snapshot) => {
        const title = `${indicator}, t = ${snapshot.frame.time}`;
        return [waterPanel(snapshot, ISLAND_COLOURING, title), meshPanel(snapshot, title)];
      }),
    );
  }
  await saveFigure('indicators', { columns: RUNS.length, panels: transpose<Picture>(columns).flat() });
  const times = [`cells at ${ISLAND.end}`, ...PICTURE_TIMES.map((time) => `at ${time}`)];
  return markdownTable(['indicator', `L1 error at t = ${ISLAND.end}`, ...times, 'seconds'], rows);
}
