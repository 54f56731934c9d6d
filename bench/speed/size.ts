import { counted } from '../../src/support/numbers.ts';
import { bytesForCells } from '../../src/engine/memory.ts';
import { memoryLimit } from '../../src/support/machine.ts';
import { atMost, type Check, markdownTable, type Report, times } from '../support/index.ts';
import { type ProcessRun, runProcess } from '../support/process.ts';
import { allWet, threeMounds } from './cases.ts';
import { bytesPerCell, emptyRun, medianProcesses, type SpeedFlags, stageNanoseconds } from './measure.ts';

/** The step shrinks with the cells, so this end time over the mesh's side is some 30 steps at any size. */
const END_TIMES_SIDE = 8;
const CELL_CAP = 6000;

const cellsOf = (run: ProcessRun): number => run.cells.max;

async function refusal(): Promise<Check> {
  const side = Math.ceil(Math.sqrt(memoryLimit() / 100));
  const began = performance.now();
  const failure = await runProcess(allWet(side, 0)).then(
    () => undefined,
    (error: { code?: number; stderr?: string }) => error,
  );
  const estimate = failure?.code === 2 ? /about ([\d.]+ GiB)/.exec(failure.stderr ?? '')?.[1] : undefined;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const found = estimate ? `refused in ${seconds} s: ${estimate}` : 'not refused';
  return {
    name: `${counted(2 * side ** 2)} cells`,
    found,
    target: { text: 'refused, with the estimate', isMet: estimate !== undefined },
  };
}

async function cap(): Promise<Check> {
  const run = await runProcess(threeMounds(40, 0.5, 3), { set: [`adapt.maxCells=${CELL_CAP}`] });
  const hasWarned = run.warnings.some((warning) => warning.includes('adapt.maxCells'));
  const found = `${counted(cellsOf(run))} cells, ${hasWarned ? 'a' : 'no'} warning`;
  const isMet = hasWarned && cellsOf(run) <= CELL_CAP;
  return { name: `\`adapt.maxCells\` of ${counted(CELL_CAP)}`, found, target: { text: 'kept, with a warning', isMet } };
}

export async function size(flags: SpeedFlags): Promise<Report> {
  const [smallSide, middleSide, largeSide] = flags.quick ? [100, 200, 300] : [388, 1225, 3163];
  const [smallCase, middleCase, largeCase] = [smallSide, middleSide, largeSide].map((side) =>
    allWet(side, END_TIMES_SIDE / side),
  );
  const empty = await emptyRun(flags);
  const [small, middle] = await medianProcesses(flags, [[smallCase], [middleCase]]);
  const large = bytesForCells(2 * largeSide ** 2) < memoryLimit() ? await runProcess(largeCase) : undefined;

  const peakBytes = (run: ProcessRun): number => run.peakMemoryBytes / cellsOf(run);
  const netBytes = (run: ProcessRun): number => bytesPerCell(run, empty);
  const netSetup = (run: ProcessRun): number => (1e9 * (run.seconds.setup - empty.seconds.setup)) / cellsOf(run);
  const table = markdownTable(
    [
      'cells',
      'steps',
      'whole (s)',
      'set-up (s)',
      'net set-up (ns a cell)',
      'ns a cell stage',
      'peak bytes a cell',
      'net',
    ],
    [small, middle, ...(large ? [large] : [])].map((run) => [
      cellsOf(run),
      run.steps,
      run.wall.toFixed(1),
      run.seconds.setup.toFixed(2),
      Math.round(netSetup(run)),
      stageNanoseconds(run).toFixed(1),
      Math.round(peakBytes(run)),
      Math.round(netBytes(run)),
    ]),
  );
  const growth = (name: string, measure: (run: ProcessRun) => number): Check =>
    atMost(`${name}, second size over first`, measure(middle) / measure(small), 1.3, times);
  const checks = [
    ...(large ? [atMost('Peak bytes a cell, third size', peakBytes(large), 500, (bytes) => bytes.toFixed(0))] : []),
    growth('Net set-up a cell', netSetup),
    growth('Time a cell stage', stageNanoseconds),
    growth('Net bytes a cell', netBytes),
    await refusal(),
    await cap(),
  ];
  return { markdown: table, checks };
}
