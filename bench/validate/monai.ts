import { max, maxIndex, range } from 'd3-array';
import type { Chart } from '../../src/figures/index.ts';
import type { Results } from '../../src/results/index.ts';
import { cellGeometry, type Check, inUnit, near, saveFigure } from '../support/index.ts';
import type { Experiment } from './measured.ts';

/** Where the run-up was measured, and its range over six repeats, in metres. */
const GULLY = { x: 5.1575, y: 1.88, radius: 0.1, least: 0.08, most: 0.1 };

const millimetres = (metres: number): string => inUnit('mm', 1)(1000 * metres);

/** The highest ground in the gully that the maps count as flooded. */
async function runUp(results: Results): Promise<Check> {
  const maps = (await results.maps())!;
  const { x, y } = cellGeometry(maps);
  const flooded = range(x.length).filter(
    (cell) => maps.maxDepth[cell] > 0 && Math.hypot(x[cell] - GULLY.x, y[cell] - GULLY.y) < GULLY.radius,
  );
  const height = max(flooded, (cell) => maps.bed[cell]) ?? NaN;
  const text = `${1000 * GULLY.least} to ${1000 * GULLY.most} mm`;
  const target = { text, isMet: height >= GULLY.least && height <= GULLY.most };
  return { name: 'run-up in the gully', found: millimetres(height), reference: `measured ${text}`, target };
}

export const monai: Experiment = {
  name: 'monai',
  quick: ['adapt.levels=0'],
  async compare({ results, gauge, isForDocs }) {
    const [checks, panels]: [Check[], Chart[]] = [[], []];
    for (const { name, ...observed } of results.observed) {
      const { times, level } = gauge(name);
      const measured = observed.values.filter((_, i) => observed.times[i] <= results.summary.end);
      const [ours, theirs] = [maxIndex(level), maxIndex(measured)];
      checks.push(
        near(`${name}, peak level`, level[ours], measured[theirs], { share: 0.15 }, millimetres),
        near(`${name}, time of the peak`, times[ours], observed.times[theirs], { amount: 0.3 }, inUnit('s', 2)),
      );
      panels.push({
        title: `Monai, gauge ${name}`,
        x: { label: 'Time (s)', min: 10, max: results.summary.end },
        y: { label: 'Level (m)' },
        series: [
          { label: 'Freshet', x: times, y: level },
          { label: 'measured', x: observed.times.slice(0, measured.length), y: measured, style: 'points' },
        ],
        height: 260,
      });
    }
    await saveFigure('validation-monai', { panels, panelWidth: 320 }, isForDocs);
    return [...checks, await runUp(results)];
  },
};
