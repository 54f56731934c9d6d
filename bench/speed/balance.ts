import { loadPartitioner, PARTITIONER_NAMES, type PartitionerName } from '../../partitions/index.ts';
import type { Case } from '../../src/case/index.ts';
import type { Statistics } from '../../src/engine/types.ts';
import { counted } from '../../src/support/numbers.ts';
import { defaultThreads } from '../../src/support/machine.ts';
import { haloShare, imbalanceOf } from '../../src/scale/measures.ts';
import {
  atMost,
  type Check,
  computeSeconds,
  markdownTable,
  note,
  percent,
  type Report,
  type Row,
  simulate,
} from '../support/index.ts';
import { largeDamBreak, threeMounds } from './cases.ts';
import type { SpeedFlags } from './measure.ts';

/** Assumed, for a barrier among tens of threads. */
const BARRIER_SECONDS = 10e-6;

interface Study {
  spec: Case;
  /** The number of parts for which the balance has a target. The model also covers `moreParts`. */
  parts: number;
  moreParts: number[];
}

async function count(spec: Case, parts: number, partitioner: PartitionerName): Promise<Statistics> {
  const threads = Math.min(parts, 2, defaultThreads());
  const { statistics } = await simulate(spec, { threads, parts, partitioner });
  note(
    `  ${statistics.cells.max} cells in ${parts} part(s), ${partitioner}: ${computeSeconds(statistics).toFixed(2)} s`,
  );
  return statistics;
}

function countRow(statistics: Statistics, partitioner: PartitionerName): Row {
  const { cells, work } = statistics;
  return [
    cells.max,
    work.parts,
    partitioner,
    percent(imbalanceOf(work.classes)),
    work.classes.map((each) => (100 * imbalanceOf([each])).toFixed(0)).join(', '),
    percent(haloShare(statistics)),
    work.repartitions,
    percent(work.movedShare),
  ];
}

/** A core for each part: the busiest part's share of the busy time, then the barriers and the coordinator. */
function modelRow(statistics: Statistics, alone: Statistics): Row {
  const { cells, seconds, work } = statistics;
  const busy = (computeSeconds(statistics) - seconds.wait) * work.byThread.length;
  const terms = [
    (busy * (1 + imbalanceOf(work.classes))) / work.parts,
    work.barriers * BARRIER_SECONDS,
    seconds.serial,
  ];
  const speedUp = (computeSeconds(alone) + alone.seconds.serial) / terms.reduce((sum, term) => sum + term);
  const times = [computeSeconds(alone), ...terms].map((term) => term.toFixed(2));
  return [cells.max, work.parts, ...times, speedUp.toFixed(1), percent(speedUp / work.parts)];
}

export async function balance({ quick }: SpeedFlags): Promise<Report> {
  const studies: Study[] = [
    { spec: largeDamBreak(quick), parts: 16, moreParts: [64] },
    { spec: threeMounds(quick ? 120 : 1225, 0.02, 2), parts: 64, moreParts: [] },
  ];
  const [counts, model, checks]: [Row[], Row[], Check[]] = [[], [], []];
  for (const { spec, parts, moreParts } of studies) {
    const alone = await count(spec, 1, 'hilbert');
    for (const partitioner of PARTITIONER_NAMES) {
      const isThere = await loadPartitioner(partitioner).then(Boolean, () => false);
      const statistics = isThere ? await count(spec, parts, partitioner) : undefined;
      const figure = `Imbalance of ${parts} parts, ${counted(alone.cells.max)} cells, ${partitioner}`;
      if (statistics) checks.push(atMost(figure, imbalanceOf(statistics.work.classes), 0.15, percent));
      if (statistics) counts.push(countRow(statistics, partitioner));
      if (statistics && partitioner === 'hilbert') model.push(modelRow(statistics, alone));
    }
    for (const more of moreParts) model.push(modelRow(await count(spec, more, 'hilbert'), alone));
  }
  const countTitles = ['partitioner', 'imbalance', 'by class (%)', 'halo', 'repartitions', 'moved each time'];
  const modelTitles = ['one core (s)', 'work (s)', 'barriers (s)', 'serial (s)', 'modelled speed-up', 'efficiency'];
  const markdown = [
    markdownTable(['most cells', 'parts', ...countTitles], counts),
    `**A model, not a measurement**, with ${Math.round(1e6 * BARRIER_SECONDS)} µs assumed for a barrier:`,
    markdownTable(['most cells', 'cores', ...modelTitles], model),
  ].join('\n\n');
  return { markdown, checks };
}
