import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/formats/index.ts';
import { readDbase } from '../../src/formats/vector/dbase.ts';

const WIDTH = 21;
const RUSSIAN = ['Мельница', 'Школа 2'];
// The first and the last are also valid UTF-8.
const CHINESE = ['陆', '水库管理所', '学校'];
const JAPANESE = ['山田橋', '小学校'];
const FOREIGN: [string, string[]][] = [
  ['1251', RUSSIAN],
  ['866', RUSSIAN],
  ['936', CHINESE],
  ['932', JAPANESE],
  ['949', ['학교', '마을회관']],
  ['950', ['學校', '水庫管理所']],
];
const WESTERN = ['Hof Süd', 'Conceição', 'Größe', 'Väänänen', 'Þórðarhöfði', 'été à 20 °C', 'm³/s'];

/** Reads a table of one field, whose texts are cut at its width. */
async function read(names: string[], page: string, { driver = 0, cpg = '' } = {}) {
  const header = Buffer.alloc(65);
  header.writeUInt32LE(names.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(WIDTH + 1, 10);
  header.write('name', 32);
  header.write('C', 43);
  [header[29], header[48], header[64]] = [driver, WIDTH, 0x0d];
  const records = names.map((name) => iconv.encode(` ${name.padEnd(WIDTH)}`, page).subarray(0, WIDTH + 1));
  const warnings: string[] = [];
  const rows = await readDbase(
    { name: 'gis/houses.dbf', bytes: Buffer.concat([header, ...records]) },
    cpg ? { name: 'gis/houses.cpg', bytes: Buffer.from(cpg) } : undefined,
    { warn: (message) => warnings.push(message) },
  );
  return { names: rows.map((row) => row!.name), warnings };
}

function warningsOfText(names: string[], page: string) {
  const warnings: string[] = [];
  const bytes = iconv.encode(`name,x,y\n${names.map((name) => `${name},1,2\n`).join('')}`, page);
  decodeText(bytes, 'houses.csv', { warn: (message) => warnings.push(message) });
  return warnings;
}

test.each([
  [RUSSIAN, '1251', { cpg: 'ANSI 1251' }],
  [RUSSIAN, '1251', { driver: 0xc9, cpg: 'System' }],
  [RUSSIAN, 'maccyrillic', { cpg: 'x-mac-cyrillic' }],
  [RUSSIAN, 'utf8', { driver: 0xc9 }],
  [CHINESE, '936', { driver: 0x7a }],
  [['学校'], '936', { cpg: 'GBK' }],
  [CHINESE, 'utf8', { driver: 0x4d }],
  [WESTERN, 'utf8', { driver: 0x4d }],
  [CHINESE, '936', { driver: 0x03, cpg: '54936' }],
  [JAPANESE, '932', { driver: 0x7b }],
  [JAPANESE, 'euc-jp', { cpg: '51932' }],
  [WESTERN, '1252', { driver: 0x03 }],
])('a table gives %j in %s under %j', async (names, page, declared) => {
  expect(await read(names, page, declared)).toEqual({ names, warnings: [] });
});

test('UTF-8 that was cut within a letter loses only that letter', async () => {
  expect(await read(['Водохранилище'], 'utf8', { cpg: 'UTF-8' })).toEqual({ names: ['Водохранил'], warnings: [] });
});

test.each(FOREIGN)('text in %s that does not say so is warned of, with the remedy', async (page, names) => {
  expect(warningsOfText(names, page)).toEqual([expect.stringMatching(/garbled.*Save it as UTF-8/)]);
  for (const driver of [0, 0x03, 0x57]) {
    const { warnings } = await read(names, page, { driver });
    expect(warnings).toEqual([expect.stringMatching(/garbled.*code page in houses\.cpg/)]);
  }
  expect(await read(names, page, { cpg: page })).toEqual({ names, warnings: [] });
});

test('Western text is not taken for another script', async () => {
  const warnings = [expect.stringMatching(/read as Windows-1252/)];
  expect(await read(WESTERN, '1252')).toEqual({ names: WESTERN, warnings });
  for (const name of WESTERN) expect(warningsOfText([name], '1252')).toEqual(warnings);
});

test('an unknown code page is refused only where it matters', async () => {
  expect((await read(['Mill'], '1251', { cpg: 'Russian' })).names).toEqual(['Mill']);
  await expect(read(RUSSIAN, '1251', { cpg: 'Russian' })).rejects.toThrow(/houses\.cpg: the encoding "Russian"/);
});
