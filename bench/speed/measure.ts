import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Case } from '../../src/case/index.ts';
import type { Statistics } from '../../src/engine/types.ts';
import type { Summary } from '../../src/output/records.ts';
import { builtFile } from '../../src/support/package.ts';
import { BENCH_FOLDER, type BenchFlags, markdownTable, medianRuns, note, verdict } from '../support/index.ts';
import { allWet } from './cases.ts';

export interface SpeedFlags extends BenchFlags {
  repeats: number;
  data: string;
  window?: number;
}

export interface ProcessRun extends Summary {
  /** From the start of the process to its exit. */
  wall: number;
}

export interface ProcessOptions {
  threads?: number;
  set?: string[];
  env?: NodeJS.ProcessEnv;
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

/** A whole `freshet run`, with its output. */
export function runProcess(spec: Case, { threads = 1, set = [], env }: ProcessOptions = {}): Promise<ProcessRun> {
  return inScratch(async (folder) => {
    const [file, out] = [join(folder, 'case.json'), join(folder, 'out')];
    await writeFile(file, JSON.stringify(spec));
    const options = ['--quiet', '--out', out, '--threads', `${threads}`, ...set.flatMap((each) => ['--set', each])];
    const began = performance.now();
    await promisify(execFile)(process.execPath, [builtFile('src/cli/main.js'), 'run', file, ...options], {
      env: { ...process.env, ...env },
    });
    const wall = (performance.now() - began) / 1000;
    const summary = JSON.parse(await readFile(join(out, 'summary.json'), 'utf8')) as Summary;
    note(`  ${summary.cells.max} cells on ${threads} thread(s): ${wall.toFixed(2)} s`);
    return { ...summary, wall };
  });
}

export function medianProcesses(repeats: number, runs: [Case, ProcessOptions?][]): Promise<ProcessRun[]> {
  const tasks = runs.map(
    ([spec, options]) =>
      () =>
        runProcess(spec, options),
  );
  return medianRuns(repeats, tasks, ({ wall }) => wall);
}

/** The time and memory that a run costs however few its cells. */
export async function emptyRun(repeats: number): Promise<ProcessRun> {
  return (await medianProcesses(repeats, [[allWet(2)]]))[0];
}

export function stageNanoseconds({ seconds, cellUpdates }: Statistics | Summary): number {
  return (1e9 * seconds.solve) / cellUpdates;
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
export const times = (ratio: number): string => `${ratio.toFixed(2)}x`;

export type Check = [figure: string, measured: string, target: string, result: string];
type Format = (value: number) => string;

function check(figure: string, measured: number | undefined, target: string, isMet: boolean, show: Format): Check {
  return measured === undefined ? [figure, 'not run', target, ''] : [figure, show(measured), target, verdict(isMet)];
}

export function atLeast(figure: string, measured: number | undefined, least: number, show: Format): Check {
  return check(figure, measured, `at least ${show(least)}`, measured! >= least, show);
}

export function atMost(figure: string, measured: number | undefined, most: number, show: Format): Check {
  return check(figure, measured, `at most ${show(most)}`, measured! <= most, show);
}

export function withChecks(tables: string, checks: Check[]): string {
  return `${tables}\n\n${markdownTable(['figure', 'measured', 'target', 'result'], checks)}`;
}
