import { join, relative } from 'node:path';
import { Command, Option } from 'commander';
import { type Figure, writeFigure } from '../../src/figures/index.ts';
import { InputError } from '../../src/support/errors.ts';
import { packageRoot } from '../../src/support/package.ts';
import { type Report, verdictTable } from './checks.ts';
import { hardwareLine, rewriteBlock } from './docs.ts';

export interface BenchFlags {
  quick?: boolean;
  only?: string[];
  writeDocs?: boolean;
}

/** One experiment. It returns its tables as Markdown, for the docs block of the same name. */
export type Part<Flags> = (flags: Flags) => Promise<string | Report>;

/** A part lacks its data or a peer, and is skipped. */
export class MissingInput extends InputError {}

export interface Bench<Flags> {
  /** The page that `--write-docs` rewrites, such as `docs/paper.md`. It has a block for each part and `hardware`. */
  page: string;
  parts: Record<string, Part<Flags>>;
  /** Parts that run only when they are named, and have no block. */
  extras?: Record<string, Part<Flags>>;
  /** Holds the bench's own options, if it has any. */
  command?: Command;
}

export const BENCH_FOLDER: string = join(packageRoot, 'results', 'bench');

/** Progress goes to standard error, so that standard output is all Markdown. */
export function note(message: string): void {
  console.error(message);
}

/** Draws results/bench/NAME.png; with `isForDocs`, docs/images/NAME.png too. */
export async function saveFigure(name: string, figure: Figure, isForDocs = false): Promise<void> {
  for (const folder of [BENCH_FOLDER, ...(isForDocs ? [join(packageRoot, 'docs', 'images')] : [])]) {
    const path = join(folder, `${name}.png`);
    await writeFigure(path, figure);
    note(`Drew ${relative('.', path)}`);
  }
}

/** Reads the command line, runs the chosen parts in order, and prints each as it ends. */
export async function runBench<Flags extends BenchFlags>(bench: Bench<Flags>): Promise<void> {
  const { page, parts, extras, command = new Command() } = bench;
  const all = { ...parts, ...extras };
  const flags = command
    .option('--quick', 'use small sizes')
    .addOption(new Option('--only <names...>', 'run only these parts').choices(Object.keys(all)))
    .option('--write-docs', `rewrite the tables of ${page}`)
    .parse()
    .opts() as Flags;
  const publish = (name: string, markdown: string): void => {
    if (flags.writeDocs) rewriteBlock(join(packageRoot, page), name, markdown);
  };
  console.log(hardwareLine());
  for (const name of flags.only ?? Object.keys(parts)) {
    try {
      const report = await all[name](flags);
      const { markdown, checks } = typeof report === 'string' ? { markdown: report, checks: [] } : report;
      console.log(`\n## ${name}\n\n${markdown}\n\n${verdictTable(checks)}`.trimEnd());
      if (!(name in parts)) continue;
      publish(name, flags.quick ? `${markdown}\n\nMeasured at the sizes of \`--quick\`.` : markdown);
      publish('hardware', hardwareLine());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof MissingInput)) command.error(error.message);
      console.log(`\n## ${name}\n\n**Skipped**: ${error.message}`);
      // The page keeps its old table, which the caller must not take for a new one.
      if (flags.writeDocs) process.exitCode = 1;
    }
  }
}
