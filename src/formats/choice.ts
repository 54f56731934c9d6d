import { listWords } from '../support/nearest.ts';
import { quoted, refuse } from './refusal.ts';

/** The wanted one of a file's layers or sheets, in any letter case, or else its only one. `key` names it in a case. */
export function chooseOne(file: string, key: 'layer' | 'sheet', names: string[], wanted: string | undefined): string {
  if (wanted === undefined && names.length === 1) return names[0];
  const found =
    names.find((name) => name === wanted) ?? names.find((name) => name.toLowerCase() === wanted?.toLowerCase());
  if (found !== undefined) return found;
  const problem = wanted === undefined ? `it has several ${key}s` : `it has no ${key} ${quoted(wanted)}`;
  return refuse(file, `${problem}. Write {file, ${key}} with one of: ${listWords(names)}.`);
}
