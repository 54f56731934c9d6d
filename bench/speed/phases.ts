import { atMost, markdownTable, percent, type Report } from '../support/index.ts';
import { smoothCases } from './cases.ts';
import { bytesPerCell, emptyRun, medianProcesses, type SpeedFlags, stageNanoseconds } from './measure.ts';

const PHASES = ['setup', 'solve', 'remesh', 'partition', 'output'] as const;

/** Bytes read and written a second by one thread, at best, as it copies an array far larger than any cache. */
function memoryBandwidth(bytes: number): number {
  const [source, target] = [new Uint8Array(bytes).fill(1), new Uint8Array(bytes).fill(2)];
  const milliseconds = Array.from({ length: 7 }, () => {
    const began = performance.now();
    target.set(source);
    return performance.now() - began;
  });
  return (2000 * bytes) / Math.min(...milliseconds);
}

export async function phases(flags: SpeedFlags): Promise<string> {
  const cases = smoothCases(flags.quick);
  const runs = await medianProcesses(
    flags,
    Object.values(cases).map((spec) => [spec]),
  );
  const empty = await emptyRun(flags);
  const bandwidth = memoryBandwidth(flags.quick ? 2 ** 27 : 2 ** 30);
  const names = Object.keys(cases);
  const byPhase = markdownTable(
    ['case', 'most cells', 'whole (s)', ...PHASES.map((phase) => `${phase} (s)`)],
    runs.map(({ cells, wall, seconds }, i) => [
      names[i],
      cells.max,
      wall.toFixed(2),
      ...PHASES.map((phase) => seconds[phase].toFixed(2)),
    ]),
  );
  const byCell = markdownTable(
    ['case', 'cell stages', 'ns a cell stage', 'bytes a cell', 'bytes that memory moves in that time'],
    runs.map((run, i) => [
      names[i],
      run.cellUpdates,
      stageNanoseconds(run).toFixed(1),
      Math.round(bytesPerCell(run, empty)),
      Math.round((bandwidth * stageNanoseconds(run)) / 1e9),
    ]),
  );
  const machine =
    `One thread copies memory at ${(bandwidth / 1e9).toFixed(1)} GB/s, reads and writes together. ` +
    `An empty run takes ${empty.wall.toFixed(2)} s and ${Math.round(empty.peakMemoryBytes / 1e6)} MB.`;
  return [byPhase, byCell, machine].join('\n\n');
}

export async function mapsCost(flags: SpeedFlags): Promise<Report> {
  const costs: { name: string; on: number; off: number }[] = [];
  for (const [name, spec] of Object.entries(smoothCases(flags.quick))) {
    const [on, off] = await medianProcesses(flags, [[spec], [spec, { set: ['output.maps=false'] }]]);
    costs.push({ name, on: on.wall, off: off.wall });
  }
  const rows = costs.map(({ name, on, off }) => [name, on.toFixed(2), off.toFixed(2)]);
  return {
    markdown: markdownTable(['case', 'with maps (s)', 'without (s)'], rows),
    checks: costs.map(({ name, on, off }) => atMost(`Maps' share of the run, ${name}`, 1 - off / on, 0.1, percent)),
  };
}
