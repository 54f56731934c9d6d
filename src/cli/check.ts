import type { Command } from 'commander';
import type { CaseCheck } from '../run/check.ts';
import { describeEstimates, describeLimit, describeStructure } from '../run/describe.ts';
import { counted, memorySize, rounded } from '../support/numbers.ts';
import { listWords } from '../support/nearest.ts';
import { shownPath } from '../support/paths.ts';
import { type CaseFlags, threadsOption, withCase } from './options.ts';

interface CheckFlags extends CaseFlags {
  threads?: number;
  json?: boolean;
}

export function registerCheck(program: Command): void {
  withCase(program.command('check').description('read every input and report on it, without running'))
    .addOption(threadsOption())
    .option('--json', 'print the report as JSON')
    .action(async (source: string, flags: CheckFlags) => {
      const { checkCase } = await import('../run/check.ts');
      const report = await checkCase(source, flags);
      console.log(flags.json ? JSON.stringify(report, null, 2) : describeCheck(report));
      for (const warning of report.warnings) console.error(`warning: ${warning}`);
    });
}

function describeCheck(report: CaseCheck): string {
  const { cells, initialCells, extent, bed, memory, firstStep, crs } = report;
  const span = (min: number, max: number, digits: number): string =>
    `${rounded(min, digits)} to ${rounded(max, digits)}`;
  const system = crs ? `, in ${crs.epsg ? `EPSG:${crs.epsg}` : 'a coordinate system without a code'}` : '';
  const refined =
    memory.maxCells > cells ? `; ${memorySize(memory.mostBytes)} at ${counted(memory.maxCells)} cells` : '';
  const rows: Record<string, string | string[]> = {
    files: report.inputFiles.map(shownPath),
    cells: `${counted(cells)}${initialCells > cells ? `, refined to ${counted(initialCells)} at the start` : ''}`,
    extent: `x ${span(...extent.x, 8)}, y ${span(...extent.y, 8)}${system}`,
    bed: `${span(Math.round(1e6 * bed.min) / 1e6, bed.max, 6)} m${report.bedVariable ? `; the mesh file's heights are ${report.bedVariable}` : ''}`,
    boundaries: report.boundaries.map(
      ({ name, kind, edges, length }) => `${name}: ${kind}, ${rounded(length)} m in ${counted(edges)} edges`,
    ),
    structures: report.structures.map(describeStructure),
    estimates: report.breaches.flatMap(describeEstimates),
    gauges: listWords(report.gauges),
    sections: listWords(report.sections),
    volume: `${rounded(report.initialVolume, 6)} m3 at the start`,
    time: `${report.end} s${report.start ? ` from ${report.start}` : ''}`,
    limit: firstStep ? `first ${describeLimit(firstStep)}` : 'nothing limits the first step',
    memory: `${memorySize(memory.bytes)} of ${memorySize(memory.availableBytes)}${refined}`,
  };
  const lines = Object.entries(rows).flatMap(([label, texts]) =>
    [texts].flat().flatMap((text, index) => (text ? `  ${(index === 0 ? label : '').padEnd(12)}${text}` : [])),
  );
  return [report.title, ...lines].join('\n');
}
