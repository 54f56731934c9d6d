import { spawn, spawnSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import type { Mesh } from '../../src/mesh/mesh.ts';
import { packageRoot } from '../../src/support/package.ts';

/** ANUGA must be installed for this interpreter, or be on PYTHONPATH. */
const PYTHON = process.env.ANUGA_PYTHON ?? '/usr/bin/python3';

export interface AnugaCase {
  /** Without periodic sides. */
  mesh: Mesh;
  /** At each point. */
  bed: Float64Array;
  /** In each triangle; a level under its mean bed is dry. */
  level: Float64Array;
  /** In each triangle; 0 unless given. */
  u?: Float64Array;
  v?: Float64Array;
  manning: number;
  gravity: number;
  /** The indices of the boundaries that are open. The rest are walls. */
  openBoundaries: readonly number[];
  end: number;
}

export interface AnugaResult {
  /** Of the time steps alone. */
  seconds: number;
  /** Each has two Runge-Kutta stages. */
  steps: number;
  cells: number;
  /** The simulated time reached. */
  time: number;
  /** Shows whether ANUGA solved the same problem. */
  volume: { initial: number; final: number };
}

export function hasAnuga(): boolean {
  return spawnSync(PYTHON, ['-c', 'import anuga'], { stdio: 'ignore' }).status === 0;
}

/** Runs ANUGA's DE1 scheme on one thread, without output. Yields its totals at the start and after each leg. */
export async function* anugaLegs(peerCase: AnugaCase, legs: number): AsyncGenerator<AnugaResult> {
  const { mesh, bed, level, manning, gravity, openBoundaries, end } = peerCase;
  const { u = new Float64Array(level.length), v = new Float64Array(level.length) } = peerCase;
  const openSides = Int32Array.from(mesh.neighbours.keys()).filter((side) =>
    openBoundaries.includes(-1 - mesh.neighbours[side]),
  );
  const arrays = { points: mesh.points, triangles: mesh.triangles, bed, level, u, v, openSides };

  const folder = await mkdtemp(join(tmpdir(), 'freshet-anuga-'));
  try {
    await writeFile(join(folder, 'case.json'), JSON.stringify({ manning, gravity, end, legs }));
    for (const [name, values] of Object.entries(arrays)) await writeFile(join(folder, `${name}.bin`), values);
    const driver = join(packageRoot, 'bench', 'peers', 'anuga_case.py');
    const python = spawn(PYTHON, [driver, folder]);
    const complaints = text(python.stderr);
    const lines = createInterface(python.stdout)[Symbol.asyncIterator]();
    try {
      for (let leg = 0; leg <= legs; leg++) {
        if (leg > 0) python.stdin.write('\n');
        const line = await lines.next();
        if (line.done) throw new Error(`ANUGA stopped:\n${await complaints}`);
        yield JSON.parse(line.value) as AnugaResult;
      }
    } finally {
      python.stdin.destroy();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
