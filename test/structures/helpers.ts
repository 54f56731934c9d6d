import { greatest, structureRows } from '../solver/simulate.ts';

/** A line from x, y pairs in turn. */
export { series as line } from '../solver/simulate.ts';

export const lastRow = (run, name) => structureRows(run, name).at(-1);

/** The range of a structure's discharge from a time on, over its mean. */
export function flutter(run, name, from) {
  const flows = structureRows(run, name).flatMap(({ time, discharge }) => (time >= from ? discharge : []));
  return (greatest(flows) + greatest(flows, (flow) => -flow)) / Math.abs(flows.reduce((a, b) => a + b) / flows.length);
}

export const relativeError = (value, exact) => Math.abs(value / exact - 1);
