import { createHash } from 'node:crypto';
import { InputError } from '../support/errors.ts';

/** One value for each varied key. */
export interface Combination {
  /** Its folder: named for its values, or for its number in a sample, so that a sweep can be enlarged later. */
  name: string;
  values: Record<string, string>;
  /** The values as overrides. */
  set: string[];
}

export interface Variation {
  key: string;
  values: string[];
}

const MOST_RUNS = 10_000;
const LONGEST_NAME = 100;

/** Splits at the commas that are outside brackets and quotes. */
function splitValues(text: string): string[] {
  const values = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|(?<![\p{L}\p{N}])'[^']*'|./gsu)) {
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
    if (token === ',' && depth === 0) values.push('');
    else values[values.length - 1] += token;
  }
  return values.map((value) => value.trim());
}

function parseVariation(text: string): Variation {
  const [, key, list = ''] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
  const values = splitValues(list);
  if (values.includes('')) {
    throw new InputError(`--vary ${text}: give a key and its values, such as --vary manning=0.02,0.03.`);
  }
  const repeated = values.find((value, index) => values.indexOf(value) < index);
  if (repeated) throw new InputError(`--vary ${text}: ${repeated} is given twice.`);
  return { key, values };
}

/** The overrides themselves where every file system tells them apart; otherwise their gist and a digest. */
function folderName(set: string[]): string {
  const plain = set.join('_');
  const gist = plain.replaceAll(/[^\w.=+-]+/g, '-').slice(0, LONGEST_NAME);
  if (gist === plain && set.every((override) => /=[a-z\d.+-]*[a-z\d]$/.test(override))) return plain;
  return `${gist}-${createHash('sha256').update(JSON.stringify(set)).digest('hex').slice(0, 8)}`;
}

export function parseVariations(vary: readonly string[]): Variation[] {
  const variations = vary.map(parseVariation);
  if (variations.length === 0) throw new InputError('Say what to vary, such as --vary manning=0.02,0.03.');
  const repeated = variations.find(({ key }, index) => variations.findIndex((other) => other.key === key) < index);
  if (repeated) throw new InputError(`--vary names ${repeated.key} twice. List all its values once.`);
  return variations;
}

export function checkRunCount(count: number): void {
  if (count > MOST_RUNS) throw new InputError(`That makes ${count} runs, and a sweep has at most ${MOST_RUNS}.`);
}

export function overridesOf(values: Record<string, string>): string[] {
  return Object.entries(values).map(([key, value]) => `${key}=${value}`);
}

/** Every combination of `KEY=A,B,...` lists; the last key changes fastest. */
export function combinationsOf(vary: readonly string[]): Combination[] {
  const variations = parseVariations(vary);
  checkRunCount(variations.reduce((product, { values }) => product * values.length, 1));
  return variations
    .reduce<Record<string, string>[]>(
      (partial, { key, values }) => partial.flatMap((chosen) => values.map((value) => ({ ...chosen, [key]: value }))),
      [{}],
    )
    .map((values) => {
      const set = overridesOf(values);
      return { name: folderName(set.toSorted()), values, set };
    });
}
