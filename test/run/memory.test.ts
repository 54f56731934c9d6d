import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createForestMemory, Forest } from '../../src/forest/forest.ts';
import { addressOf, Arenas, createArenaMemory } from '../../src/patches/arenas.ts';
import { builtFile } from '../../src/support/package.ts';
import { MAIN, runningPast, scratch, start, TINY_CASE, writeFiles } from '../helpers/runs.ts';
import { modelOf, rectangle, runModel } from '../solver/simulate.ts';

const cwd = writeFiles(scratch(), { 'tiny.json': TINY_CASE });

const within16GiB = (...args) =>
  start('bash', ['-c', 'ulimit -v 16777216; exec "$@"', 'bash', process.execPath, ...args], { cwd });

test("arenas start small, grow with the blocks that are taken, and show one thread another's", () => {
  const memory = createArenaMemory({
    heapBytes: 2 ** 33,
    largestHeap: Infinity,
    mostBlocks: 99,
    threads: 2,
    boundaries: 1,
  });
  const committed = () => memory.memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0);
  expect(committed()).toBeLessThan(2 ** 33 / 100);
  const [writer, reader] = [0, 1].map((rank) => new Arenas(memory, rank));
  for (let block = 1; block <= 64; block++) {
    const ref = writer.allocate(2 ** 20);
    const last = addressOf(ref) + 2 ** 20 - 1;
    writer.of(ref).u8[last] = block;
    expect(reader.of(ref).u8[last]).toBe(block);
  }
  expect(committed()).toBeLessThan(2 ** 27);
});

test('threads that grow the memory at once reach the bits of one thread', async () => {
  const spec = {
    mesh: rectangle(8, 4, 16, 8),
    initial: { depth: '1 + 0.3 * sin(3 * x) * sin(3 * y)' },
    time: { end: 0.004 },
  };
  const regions = [
    {
      polygon: [
        [-1, -1],
        [20, -1],
        [-1, 20],
      ],
      min: 3,
      from: 0.001,
    },
  ];
  const model = await modelOf({ ...spec, adapt: { levels: 3, regions } });
  const [one, three] = [
    await runModel(model, { stops: [0.002, 0.004] }),
    await runModel(model, { threads: 3, stops: [0.002, 0.004] }),
  ];
  expect(one.cells).toHaveLength(16_384);
  expect(three.hash).toBe(one.hash);
  expect(one.hash).toHaveLength(64);
});

test.skipIf(process.platform !== 'linux')(
  'under ulimit -v a run with eight levels runs, stops on a signal and dies with its stand-in',
  async () => {
    const command = [MAIN, 'run', 'tiny.json', '--threads=2', '--quiet'];
    const deep = ['--set=mesh.rectangle.cells=[20,20]', '--set=adapt.levels=8', '--set=initial.depth=1'];
    expect(await within16GiB(...command, ...deep).ended).toMatchObject({ status: 0, stderr: '' });
    for (const [signal, outcome] of [
      ['SIGTERM', { status: 75 }],
      ['SIGKILL', { signal: 'SIGKILL' }],
    ] as const) {
      const { child, ended } = within16GiB(...command, '--set=time.end=1e9', `--out=${signal}`);
      await runningPast(join(cwd, signal), -1);
      child.kill(signal);
      // The pipes close only once the process that runs the case has gone too.
      expect(await ended).toMatchObject(outcome);
    }
  },
);

test.skipIf(process.platform !== 'linux')('under ulimit -v more threads than fit are refused', async () => {
  const { status, stderr } = await within16GiB(MAIN, 'run', 'tiny.json', '--threads=200').ended;
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/^error: .*lower --threads.\n$/) });
});

test.skipIf(process.platform !== 'linux')('under ulimit -v the library names the flag that Node needs', async () => {
  const script = `const { run } = await import(${JSON.stringify(builtFile('src/index.js'))});
    await run('tiny.json', { out: 'library', threads: 1 }).catch((error) => console.log(String(error)));`;
  const { stdout } = await within16GiB('--input-type=module', '-e', script).ended;
  expect(stdout).toMatch(/^RunError: .*16.0 GiB \(ulimit -v\).*--disable-wasm-trap-handler/);
});

test("a forest grows to its most, and one thread's copy follows another's", async () => {
  const { mesh } = await modelOf(TINY_CASE);
  const memory = createForestMemory(mesh, 20, 2);
  const [first, second] = [new Forest(memory), new Forest(structuredClone(memory))];
  let splits = 0;
  do {
    for (let family = first.takeFamily(); family !== 0; family = first.takeFamily()) first.attach(splits++, family);
  } while (first.grow() && second.grow());
  expect(splits).toBe(20);
  expect(second.parent(second.firstChild[19] + 3)).toBe(19);
  expect(second.memory.cuts).toHaveLength(3 * (32 + 4 * 20));
});
