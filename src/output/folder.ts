// Which files in a results folder are Freshet's, and so may be replaced.
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../support/errors.ts';
import { isSealed } from './checkpoint.ts';
import { FILES, FRAMES_FOLDER, frameNumberOf, MAP_VARIABLES, PARTIAL_SUFFIX } from './layout.ts';

/** The case of a run that was stopped during its set-up. */
export const UNSTARTED_FILE = 'unstarted.json';

const FILE_NAMES: readonly string[] = Object.values(FILES);

const MAPS = Object.values(MAP_VARIABLES)
  .map(({ name }) => name)
  .join('|');
const AT_TIME = String.raw`_[-+.\de]+s`;

/** What "freshet report" and "freshet export" write unless told where to. */
const DERIVED_FILES = {
  figures: new RegExp(String.raw`^(${MAPS}|flood|mesh|gauges|peaks|sections|structures|profiles|run)\.png$`),
  export: new RegExp(
    String.raw`^((${MAPS}|(depth|level|speed|u|v|bed)${AT_TIME})\.tif(\.aux\.xml)?|(outline(${AT_TIME})?|places)\.geojson|frames\.nc)$`,
  ),
};

/** Paths within the folder. */
function filesIn(directory: string, folder: string, isOwn: (name: string) => boolean): string[] {
  const path = join(directory, folder);
  return statSync(path, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(path)
        .filter(isOwn)
        .map((name) => join(folder, name))
    : [];
}

function frameFiles(directory: string): string[] {
  return filesIn(directory, FRAMES_FOLDER, (name) => frameNumberOf(name) !== undefined);
}

function resultFiles(directory: string): string[] {
  return [
    ...filesIn(directory, '', (name) => FILE_NAMES.includes(name)),
    ...frameFiles(directory),
    ...Object.entries(DERIVED_FILES).flatMap(([folder, pattern]) =>
      filesIn(directory, folder, (name) => pattern.test(name)),
    ),
  ];
}

function hasRecord(directory: string): boolean {
  try {
    const record = JSON.parse(readFileSync(join(directory, FILES.record), 'utf8')) as object;
    return 'formatVersion' in record && 'case' in record;
  } catch {
    return false;
  }
}

export function hasCheckpoint(directory: string): boolean {
  return [FILES.checkpoint, FILES.previousCheckpoint].some((name) => existsSync(join(directory, name)));
}

/** Refuses a folder in which a new run would replace what it may not. */
export function checkFree(directory: string, overwrite: boolean): void {
  const [first] = resultFiles(directory);
  if (first === undefined) return;
  if (!hasRecord(directory) && !isSealed(join(directory, FILES.checkpoint)) && frameFiles(directory).length === 0) {
    throw new InputError(
      `${join(directory, first)} is in the way, and Freshet did not write it. Move it, or choose another folder with --out.`,
    );
  }
  if (overwrite) return;
  throw new InputError(
    `${directory} already holds results. Replace them with --overwrite, choose another folder with --out, ` +
      'or go on with "freshet resume".',
  );
}

export function checkInputsSurvive(directory: string, inputFiles: readonly string[]): void {
  const doomed = new Set(resultFiles(directory).map((name) => join(realpathSync(directory), name)));
  const input = inputFiles.find((path) => doomed.has(realpathSync(path)));
  if (input) throw new InputError(`The results would replace the input ${input}. Choose another folder with --out.`);
}

export function removePartials(directory: string): void {
  for (const name of FILE_NAMES) rmSync(join(directory, name + PARTIAL_SUFFIX), { force: true });
}

/** Should this be cut short, what is left cannot be resumed, and is still known as Freshet's. */
export function removeResults(directory: string): void {
  const others = resultFiles(directory).filter((name) => name !== FILES.record);
  for (const name of [
    FILES.previousCheckpoint,
    FILES.checkpoint,
    FILES.summary,
    ...others,
    UNSTARTED_FILE,
    FILES.record,
  ]) {
    rmSync(join(directory, name), { force: true });
  }
}
