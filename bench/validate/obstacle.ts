import { max, sort } from 'd3-array';
import type { Chart } from '../../src/figures/index.ts';
import type { GaugeSeries, Observation } from '../../src/results/index.ts';
import { valueAt } from '../../src/solver/series.ts';
import { type Check, inUnit, rootMeanSquare, saveFigure } from '../support/index.ts';
import type { Experiment } from './measured.ts';

/** The RMS error in metres, over the times of the measured points. */
export function depthErrorAtGauge(
  { times, depth }: Pick<GaugeSeries, 'times' | 'depth'>,
  observed: Observation,
): number {
  const computed = { times: Float64Array.from(times), values: Float64Array.from(depth) };
  return rootMeanSquare(observed.times.map((time, i) => valueAt(computed, time) - observed.values[i]));
}

export const obstacle: Experiment = {
  name: 'triangular-obstacle',
  quick: ['mesh.rectangle.cells=[190, 1]'],
  async compare({ results, gauge, isForDocs }) {
    const metres = inUnit('m', 3);
    const [checks, panels]: [Check[], Chart[]] = [[], []];
    for (const observed of sort(results.observed, ({ name }) => gauge(name).position[0])) {
      const computed = gauge(observed.name);
      checks.push(
        { name: `${observed.name}, RMS depth error`, found: metres(depthErrorAtGauge(computed, observed)) },
        {
          name: `${observed.name}, greatest depth`,
          found: metres(max(computed.depth)!),
          reference: `measured ${inUnit('m', 2)(max(observed.values)!)}`,
        },
      );
      panels.push({
        title: `Triangular obstacle, gauge ${observed.name}`,
        x: { label: 'Time (s)', min: 0, max: results.summary.end },
        y: { label: 'Depth (m)' },
        series: [
          { label: 'Freshet', x: computed.times, y: computed.depth },
          { label: 'measured', x: observed.times, y: observed.values, style: 'points' },
        ],
      });
    }
    await saveFigure('validation-obstacle', { panels, panelWidth: 400 }, isForDocs);
    return checks;
  },
};
