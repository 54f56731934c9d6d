// Results kept between runs of the bench, by case and by build of the solver.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { builtFile } from '../../src/support/package.ts';
import { BENCH_FOLDER } from './bench.ts';

export const STORE_FOLDER: string = join(BENCH_FOLDER, 'stored');

function digest(parts: (string | Buffer)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** Covers the kernel and all the code that the workers run. */
function solverDigest(): string {
  return digest(['kernel.wasm', 'src/engine/worker-bundle.js'].map((file) => readFileSync(builtFile(file))));
}

/** Read once: a build made while the bench runs must not claim its results. */
const SOLVER = solverDigest();

function pathOf(name: string, key: unknown): string {
  return join(STORE_FOLDER, `${name}-${digest([JSON.stringify(key)]).slice(0, 12)}.bin`);
}

export function readStored<Value>(name: string, key: unknown): { value: Value; isStale: boolean } | undefined {
  const path = pathOf(name, key);
  if (!existsSync(path)) return undefined;
  const { solver, value } = deserialize(readFileSync(path)) as { solver: string; value: Value };
  return { value, isStale: solver !== SOLVER };
}

export function store<Value>(name: string, key: unknown, value: Value): Value {
  const path = pathOf(name, key);
  mkdirSync(STORE_FOLDER, { recursive: true });
  writeFileSync(`${path}.${process.pid}`, serialize({ solver: SOLVER, value }));
  renameSync(`${path}.${process.pid}`, path);
  return value;
}
