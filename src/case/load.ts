import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { readText } from '../formats/text/decode.ts';
import { InputError } from '../support/errors.ts';
import { listWords, nearestWord, spellingDistance } from '../support/nearest.ts';
import { isFolder, shownPath } from '../support/paths.ts';
import { LIMITS } from './limits.ts';
import { applyOverrides } from './overrides.ts';
import { type CaseOrigin, placeOf } from './place.ts';
import { type Case, caseSchema, type CompleteCase } from './schema/case.ts';
import { explain } from './schema/explain.ts';
import { layersOf, namesModule } from './schema/field.ts';
import { shippedCases, shippedFolder } from './shipped.ts';
import { type ParsedYaml, parseYaml } from './yaml.ts';

export interface LoadOptions {
  /** Overrides, each `KEY=VALUE` with the value in YAML. */
  set?: readonly string[];
  /** Where to look for input files that are not beside the case. */
  data?: string;
}

/** What the readers chose, for `check` to tell. */
export interface Findings {
  /** The variable of the mesh file that gave its heights, after `minus` if it holds depths. */
  bedVariable?: string;
}

/** A valid case whose input files have not been read yet. It is plain JSON. */
export interface LoadedCase extends CaseOrigin {
  name: string;
  case: CompleteCase;
  /** The absolute folders in which relative paths are tried: the case's own, then the data folder if there is one. */
  folders: string[];
  /** What had to be assumed in reading the case file. `resolveCase` repeats them. */
  warnings?: string[];
  /** Of the defaults. A case from a checkpoint of format 1 has none, and keeps those that it began with. */
  edition?: number;
  /** If present, `resolveCase` fills it in. */
  findings?: Findings;
}

const CASE_FILES = ['case.yaml', 'case.yml', 'case.json'];
/** Keys that mean the same left empty as left out, as happens when all their lines are commented out. */
const SECTIONS = ['initial', 'boundaries', 'sources', 'adapt', 'output', 'checkpoint'];
const MOST_PROBLEMS = 5;
const EDITION = 2;

/** `source` is a case file, a folder that holds one, the name of a shipped case, or the case itself. */
export async function loadCase(source: string | Case, { set = [], data }: LoadOptions = {}): Promise<LoadedCase> {
  const dataFolders = data === undefined ? [] : [dataFolder(data)];
  const file = typeof source === 'string' ? findCase(source) : undefined;
  const warnings: string[] = [];
  const written = file ? readCaseFile(shownPath(file), warnings) : { value: source, lines: {} };
  const valid = validate(written, set, file);
  const folders = [file ? dirname(file) : process.cwd(), ...dataFolders];
  const loaded = {
    name: nameOf(file, valid.case),
    ...(file && { file }),
    folders,
    warnings,
    edition: EDITION,
    ...valid,
  };
  const [code] = file ? keysNamingCode(loaded) : [];
  if (code) {
    throw new InputError(
      `${placeOf(loaded, code)}: a case file cannot run code. Use a formula, or give the library the case as an object.`,
    );
  }
  return loaded;
}

/** The absolute path of the folder that `--data` names. */
export function dataFolder(data: string): string {
  if (!isFolder(data)) throw new InputError(`--data ${data}: there is no such folder.`);
  return resolve(data);
}

/** The same case with some keys changed. Defaults that were already filled in stay. */
export function overrideCase(loaded: LoadedCase, set: readonly string[]): LoadedCase {
  return { ...loaded, ...validate({ value: loaded.case, lines: loaded.lines }, set, loaded.file) };
}

/** The keys of fields that are given as `{module, export}`. */
export function keysNamingCode({ case: { bed, manning, initial } }: LoadedCase): string[] {
  const fields = [['bed', bed] as const, ['manning', manning] as const];
  return [...fields, ...Object.entries(initial).map(([name, spec]) => [`initial.${name}`, spec] as const)]
    .flatMap(([key, spec]) => (spec === undefined ? [] : layersOf(spec, key)))
    .filter(({ layer }) => namesModule(layer))
    .map(({ amountKey }) => `${amountKey}.module`);
}

function readCaseFile(path: string, warnings: string[]): ParsedYaml {
  const text = readText(path, { limit: LIMITS.fileBytes, warn: (message) => warnings.push(message) });
  // Text copied from a web page is indented with no-break spaces, which YAML takes for letters.
  return parseYaml(text.replaceAll('\u00a0', ' '), path);
}

function findCase(source: string): string {
  const candidates = isFolder(source) ? CASE_FILES.map((name) => join(source, name)) : [source];
  const found = candidates.find((path) => existsSync(path));
  if (found) return resolve(found);
  const shipped = shippedCases();
  if (shipped.includes(source)) return join(shippedFolder(source), 'case.yaml');
  if (isFolder(source)) throw new InputError(`${source}: this folder holds no case.yaml. "freshet init" starts one.`);
  const nearest = nearestWord(source, shipped) ?? '';
  const advice =
    spellingDistance(source, nearest) < 0.4 ? `Did you mean "${nearest}"?` : `Shipped cases: ${listWords(shipped)}.`;
  throw new InputError(`${source}: there is no such file, folder or shipped case. ${advice}`);
}

function nameOf(file: string | undefined, { title }: CompleteCase): string {
  if (file) return (CASE_FILES.includes(basename(file)) && basename(dirname(file))) || basename(file, extname(file));
  const words = title?.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  return words?.join('-').slice(0, 60) ?? 'case';
}

function validate(written: ParsedYaml, set: readonly string[], file?: string): Pick<LoadedCase, 'case' | 'lines'> {
  if (typeof written.value !== 'object' || written.value === null || Array.isArray(written.value)) {
    const place = placeOf({ file, lines: {} }, '');
    throw new InputError(`${place}: this is not a case, which is a map with keys such as "mesh" and "time".`);
  }
  const { value, lines } = applyOverrides(written, set);
  const entries = Object.entries(value as object).filter(([key, each]) => each !== null || !SECTIONS.includes(key));
  const given = Object.fromEntries(entries);
  const result = caseSchema.safeParse(given);
  if (!result.success) {
    const problems = explain(result.error.issues, given).slice(0, MOST_PROBLEMS);
    throw new InputError(
      problems.map(({ path, message }) => `${placeOf({ file, lines }, path.join('.'))}: ${message}`).join('\n'),
    );
  }
  const { time, output } = result.data;
  const gaugeEvery = output.gaugeEvery ?? defaultGaugeInterval(time.end);
  return { case: { ...result.data, output: { ...output, gaugeEvery } }, lines };
}

/** The power of ten that gives 500 to 5,000 samples. */
function defaultGaugeInterval(end: number): number {
  return end > 0 ? Number(`1e${Math.floor(Math.log10(end / 500))}`) : 1;
}
