import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { limits } from './limits.ts';
import { refuse } from './refusal.ts';

export interface ReadOptions {
  /** Hears of each assumption that a reader had to make. */
  warn?: (message: string) => void;
  /** Hears of each further file that a reader found it had to read, such as the tiles of a mosaic. */
  uses?: (path: string) => void;
  /** The code page of text that is not Unicode, such as `windows-1250`. */
  encoding?: string;
}

function accessing<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') refuse(file, 'there is no such file. Check the name and the folder.');
    return refuse(file, code === 'EACCES' ? 'you have no permission to read it.' : `cannot be read (${message}).`);
  }
}

export function fileSize(file: string): number {
  const stats = accessing(file, () => statSync(file));
  if (!stats.isFile()) refuse(file, `this is ${stats.isDirectory() ? 'a folder' : 'a device or pipe'}. Name a file.`);
  if (stats.size === 0) refuse(file, 'the file is empty.');
  return stats.size;
}

export function readBytes(file: string, limit: number = limits.fileBytes): Buffer {
  const size = fileSize(file);
  if (size > limit) {
    const [has, may] = [size, limit].map((bytes) => Math.ceil(bytes / 2 ** 20));
    refuse(file, `it has ${has} MiB, and the limit for such a file is ${may} MiB. Cut it down to the model's area.`);
  }
  return accessing(file, () => readFileSync(file));
}

/** Up to `length` bytes from `offset` on. */
export function readPart(file: string, offset: number, length: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, fileSize(file) - offset)));
  if (bytes.length === 0) return bytes;
  const handle = accessing(file, () => openSync(file, 'r'));
  try {
    return bytes.subarray(0, readSync(handle, bytes, 0, bytes.length, offset));
  } finally {
    closeSync(handle);
  }
}

/** The file of the same name with another extension, in either letter case, if there is one. */
export function companionFile(file: string, extension: string): string | undefined {
  const stem = file.replace(/\.[^./\\]*$/, '');
  return [extension, extension.toUpperCase()].map((ending) => `${stem}.${ending}`).find((path) => existsSync(path));
}

/** The files beside this one that may be read with it, and so are inputs too. */
export function companionFiles(file: string): string[] {
  const extensions = /\.shp$/i.test(file) ? ['dbf', 'cpg'] : /\.tiff?$/i.test(file) ? ['tfw', 'wld'] : [];
  return ['prj', ...extensions].flatMap((extension) => companionFile(file, extension) ?? []);
}
