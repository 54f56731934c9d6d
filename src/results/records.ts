import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFormat, FILES } from '../output/layout.ts';
import type { RunRecord, Summary } from '../output/records.ts';
import { InputError } from '../support/errors.ts';

export function unreadable(path: string, error: unknown): InputError {
  const cause = existsSync(path) ? `is damaged (${(error as Error).message.split('\n')[0]})` : 'is missing';
  return new InputError(`${path} ${cause}. Copy the whole results folder, or run the case again.`, { cause: error });
}

export function readJson(directory: string, name: string): unknown {
  const path = join(directory, name);
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw unreadable(path, error);
  }
}

export function readRecord(directory: string): RunRecord {
  if (!existsSync(join(directory, FILES.record))) {
    const cause = existsSync(directory) ? `holds no Freshet results (there is no ${FILES.record})` : 'does not exist';
    throw new InputError(`${directory} ${cause}. Name the folder that "freshet run" wrote.`);
  }
  const record = readJson(directory, FILES.record) as RunRecord;
  checkFormat(join(directory, FILES.record), record.formatVersion);
  return record;
}

export function readSummary(directory: string): Summary {
  return readJson(directory, FILES.summary) as Summary;
}
