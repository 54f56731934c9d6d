import { existsSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { dataFolder, loadCase, type LoadedCase, overrideCase } from '../case/index.ts';
import { isShipped } from '../case/shipped.ts';
import { hashFile } from '../output/digest.ts';
import type { InputDigest } from '../output/records.ts';
import { InputError } from '../support/errors.ts';
import { caseChanges } from './changes.ts';

/** Where a run's case came from. */
export interface Origin {
  /** As the run began. */
  loaded: LoadedCase;
  /** The overrides that it began with. */
  set: string[];
  /** The overrides given on resuming. */
  amendments: string[];
  /** The digest of the case file, if the user has one. */
  sha256?: string;
  /** The results folder, as it was when these paths were recorded. */
  directory: string;
}

/** The keys that can change without changing what is already computed. */
const AMENDABLE = ['time.end', 'checkpoint.every'];

export function originOf(loaded: LoadedCase, set: string[], directory: string): Origin {
  // A shipped case is not the user's to edit, and may change with an update.
  const isUsers = loaded.file !== undefined && !isShipped(loaded.file);
  return { loaded, set, amendments: [], directory, sha256: isUsers ? hashFile(loaded.file!).digest('hex') : undefined };
}

/** Follows the case and its inputs if they were moved or copied along with the results. */
export function relocate(origin: Origin, inputs: readonly InputDigest[], directory: string, data?: string): Origin {
  const { file, folders } = origin.loaded;
  const moved = (path: string): string => resolve(directory, relative(origin.directory, path));
  const found = folders.map((folder, index) => {
    const held = inputs.map(({ path }) => path).filter((path) => path.startsWith(folder + sep));
    const paths = file && index === 0 ? [file] : held;
    return paths.length > 0 && paths.every((path) => existsSync(moved(path))) ? moved(folder) : folder;
  });
  if (data !== undefined) found[1] = dataFolder(data);
  return {
    ...origin,
    directory,
    loaded: { ...origin.loaded, folders: found, file: file && join(found[0], basename(file)) },
  };
}

export function currentCase({ loaded, amendments }: Origin): LoadedCase {
  return overrideCase(loaded, amendments);
}

export function amend(origin: Origin, set: readonly string[]): Origin {
  const before = currentCase(origin);
  const changes = caseChanges(before.case, overrideCase(before, set).case);
  const refused = changes.filter(({ key }) => !AMENDABLE.includes(key));
  if (refused.length > 0) {
    throw new InputError(
      `A resumed run can change only ${AMENDABLE.join(' and ')}, but ${refused.map(({ text }) => text).join('; ')}. ` +
        'Start a new run for that.',
    );
  }
  return changes.length > 0 ? { ...origin, amendments: [...origin.amendments, ...set] } : origin;
}

/** The first release stored these with every case, whereas they now follow from the ground. */
function withFirstDefaults(loaded: LoadedCase): LoadedCase {
  const { indicator = 'wlr', tolerance = 0.01 } = loaded.case.adapt;
  return overrideCase(loaded, [`adapt.indicator=${indicator}`, `adapt.tolerance=${tolerance}`]);
}

/** The checkpoint holds the case, so its file is not needed; but an edit to it must not be ignored in silence. */
export async function checkCaseFile(origin: Origin): Promise<void> {
  const { loaded, sha256 } = origin;
  if (!sha256 || !loaded.file || !existsSync(loaded.file) || hashFile(loaded.file).digest('hex') === sha256) return;
  const firstEnd = loaded.case.time.end;
  const isExtended = currentCase(origin).case.time.end !== firstEnd;
  const edited = await loadCase(loaded.file, { set: [...origin.set, ...(isExtended ? [`time.end=${firstEnd}`] : [])] });
  const asStored = loaded.edition === undefined ? withFirstDefaults(edited) : edited;
  const changes = caseChanges(overrideCase(loaded, []).case, asStored.case).filter(
    ({ key }) => key !== 'checkpoint.every',
  );
  if (changes.length === 0) return;
  const remedy = changes.some(({ key }) => key === 'time.end')
    ? `To run to the new end, add --set time.end=${edited.case.time.end}.`
    : 'Undo the change, or start a new run.';
  throw new InputError(
    `${loaded.file} has changed since the run began: ${changes.map(({ text }) => text).join('; ')}. ${remedy}`,
  );
}
