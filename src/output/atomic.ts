import {
  appendFileSync,
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isHeld, keepsArrears, nowOrLater, PATIENCE_MS } from './arrears.ts';
import { FILES, PARTIAL_SUFFIX } from './layout.ts';

/** A run writes these again and again, and no checkpoint depends on them. */
const REWRITTEN_FILES: readonly string[] = [
  FILES.summary,
  FILES.index,
  FILES.xdmf,
  FILES.maps,
  FILES.places,
  FILES.placeStore,
  FILES.risk,
  FILES.profiles,
];

export function withDescriptor<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Makes renames in a folder last through a power cut, on the systems that let a folder be synced. */
export function syncFolder(folder: string): void {
  try {
    withDescriptor(folder, 'r', fsyncSync);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'].includes(code)) throw error;
  }
}

/** On Windows a rename fails while another program has either file open, as a virus scanner does with each new one. */
async function renamePatiently(from: string, to: string): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let pause = 10; ; pause = Math.min(2 * pause, 200)) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!isHeld(error) || performance.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}

/** HDF5 does not reliably say why a write failed, so the system is asked by writing on. */
function causeOf(error: unknown, path: string): unknown {
  try {
    appendFileSync(path, Buffer.alloc(1 << 16));
    return error;
  } catch (systemError) {
    return systemError;
  }
}

/**
 * Has `write` fill a file beside `path`, syncs it and renames it, so that a crash or a reader meets either the old
 * file or the whole new one. With `keepAs`, the old file stays under that name.
 */
export async function writeAtomically(
  path: string,
  write: (partialPath: string) => void | Promise<void>,
  { keepAs, partial = path + PARTIAL_SUFFIX }: { keepAs?: string; partial?: string } = {},
): Promise<void> {
  const mayWait = keepsArrears() && REWRITTEN_FILES.includes(basename(path));
  writeFileSync(partial, '');
  try {
    await write(partial);
    withDescriptor(partial, 'r+', fsyncSync);
  } catch (error) {
    const cause = causeOf(error, partial);
    rmSync(partial, { force: true });
    // An earlier version that was waiting for its name has gone with it.
    if (mayWait) nowOrLater(path, () => {});
    throw cause;
  }
  if (keepAs && existsSync(path)) {
    // The new file matters more than the spare one.
    await renamePatiently(path, keepAs).catch(() => {});
  }
  if (mayWait) nowOrLater(path, () => renameSync(partial, path));
  else {
    await renamePatiently(partial, path).catch((error: unknown) => {
      rmSync(partial, { force: true });
      throw error;
    });
  }
  syncFolder(dirname(path));
}

export function writeText(path: string, text: string): Promise<void> {
  return writeAtomically(path, (partial) => writeFileSync(partial, text));
}

function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return writeText(path, jsonText(value));
}

/**
 * For a disk with no room for a second file, or a file that cannot be replaced. Spaces claim the room first, so a
 * failure leaves the old JSON whole.
 */
export function overwriteJson(path: string, value: unknown): void {
  const text = Buffer.from(jsonText(value));
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  appendFileSync(path, ' '.repeat(Math.max(0, text.length - size)));
  writeFileSync(path, Buffer.alloc(statSync(path).size, ' ').fill(text, 0, text.length), { flag: 'r+' });
}
