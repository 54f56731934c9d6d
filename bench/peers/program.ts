import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { InputError } from '../../src/support/errors.ts';

export interface PeerResult {
  /** Of the time steps alone. */
  seconds: number;
  /** Each has two stages. */
  steps: number;
  cells: number;
}

/** Runs the program that an environment variable names, on one thread. */
export async function runPeer(variable: string, values: (string | number)[], cells: number): Promise<PeerResult> {
  const program = process.env[variable]!;
  try {
    const env = { ...process.env, OMP_NUM_THREADS: '1' };
    const { stdout } = await promisify(execFile)(program, values.map(String), { env });
    const { seconds, steps, cells: counted } = JSON.parse(stdout) as PeerResult;
    if (seconds > 0 && steps > 0 && counted === cells) return { seconds, steps, cells };
    throw new Error(`it printed ${stdout.trim()}`);
  } catch (error) {
    const duty = `must print JSON with "seconds", "steps" and "cells" (${cells})`;
    throw new InputError(`${variable}=${program} ${duty}: ${(error as Error).message}`);
  }
}

export function stageCost({ seconds, steps, cells }: PeerResult): number {
  return (1e9 * seconds) / (2 * steps * cells);
}
