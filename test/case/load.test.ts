import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { type Case, loadCase, overrideCase, resolveCase, shippedCases } from '../../src/case/index.ts';
import { shippedText } from '../../src/case/shipped.ts';
import { parseDuration } from '../../src/support/duration.ts';
import { InputError } from '../../src/support/errors.ts';
import { builtFile } from '../../src/support/package.ts';
import { folderWith, refusal, SQUARE } from './helpers.ts';

const FOUR_LINES = 'mesh:\n  rectangle: {x: [0, 10], y: [0, 10], cells: [10, 10]}\ntime:\n  end: 1\n';
const load = (text: string | Uint8Array, set: string[] = []) => loadCase(folderWith({ 'case.yaml': text }), { set });

describe('finding a case', () => {
  test('YAML, JSON, a folder and an object give one case', async () => {
    const folder = folderWith({ 'case.yaml': FOUR_LINES, 'dam.json': JSON.stringify(SQUARE, null, '\t') });
    const all = await Promise.all([folder, join(folder, 'dam.json'), SQUARE as Case].map((each) => loadCase(each)));
    expect(all.map(({ name }) => name)).toEqual([basename(folder), 'dam', 'case']);
    for (const each of all) expect(each.case).toEqual(all[0].case);
    expect(all[0].case).toMatchObject({
      gravity: 9.81,
      time: { steps: 'local', cfl: 0.9 },
      adapt: { levels: 0, regions: [] },
      output: { precision: 'single', maps: { wetDepth: 0.05 } },
      checkpoint: { every: 600 },
    });
  });

  test('what is missing is named', async () => {
    expect(await refusal(loadCase('riter'))).toContain('Did you mean "ritter"?');
    expect(await refusal(loadCase(folderWith()))).toContain('holds no case.yaml');
    expect(await refusal(loadCase('ritter', { data: 'nowhere' }))).toContain('--data nowhere');
    expect(await refusal(loadCase('malpasset').then(resolveCase))).toMatch(
      /line \d: mesh.file: .*malpasset.2dm.*--data/,
    );
  });

  test('a file beside the case wins over one in the data folder', async () => {
    const text = `${FOUR_LINES}rain: a.csv\nboundaries: {left: {discharge: b.csv}}`;
    const own = folderWith({ 'case.yaml': text, 'a.csv': '0,1\n1,1' });
    const data = folderWith({ 'a.csv': '0,2\n1,2', 'b.csv': '0,3\n1,3' });
    const { inputFiles } = await resolveCase(await loadCase(own, { data }));
    expect(inputFiles).toEqual([join(data, 'b.csv'), join(own, 'a.csv')]);
  });

  test.each(shippedCases())('%s survives JSON, and loads again as itself', async (name) => {
    const loaded = await loadCase(name);
    const stored = JSON.parse(JSON.stringify(loaded));
    expect(stored).toEqual(loaded);
    expect((await loadCase(stored.case)).case).toEqual(loaded.case);
  });
});

test.each([
  ['maning: 0.1', 'line 5: maning: unknown key. The nearest known key is "manning"'],
  ['  cfl: 2', 'line 5: time.cfl: must be at most 1, but is 2'],
  ['manning:', 'line 5: manning: expected a number, a formula'],
  ['manning: -1', 'line 5: manning: must be at least 0'],
  ['\nbed: 2x', 'line 6: bed: expected an operator'],
  ['bed: x + bed', 'line 5: bed: unknown name "bed"'],
  ['bed: log(x)', 'line 5: bed: the value at (0, 0) is -Infinity'],
  ['bed: {rastr: a.tif}', 'bed.rastr: unknown key. The nearest known key is "raster"'],
  [
    'bed:\n  - 0\n  - polygon: a.csv\n    valeu: 3',
    'line 8: bed.1.valeu: unknown key. The nearest known key is "value"',
  ],
  ['bed: [0, {polygon: [[0, 0], [1, 1], [2, a]], value: 1}]', 'bed.1.polygon.2.1: expected a number, but found "a"'],
  ['bed: {module: a.js}', 'bed.module: a case file cannot run code'],
  ['bed: [0, {raise: {module: a.js}}]', 'bed.1.raise.module: a case file cannot run code'],
  ['bed: [0, {lower: {module: a.js}}]', 'bed.1.lower.module: a case file cannot run code'],
  ['initial:\n  level: x < 1 ? 0.5 : bed', 'line 6: not valid YAML'],
  ['initial: {level: 1, depth: 2}', '"level" and "depth" exclude each other'],
  ['initial: {level: 0,5}', 'Write decimals with a point'],
  ['boundaries:\n  rigth: open', 'line 6: boundaries.rigth: the mesh has no boundary of this name'],
  ['boundaries: {right: opne}', 'The nearest is "open"'],
  ['output: {every: 3 weeks}', 'output.every: "3 weeks" is not a time'],
  ['output: {every: 1e-9}', 'more than 1000000 frames'],
  ['// rough\nmanning: 1', 'line 5: remove "//"'],
  ['gravity: .nan', 'gravity: expected a number, but found NaN'],
  ['time: {end: 2}', 'line 5: "time" is given twice'],
  ['rain: [[0, 1], [0, 2]]', 'rain.1: the time 0 is not after the one before'],
])('%j is refused in its place', async (extra, message) => {
  expect(await refusal(load(`${FOUR_LINES}${extra}\n`).then(resolveCase))).toContain(message);
});

describe('overrides', () => {
  test('set, add, append and remove', async () => {
    const { case: changed } = await load(`${FOUR_LINES}bed: [1, {add: 2}]\nrain: 5`, [
      'adapt.levels=2',
      'mesh.rectangle.cells=[4, 5]',
      'bed.1.add=3',
      'bed[2]={add: x}',
      'rain=null',
      'initial.level=x == 1 ? 2 : 0',
      'time.end=1.5h',
    ]);
    expect(changed).toMatchObject({
      adapt: { levels: 2 },
      mesh: { rectangle: { x: [0, 10], cells: [4, 5] } },
      bed: [1, { add: 3 }, { add: 'x' }],
      initial: { level: 'x == 1 ? 2 : 0' },
      time: { end: 5400 },
    });
    expect(changed).not.toHaveProperty('rain');
  });

  test('a longer run keeps its gauge interval, and the original is untouched', async () => {
    const loaded = await load(FOUR_LINES);
    expect(overrideCase(loaded, ['time.end=1000']).case.output.gaugeEvery).toBe(0.001);
    expect(loaded.case.time.end).toBe(1);
  });

  test.each([
    ['adapt.level=2', '--set adapt.level: unknown key. The nearest known key is "levels"'],
    ['time.end', 'expected KEY=VALUE'],
    ['__proto__.polluted=1', 'expected KEY=VALUE'],
    ['mesh.rectangle.cells.5=1', 'no place in a list of 2'],
    ['rian=null', 'no such key to remove'],
    ['bed={module: a.js}', 'cannot run code'],
  ])('%s is refused', async (setting, message) => {
    expect(await refusal(load(FOUR_LINES, [setting]))).toContain(message);
  });
});

test('durations', () => {
  expect(['90', '45s', '10m', '2 min', '1.5h', '1d12h'].map(parseDuration)).toEqual([90, 45, 600, 120, 5400, 129_600]);
  expect(['', 'h', '-1s', '1h30', '5ms', '1,5h'].map(parseDuration).filter((each) => !Number.isNaN(each))).toEqual([]);
});

describe('files as people save them', () => {
  const text = `title: Fréjus\n${FOUR_LINES}`;
  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
    ['no-break spaces from a web page', text.replaceAll(' ', '\u00a0')],
    ['sections left empty', `${text}boundaries:\n  # right: open\nadapt:\n`],
  ])('%s', async (_, saved) => {
    expect((await load(saved)).case).toEqual((await load(text)).case);
  });

  test('a guess at the code page is warned of', async () => {
    const { warnings } = await resolveCase(await load(Buffer.from(text, 'latin1')));
    expect(warnings).toEqual([expect.stringContaining('read as Windows-1252')]);
  });

  test('aliases, merges and names that look like numbers', async () => {
    const extra = 'boundaries: {left: &in {discharge: 1}, top: {<<: *in, level: 2}}\noutput: {gauges: {007: [1, 1]}}';
    const { boundaries, output } = (await load(FOUR_LINES + extra)).case;
    expect(boundaries.top).toEqual({ discharge: 1, level: 2 });
    expect(output.gauges).toEqual({ '007': [1, 1] });
  });
});

describe('damaged and oversized files', () => {
  const laughs = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`).join('\n');
  test.each([
    ['size', `#${' '.repeat(2 ** 20)}`, 'the limit for such a file is 1 MiB'],
    ['brackets', `bed: ${'['.repeat(100_000)}`, 'more than 32 levels'],
    ['dashes', `bed:\n ${'- '.repeat(100_000)}`, 'more than 32 levels'],
    ['indentation', Array.from({ length: 40 }, (_, i) => `${' '.repeat(i)}a:`).join('\n'), 'more than 32 levels'],
    ['expansion', `a0: &a0 [1]\n${laughs}`, 'expand to more than 1000000 values'],
    ['aliases', `a: &a 1\nb: [${'*a,'.repeat(1001)}]`, 'more than 1000 aliases'],
    ['a cycle', 'a: &a [*a]', 'no finished anchor'],
  ])('%s', async (_, extra, message) => {
    expect(await refusal(load(FOUR_LINES + extra))).toContain(message);
  });

  test('every cut or corruption loads or gets a message that names the file', async () => {
    const originals = [shippedText('valley'), JSON.stringify(parse(shippedText('three-mounds')), null, 1)];
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('[]{}:,-&*!|>"\n 0')));
    const damage = fc.tuple(fc.nat(1), fc.array(fc.tuple(fc.nat(), byte), { maxLength: 3 }), fc.nat(2000));
    let refused = 0;
    for (const [which, changes, length] of fc.sample(damage, { seed: 3, numRuns: 200, unbiased: true })) {
      const bytes = Buffer.from(originals[which]);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      await load(bytes.subarray(0, length)).catch((error: Error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain('case.yaml');
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(100);
  });
});

test('the JSON Schema accepts the shipped cases and refuses a mistyped key', () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(
    JSON.parse(readFileSync(builtFile('case.schema.json'), 'utf8')),
  );
  expect(shippedCases().filter((name) => !isValid(parse(shippedText(name))))).toEqual([]);
  expect(isValid({ ...SQUARE, adapt: { level: 2 } })).toBe(false);
  expect(isValid({ ...SQUARE, output: { gauges: { a: [1] } } })).toBe(false);
});
