// Whole `freshet run` processes, of this build or of an earlier release.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Case } from '../../src/case/index.ts';
import type { Summary } from '../../src/output/records.ts';
import { InputError } from '../../src/support/errors.ts';
import { packageRoot } from '../../src/support/package.ts';
import { BENCH_FOLDER, note } from './bench.ts';

export interface Release {
  name: string;
  /** A built checkout. */
  root: string;
}

export interface ProcessRun extends Summary {
  /** From the start of the process to its exit. */
  wall: number;
}

export interface ProcessOptions {
  threads?: number;
  set?: string[];
  data?: string;
  release?: Release;
  /** Is given the results folder before it is removed. */
  inspect?: (folder: string) => Promise<void>;
}

const PROGRAM = 'dist/src/cli/main.js';

export const THIS_BUILD: Release = { name: 'Freshet', root: packageRoot };

export function earlierRelease(): Release | undefined {
  const root = process.env.FRESHET_EARLIER;
  if (!root) return undefined;
  if (!existsSync(join(root, PROGRAM))) {
    throw new InputError(`FRESHET_EARLIER=${root} holds no ${PROGRAM}. Name a checkout, and run npm install in it.`);
  }
  return { name: 'first release', root };
}

/** This build, then the earlier release if there is one. */
export function releases(): Release[] {
  return [THIS_BUILD, earlierRelease()].filter((release) => release !== undefined);
}

/** On the disk that holds results/, since the system's temporary folder may be memory. */
export async function inScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  await mkdir(BENCH_FOLDER, { recursive: true });
  const folder = await mkdtemp(join(BENCH_FOLDER, 'running-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Runs a case object, or one of this build's shipped cases, with its output. */
export function runProcess(source: Case | string, options: ProcessOptions = {}): Promise<ProcessRun> {
  const { threads = 1, set = [], data, release = THIS_BUILD, inspect } = options;
  return inScratch(async (folder) => {
    const out = join(folder, 'out');
    const file = typeof source === 'string' ? join(packageRoot, 'cases', source, 'case.yaml') : `${out}.json`;
    if (typeof source !== 'string') await writeFile(file, JSON.stringify(source));
    const words = ['run', file, '--quiet', '--out', out, '--threads', `${threads}`, ...(data ? ['--data', data] : [])];
    const began = performance.now();
    await promisify(execFile)(process.execPath, [
      join(release.root, PROGRAM),
      ...words,
      ...set.flatMap((each) => ['--set', each]),
    ]);
    const wall = (performance.now() - began) / 1000;
    const summary = JSON.parse(await readFile(join(out, 'summary.json'), 'utf8')) as Summary;
    note(`  ${release.name}, ${summary.cells.max} cells on ${threads} thread(s): ${wall.toFixed(2)} s`);
    await inspect?.(out);
    return { ...summary, wall };
  });
}
