import type { Command } from 'commander';
import type { CompareOptions } from '../compare/index.ts';
import { parseNumber } from './export.ts';

export function registerCompare(program: Command): void {
  program
    .command('compare')
    .description('work out what one run adds to another, for "freshet report" and "freshet export" to take up')
    .argument('<base>', 'the results to compare with, such as the flood without a failure')
    .argument('<other>', 'the results of the scenario')
    .requiredOption('--out <dir>', 'where to write')
    .option('--rise <metres>', 'the added depth that counts as arrival on wet ground (default: 0.3)', parseNumber)
    .option('--cell-size <metres>', 'the size of a pixel (default: as for an export of the finer run)', parseNumber)
    .action(async (base: string, other: string, flags: CompareOptions) => {
      const { compare } = await import('../compare/index.ts');
      const { formatArea, formatNumber, formatTally } = await import('../figures/numbers.ts');
      const onWarning = (message: string): void => console.error(`warning: ${message}`);
      const { totals, rise, atPlaces } = await compare(base, other, { ...flags, onWarning });
      const lines = [
        `Newly flooded: ${formatArea(totals.newlyFlooded)}`,
        `No longer flooded: ${formatArea(totals.noLongerFlooded)}`,
        `Deeper by over ${rise} m: ${formatArea(totals.deepened)}`,
        `Greatest added depth: ${formatNumber(totals.greatestAddedDepth)} m`,
      ];
      if (atPlaces) {
        lines.push(`Newly reached: ${formatTally(atPlaces.newlyFlooded)}`);
        lines.push(`Already flooded, and deeper by over ${rise} m: ${formatTally(atPlaces.deepened)}`);
      }
      console.log([...lines, flags.out].join('\n'));
    });
}
