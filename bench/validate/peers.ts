import { atMost, type Check, type Report, reportOf, scientific, simulate } from '../support/index.ts';
import { meanDepthError } from './depth-error.ts';
import { ritter, stoker, thacker } from './exact.ts';

/** Mean depth errors in metres, on the meshes of the shipped cases. */
const CASES = [
  { name: 'ritter', exact: ritter, anuga: 5.7e-4, target: 5.7e-4 },
  { name: 'stoker', exact: stoker, anuga: 6.1e-4, target: 6.1e-4 },
  { name: 'thacker', exact: thacker, anuga: 4.3e-4, target: 6e-5 },
];

export async function peers(): Promise<Report> {
  const checks: Check[] = [];
  for (const { name, exact, anuga, target } of CASES) {
    const outcome = await simulate(name);
    const error = meanDepthError(outcome, exact(outcome.frame.time));
    checks.push(atMost(`\`${name}\`, depth error (m)`, error, target, scientific, `ANUGA ${scientific(anuga, 2)}`));
  }
  return reportOf(checks);
}
