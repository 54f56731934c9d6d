import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option } from 'commander';
import { packageRoot } from '../../src/support/package.ts';
import { MissingInput } from './bench.ts';

export function dataOption(): Option {
  const option = new Option('--data <dir>', 'the folder that holds a folder of data for each case');
  return option.default(join(packageRoot, '..', 'shared', 'data'));
}

export function dataFolder(flags: { data: string }, name: string): string {
  const folder = join(flags.data, name);
  if (existsSync(folder)) return folder;
  throw new MissingInput(`there is no folder ${folder}. Name the folder that holds it with --data.`);
}
