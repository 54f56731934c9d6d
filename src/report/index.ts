import { join } from 'node:path';
import { makeOutputFolder } from '../export/folder.ts';
import { writeText } from '../output/atomic.ts';
import { FILES } from '../output/layout.ts';
import { isComparison, openComparison } from '../results/comparison.ts';
import { isSweep, openEnsemble } from '../results/ensemble/index.ts';
import { openResults } from '../results/index.ts';
import { comparisonReport } from './comparison.ts';
import { readContent } from './content.ts';
import { ensembleReport } from './ensemble.ts';
import { figureSet } from './figure-set.ts';
import { type Figure, writeFigure } from '../figures/index.ts';
import { reportPage } from './page/index.ts';

export interface ReportOptions {
  /** The folder to write in. Default: the results folder. */
  out?: string;
  /** Whether to write PNG files too, in `figures`. Default: true. */
  figures?: boolean;
  /** Told of the runs that a sweep's report leaves out. */
  onWarning?: (message: string) => void;
}

/** The paths of the files that were written. */
export interface ReportFiles {
  html: string;
  figures: string[];
}

/** The page must stay under 25 MB, a common limit on mail. Packing overshoots by a frame at most. */
const ALLOWANCE = { bytes: 22e6, mostTriangles: 400_000 };

interface Report {
  page: string;
  /** By file name. */
  figures: Iterable<[string, Figure]> | AsyncIterable<[string, Figure]>;
}

async function reportOf(directory: string, { onWarning }: ReportOptions): Promise<Report> {
  if (isComparison(directory)) return comparisonReport(await openComparison(directory), ALLOWANCE);
  if (isSweep(directory)) return ensembleReport(await openEnsemble(directory, { onWarning }), ALLOWANCE);
  const content = await readContent(await openResults(directory));
  return { page: await reportPage(content, ALLOWANCE), figures: figureSet(content) };
}

/** Writes report.html and the figures, for a comparison, a sweep or a run in any state. */
export async function writeReport(directory: string, options: ReportOptions = {}): Promise<ReportFiles> {
  const report = await reportOf(directory, options);
  const folder = makeOutputFolder(options.out ?? directory);
  const html = join(folder, FILES.report);
  await writeText(html, report.page);
  const figures: string[] = [];
  if (options.figures === false) return { html, figures };
  for await (const [name, figure] of report.figures) {
    const path = join(folder, 'figures', `${name}.png`);
    await writeFigure(path, figure);
    figures.push(path);
  }
  return { html, figures };
}
