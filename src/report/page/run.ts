import { stringify } from 'yaml';
import type { Summary } from '../../results/index.ts';
import type { ReportContent } from '../content.ts';
import { columnFormat, formatDuration, formatNumber, formatQuantity } from '../../figures/numbers.ts';
import { type Content, markup, table } from './html.ts';
import { chartGrid } from './series.ts';

/** A case may hold long tables. */
const MOST_CASE_CHARACTERS = 50_000;
const MOST_WARNINGS = 50;

function volumeTable({ volume }: Summary): Content {
  const rows = [
    ['At the start', volume.initial],
    ['In, from boundaries, sources and rain', volume.in],
    ['Out, through boundaries and sinks', volume.out],
    ['At the end', volume.final],
  ] as const;
  const format = columnFormat(
    rows.map(([, value]) => value),
    5,
  );
  const imbalance = volume.final - volume.initial - volume.in + volume.out;
  return table(
    ['Volume balance', 'm³'],
    [...rows.map(([name, value]) => [name, format(value)]), ['Unaccounted for', formatNumber(imbalance, 2)]],
  );
}

function phaseTable({ seconds }: Summary): Content {
  const { total, setup, solve, remesh, partition, output } = seconds;
  const phases = { 'Set-up': setup, Solving: solve, Remeshing: remesh, Partitioning: partition, Output: output };
  const rows = Object.entries(phases).map(([name, time]) => {
    const percent = total > 0 ? Math.min(100, (100 * time) / total) : 0;
    const bar = markup`<span class="share" style="width: ${percent.toFixed(1)}%"></span>`;
    return [name, time.toFixed(2), `${percent.toFixed(0)}%`, bar];
  });
  return table(['Time by phase', 'Seconds', 'Share', ''], rows);
}

export function runSection({ results, charts }: ReportContent, meshMap: Content): Content {
  const { summary } = results;
  const { seconds, threads, cells, warnings } = summary;
  const caseText = stringify(results.case);
  const notices = warnings.slice(0, MOST_WARNINGS).map((warning) => markup`<p class="notice">${warning}</p>`);
  return markup`<h2 class="closing">The run</h2>
<p>${formatQuantity(summary.steps)} steps took ${formatDuration(Number(seconds.total.toPrecision(3)))} on ${threads}
${threads === 1 ? 'thread' : 'threads'}, with at most ${formatQuantity(summary.peakMemoryBytes / 1e6, 1)} MB of memory.
The mesh had ${formatQuantity(cells.initial)} cells at the start and ${formatQuantity(cells.final)} at the end.
The relative error in the volume of water is ${formatNumber(summary.volume.error, 2)}.</p>
${notices}${meshMap}${chartGrid(charts.run)}<div class="grid">${volumeTable(summary)}${phaseTable(summary)}</div>
<details><summary>The case as it was run</summary>
<pre>${caseText.slice(0, MOST_CASE_CHARACTERS)}${caseText.length > MOST_CASE_CHARACTERS && '\n… (run.json holds the rest)'}</pre>
${summary.stateHash && markup`<p class="hint">Hash of the final state: ${summary.stateHash}</p>`}</details>`;
}
