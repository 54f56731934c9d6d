// Results kept between runs of the bench, by case and by build of the solver.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { builtFile } from '../../src/support/package.ts';
import { BENCH_FOLDER } from '../support/index.ts';

const FOLDER = join(BENCH_FOLDER, 'stored');

function digest(parts: (string | Buffer)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** Covers the kernel and the code that steps it. */
function solverDigest(): string {
  const scripts = readdirSync(builtFile('src/solver')).filter((name) => name.endsWith('.js'));
  const files = ['kernel.wasm', ...scripts.sort().map((name) => `src/solver/${name}`)];
  return digest(files.map((file) => readFileSync(builtFile(file))));
}

/** Read once: a build made while the bench runs must not claim its results. */
const SOLVER = solverDigest();

function pathOf(name: string, key: unknown): string {
  return join(FOLDER, `${name}-${digest([JSON.stringify(key)]).slice(0, 12)}.bin`);
}

export function readStored<Value>(name: string, key: unknown): { value: Value; isStale: boolean } | undefined {
  const path = pathOf(name, key);
  if (!existsSync(path)) return undefined;
  const { solver, value } = deserialize(readFileSync(path)) as { solver: string; value: Value };
  return { value, isStale: solver !== SOLVER };
}

export function store<Value>(name: string, key: unknown, value: Value): Value {
  const path = pathOf(name, key);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${path}.${process.pid}`, serialize({ solver: SOLVER, value }));
  renameSync(`${path}.${process.pid}`, path);
  return value;
}
