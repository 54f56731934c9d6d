import type { Variable } from '../results/sweep-record.ts';
import { InputError } from '../support/errors.ts';
import { checkRunCount, type Combination, overridesOf, parseVariations, type Variation } from './combinations.ts';
import { namesDistribution, parseDistribution, quantile } from './distributions.ts';
import { haltonAxis } from './halton.ts';

export const DEFAULT_SEED = 1;

function variableOf({ key, values }: Variation): Variable {
  if (values.length === 1) return { key, ...parseDistribution(key, values[0]) };
  if (values.some(namesDistribution))
    throw new InputError(`--vary ${key}: give one distribution, or a list of values.`);
  return { key, distribution: 'list', values };
}

export function variablesOf(vary: readonly string[], isSampled: boolean): Variable[] {
  return parseVariations(vary).map(({ key, values }) => {
    if (isSampled) return variableOf({ key, values });
    const law = values.find(namesDistribution);
    if (law) throw new InputError(`--vary ${key}=${law}: say how many runs to draw, such as --sample 100.`);
    return { key, distribution: 'list', values };
  });
}

function valueAt(variable: Variable, share: number): string {
  if (variable.distribution !== 'list') return String(quantile(variable, share));
  return variable.values[Math.floor(share * variable.values.length)];
}

/** A member's values follow from its number, the seed and the keys, so a larger sample begins with the smaller one. */
export function sampleOf(variables: readonly Variable[], count: number, seed: number): Combination[] {
  if (!(Number.isInteger(count) && count >= 1)) throw new InputError(`sample must be a number of runs, not ${count}.`);
  if (!(Number.isSafeInteger(seed) && seed >= 0)) throw new InputError(`seed must be a whole number, not ${seed}.`);
  checkRunCount(count);
  const keys = variables.map(({ key }) => key).toSorted();
  const axes = variables.map(({ key }) => haltonAxis(keys.indexOf(key), seed));
  return Array.from({ length: count }, (_, index) => {
    const values = Object.fromEntries(variables.map((each, axis) => [each.key, valueAt(each, axes[axis](index))]));
    return { name: `member-${String(index).padStart(4, '0')}`, values, set: overridesOf(values) };
  });
}
