import type { Chart } from '../../src/figures/index.ts';
import { atMost, type Check, percent, type Report, reportOf, saveFigure } from '../support/index.ts';
import { measureRunoff } from './depth-error.ts';
import { rainPlane } from './exact.ts';
import { depthProfile } from './profile.ts';

const MESHES = { regular: [], irregular: ['mesh.rectangle.jitter=0.2'] };

export async function rain(): Promise<Report> {
  const [checks, panels]: [Check[], Chart[]] = [[], []];
  for (const [kind, set] of Object.entries(MESHES)) {
    const { end, errors } = await measureRunoff(set);
    const depth = (where: string, error: number): Check =>
      atMost(`${kind}: depth error, ${where}`, error, 0.15, percent, 'kinematic wave');
    checks.push(
      depth('mean', errors.mean),
      depth('worst cell', errors.worst),
      atMost(`${kind}: outflow error`, errors.outflow, 0.01, percent, 'the rain'),
    );
    panels.push(depthProfile(`Rain on a plane, ${kind} mesh`, end, rainPlane));
  }
  await saveFigure('validation-rain', { panels });
  return reportOf(checks);
}
