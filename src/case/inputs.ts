import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { companionFiles } from '../formats/index.ts';
import type { Point } from '../mesh/mesh.ts';
import { InputError } from '../support/errors.ts';
import { shownPath } from '../support/paths.ts';
import type { Findings, LoadedCase } from './load.ts';
import { placeOf } from './place.ts';

/** What the parts of a case share while they are read. Keys are dotted, as in `sources.0.polygon`. */
export class Inputs {
  readonly files: Set<string> = new Set();
  readonly warnings: Set<string>;
  readonly findings: Findings;
  /** The model's coordinate system, once something has declared one. */
  crs?: string;
  /** The date of time zero, and the key of the series that set it unless the case did. */
  start?: { date: string; key?: string };
  /** The time at which the run ends. */
  readonly end: number;
  /** The middle of the mesh, once it is made. */
  centre?: Point;
  /** False outside the squares that lie wholly on the terrain, where a mesh made from a raster has others too. */
  isOnTerrain?: (x: number, y: number) => boolean;
  private readonly loaded: LoadedCase;

  constructor(loaded: LoadedCase) {
    this.loaded = loaded;
    this.warnings = new Set(loaded.warnings);
    this.findings = loaded.findings ?? {};
    this.end = loaded.case.time.end;
    if (loaded.case.time.start !== undefined) this.start = { date: loaded.case.time.start };
  }

  /** The case comes from a checkpoint of format 1, whose mesh must be made again as it was. */
  get isFirstEdition(): boolean {
    return this.loaded.edition === undefined;
  }

  get hasBed(): boolean {
    return this.loaded.case.bed !== undefined;
  }

  place(key: string): string {
    return placeOf(this.loaded, key);
  }

  error(key: string, problem: string): InputError {
    return new InputError(`${this.place(key)}: ${problem}`);
  }

  warn(key: string, message: string): void {
    this.warnings.add(`${this.place(key)}: ${message}`);
  }

  /** For the options of a reader, whose warnings name their file. */
  readonly hear = (message: string): void => void this.warnings.add(message);

  /** For the options of a reader that finds further files. A checkpoint of format 1 has no digests of those. */
  readonly uses = (path: string): void => {
    if (!this.isFirstEdition) this.files.add(resolve(path));
    else if (!this.files.has(resolve(path))) this.hear(`${path} is read now, but was passed over when the run began.`);
  };

  /** Finds an input file and notes it as read. */
  path(key: string, name: string): string {
    const { folders } = this.loaded;
    // A case that was written on Windows has backslashes.
    const spellings = [name, name.replaceAll('\\', '/')];
    const path = folders.flatMap((folder) => spellings.map((each) => resolve(folder, each))).find(existsSync);
    if (path === undefined) {
      if (isAbsolute(name)) throw this.error(key, `there is no file "${name}".`);
      const tried = folders.map((folder) => (folder === process.cwd() ? 'the current folder' : shownPath(folder)));
      const remedy = folders.length > 1 ? '' : ', or give its folder with --data DIR';
      throw this.error(key, `there is no file "${name}" in ${tried.join(' or ')}. Check the name${remedy}.`);
    }
    for (const file of [path, ...companionFiles(path)]) this.files.add(file);
    return shownPath(path);
  }

  /** Puts the key's place before the message of any refusal that lacks it. */
  async within<T>(key: string, action: () => T | Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      if (!(error instanceof InputError) || error.message.startsWith(this.place(key))) throw error;
      throw this.error(key, error.message);
    }
  }

  read<T>(key: string, name: string, reader: (path: string) => T | Promise<T>): Promise<T> {
    const path = this.path(key, name);
    return this.within(key, () => reader(path));
  }
}

/** The entries of what may be one thing or a list of them, each with its key. */
export function entriesOf<T>(spec: T | T[], key: string): [T, string][] {
  return Array.isArray(spec) ? spec.map((entry, index) => [entry, `${key}.${index}`]) : [[spec, key]];
}
