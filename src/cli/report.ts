import type { Command } from 'commander';
import type { ReportOptions } from '../report/index.ts';

export function registerReport(program: Command): void {
  program
    .command('report')
    .description('write report.html, which works offline, and PNG figures')
    .argument('<dir>', 'the folder of a run, a comparison or a sweep')
    .option('--out <dir>', 'where to write (default: the results folder)')
    .option('--no-figures', 'write no PNG files')
    .action(async (directory: string, flags: ReportOptions) => {
      const { writeReport } = await import('../report/index.ts');
      const onWarning = (message: string): void => console.error(`warning: ${message}`);
      const { html, figures } = await writeReport(directory, { ...flags, onWarning });
      console.log([...figures, html].join('\n'));
    });
}
