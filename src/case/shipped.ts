import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { packageRoot } from '../support/package.ts';

const CASES = join(packageRoot, 'cases');

export function isShipped(file: string): boolean {
  return file.startsWith(CASES + sep);
}

export function shippedFolder(name: string): string {
  return join(CASES, name);
}

/** The names of the cases that come with Freshet, in order. */
export function shippedCases(): string[] {
  return readdirSync(CASES)
    .filter((name) => existsSync(join(shippedFolder(name), 'case.yaml')))
    .sort();
}

export function shippedText(name: string): string {
  return readFileSync(join(shippedFolder(name), 'case.yaml'), 'utf8');
}

export function shippedTitle(name: string): string {
  return /^title: *(['"]?)(.*)\1$/m.exec(shippedText(name))?.[2] ?? '';
}

/** A case whose input files are not shipped says so in its opening comment. */
export function needsData(name: string): boolean {
  return /^#.*--data/.test(shippedText(name));
}

/** Whether a case file keeps the title of a shipped case, or a third of its lines. */
function isCopyOf(name: string, path: string): boolean {
  const linesOf = (text: string): string[] => text.split('\n').flatMap((line) => line.trim() || []);
  try {
    // Without its zeros, UTF-16 reads well enough for this.
    const copied = new Set(linesOf(readFileSync(path, 'utf8').replaceAll(/[\0\uFFFD]/g, '')));
    const lines = linesOf(shippedText(name));
    const kept = lines.filter((line) => copied.has(line));
    return kept.length >= lines.length / 3 || kept.some((line) => line.startsWith('title:'));
  } catch {
    return false;
  }
}

/** "freshet init valley" and then "freshet run valley" runs the shipped case, and not the user's edits. */
export function warningsOfCopy(file: string | undefined): string[] {
  if (!file || !isShipped(file) || isShipped(resolve('case.yaml'))) return [];
  const name = basename(dirname(file));
  const copy = ['case.yaml', 'case.yml', `${name}.yaml`, `${name}.yml`].find((path) => isCopyOf(name, path));
  if (!copy) return [];
  return [
    `"${name}" is the shipped case, not your copy of it in this folder. To use your copy, give ${copy} in its place.`,
  ];
}
