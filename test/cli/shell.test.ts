import { spawnSync } from 'node:child_process';
import { afterEach, expect, test, vi } from 'vitest';
import { shellWord } from '../../src/support/shell.ts';

afterEach(() => vi.unstubAllGlobals());

test.each([
  [String.raw`results\valley`, String.raw`results\valley`],
  [String.raw`C:\My Floods\it's (new) & old`, String.raw`"C:\My Floods\it's (new) & old"`],
  ['manning=0.02,a;b', '"manning=0.02,a;b"'],
  ['D:\\the dam\\', '"D:\\the dam\\\\"'],
  ['1%AEP%', '"1"^%"AEP"^%'],
  ['GEOGCS["WGS 84"]', '"GEOGCS[""WGS 84""]"'],
  ['', '""'],
])('on Windows %s is printed for cmd.exe as %s', (text, word) => {
  vi.stubGlobal('process', { ...process, platform: 'win32' });
  expect(shellWord(text)).toBe(word);
});

test('elsewhere a shell reads the word back', () => {
  const text = String.raw`it's $HOME "a\b" *`;
  expect(spawnSync('sh', ['-c', `printf %s ${shellWord(text)}`], { encoding: 'utf8' }).stdout).toBe(text);
});
