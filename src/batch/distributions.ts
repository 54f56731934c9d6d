import type { Distribution } from '../results/sweep-record.ts';
import { parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { spellingDistance } from '../support/nearest.ts';

const FORMS = {
  uniform: 'uniform(MIN,MAX)',
  loguniform: 'loguniform(MIN,MAX)',
  triangular: 'triangular(MIN,MODE,MAX)',
} as const;

const NAMES = Object.keys(FORMS) as (keyof typeof FORMS)[];

/** Values are rounded to about this share of their range, so that tables stay readable. */
const RESOLUTION = 1e-6;

/** The name and the arguments, if the text has the form of a call. */
export function splitCall(text: string): { name: string; words: string[] } | undefined {
  const [, name, list] = /^([a-z][\w-]*)\s*\(([^()]*)\)$/i.exec(text) ?? [];
  if (!name) return undefined;
  return { name: name.toLowerCase().replaceAll(/[_-]/g, ''), words: list.split(',').map((word) => word.trim()) };
}

/** Other calls are formulas, such as max(x, 1). */
export function namesDistribution(text: string): boolean {
  const name = splitCall(text)?.name ?? '';
  return NAMES.some((known) => spellingDistance(name, known) < 0.3);
}

/** A plain number, or the seconds in a time such as 10m. */
export function parseBound(word: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word) ? Number(word) : parseDuration(word);
}

export function parseDistribution(key: string, text: string): Distribution {
  const refuse = (remedy: string): never => {
    throw new InputError(`--vary ${key}=${text}: ${remedy}.`);
  };
  const call = splitCall(text);
  const distribution = NAMES.find((name) => name === call?.name);
  if (!call || !distribution) {
    return refuse(`give ${Object.values(FORMS).join(', ')} or a list to draw from. A fixed value goes in --set`);
  }
  const numbers = call.words.map(parseBound);
  if (numbers.length !== FORMS[distribution].split(',').length || !numbers.every(Number.isFinite)) {
    refuse(`write ${FORMS[distribution]}, with numbers that have decimal points`);
  }
  const [min, max] = [numbers[0], numbers.at(-1)!];
  if (!(min < max && min <= numbers[1] && numbers[1] <= max)) refuse(`the numbers of ${FORMS[distribution]} must rise`);
  if (distribution === 'loguniform' && min <= 0) refuse('both ends of loguniform must be above zero');
  return distribution === 'triangular' ? { distribution, min, mode: numbers[1], max } : { distribution, min, max };
}

function exactQuantile(law: Distribution, share: number): number {
  const { min, max } = law;
  if (law.distribution !== 'triangular') {
    return law.distribution === 'uniform' ? min + share * (max - min) : min * Math.exp(share * Math.log(max / min));
  }
  return share * (max - min) < law.mode - min
    ? min + Math.sqrt(share * (max - min) * (law.mode - min))
    : max - Math.sqrt((1 - share) * (max - min) * (max - law.mode));
}

/** The value below which that share of the distribution lies. */
export function quantile(law: Distribution, share: number): number {
  const value = exactQuantile(law, share);
  const range = law.distribution === 'loguniform' ? Math.min(value, law.max - law.min) : law.max - law.min;
  const digits = Math.ceil(Math.log10(Math.abs(value) / (range * RESOLUTION)));
  return Math.min(law.max, Math.max(law.min, Number(value.toPrecision(Math.min(17, Math.max(1, digits))))));
}
