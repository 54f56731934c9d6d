import { existsSync, mkdirSync, rmdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isHeld } from '../output/arrears.ts';
import { explainRefusedMemory } from '../support/address-space.ts';
import { InputError, RunError } from '../support/errors.ts';

const CAUSES: Partial<Record<string, string>> = {
  ENOSPC: 'no space left on the device; the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'a file is larger than the system allows',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EBUSY: 'a file is in use',
  EROFS: 'the file system is read-only',
};

export function cannotWrite(directory: string, error: { code?: string; message: string; path?: string }): RunError {
  const { code = '', message, path } = error;
  const refused = explainRefusedMemory(message);
  if (refused) return new RunError(refused);
  const holder = path && isHeld(error) && existsSync(path) ? ` Does another program have ${basename(path)} open?` : '';
  return new RunError(
    `Cannot write to ${directory}: ${CAUSES[code] ? `${CAUSES[code]} (${code})` : message}.${holder}`,
  );
}

/** Makes the folder, and returns the highest one that this made. */
export function makeFolder(directory: string): string | undefined {
  try {
    return mkdirSync(directory, { recursive: true });
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EEXIST', 'ENOTDIR'].includes(code)) throw cannotWrite(directory, error as Error);
    throw new InputError(`${directory} cannot be made, since a file is in the way. Choose another folder with --out.`);
  }
}

/** Removes `directory` and its parents up to `highest`, as far as they are empty. */
export function removeIfEmpty(directory: string, highest: string): void {
  try {
    for (let folder = directory; folder.startsWith(highest); folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // It holds something.
  }
}
