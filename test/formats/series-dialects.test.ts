import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { openTable, readSeries, type SeriesOptions } from '../../src/formats/index.ts';
import { resolved } from '../case/helpers.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratchFolder } from './fixtures.ts';

const { path, write, run } = scratchFolder();
const read = (text: string, options: Partial<SeriesOptions> = {}, name = 'q.csv') =>
  readSeries(write(name, text), { quantity: 'discharge', ...options });
const START = { start: '2024-02-03 06:00' };
const FORCING = `[forcing]\nName = up_0001\nFunction = timeseries\nTime-interpolation = linear
Quantity = time\nUnit = minutes since 2024-02-03 06:00:00\nQuantity = dischargebnd\nUnit = m3/s\n0 5\n10 7\n`;
const SERIAL = '45325.25,5\n45325.2569444444,7\n';

test.each([
  [FORCING, {}, 0],
  [FORCING, { start: '2024-02-03 05:00' }, 3600],
  ['time (minutes since 2024-02-03 06:00),Q\n60,5\n70,7\n', {}, 3600],
  ['time,Q\nminutes since 2024-02-03,m3/s\n360,5\n370,7\n', START, 0],
  ['# Time units: minutes\ntime,Q\n0,5\n10,7\n', {}, 0],
  ['# A 24 hour storm, time to peak 2 hours\ntime,Q\n0,5\n600,7\n', {}, 0],
  ['0,5\n10,7\n', { timeUnit: 'min' }, 0],
  [`time,discharge\n${SERIAL}`, START, 0],
  [`Date,discharge\n${SERIAL}`, {}, 0],
  [SERIAL, { timeUnit: 'serial' }, 0],
  ['Date,Time,Q\n45325,06:00,5\n45325,06:10,7\n', START, 0],
  ['time,Q\n45000,5\n45600,7\n', START, 45_000],
  ['Date,Elapsed (min),Q\n2024-02-03,0,5\n2024-02-03,10,7\n', {}, 0],
  ['Date,Elapsed,Value\n2024-02-03 06:00,0,5\n2024-02-03 06:10,10,7\n', {}, 0],
  ['Date,Time,Q\n2024-02-03 06:00,0,5\n2024-02-03 06:10,10,7\n', {}, 0],
  ['Date,Time (min),Q\n2024-02-03 07:00,0,5\n2024-02-03 07:10,10,7\n', START, 3600],
  ['Date,Time,Q\n2024-02-03,2355,5\n2024-02-04,0005,7\n', {}, 0],
  ['Date,Minutes,Q\n2024-02-03,1435,5\n2024-02-04,5,7\n', {}, 0],
  ['Date,min,Q\n2024-02-03 06:00,1,5\n2024-02-03 06:10,1,7\n', {}, 0],
  ['Year,Month,Day,Hour,Minute,Q\n2024,2,3,6,0,5\n2024,2,3,6,10,7\n', START, 0],
])('ten minutes in %j', (text, options, first) => {
  const { times, values } = read(text, options);
  expect([...times, ...values]).toEqual([first, first + 600, 5, 7]);
});

test.each([
  [`time,Q\n${SERIAL}`, /line 2.*may be seconds or a spreadsheet's number.*timeUnit/],
  ['Date,Time (h),Q\n2024-02-03 06:00,0,5\n2024-02-03 06:10,10,7\n', /line 3.*does not fit the date/],
  ['Date,Time,Q\n2024-02-03,0,5\n2024-02-03,12,5\n2024-02-05,48,7\n', /in seconds, does not fit the date/],
  ['# Discharge in cfs\ntime,Q\n0,5\n600,7\n', /line 1 names the unit "cfs"/],
  [FORCING.replace('linear', 'block-to'), /line 4.*only a plain, linear/],
  [FORCING + FORCING, /2 \[forcing\] blocks/],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

test('a .tim file counts minutes', () => expect(read('0 5\n10 7\n', {}, 'q.tim').times[1]).toBe(600));

test('RDB gives its unit by a code, and its zone in a column', () => {
  const text = `# 1234 00060 Discharge, cubic feet per second\nagency_cd|site_no|datetime|tz_cd|1234_00060|1234_00060_cd
5s|15s|20d|6s|14n|10s\nUSGS|01000000|2024-11-03 01:45|EDT|100|P\nUSGS|01000000|2024-11-03 01:00|EST|100|P\n`;
  for (const options of [{}, { column: '1234_00060', unit: 'cfs' }]) {
    const { times, values, start } = read(text.replaceAll('|', '\t'), options, 'q.rdb');
    expect([...times, values[0], start]).toEqual([0, 900, expect.closeTo(2.8317, 4), '2024-11-03T05:45:00.000Z']);
  }
});

describe('workbooks', () => {
  /** A cell is text, a number, or a number with one of the built-in formats for a date (1) or a duration (2). */
  function workbook(sheets: Record<string, unknown[][]>, from1904 = false) {
    const cell = (value, at: string) =>
      typeof value === 'string'
        ? `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`
        : `<c r="${at}" s="${value[1] ?? 0}"><v>${value[0] ?? value}</v></c>`;
    const rows = (data: unknown[][]) =>
      data.map(
        (row, j) => `<row r="${j + 2}">${row.map((value, i) => cell(value, `${'BCD'[i]}${j + 2}`)).join('')}</row>`,
      );
    const names = Object.keys(sheets);
    const relation = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
    const files = {
      'xl/workbook.xml': `<workbook xmlns:r="${relation}"><workbookPr date1904="${+from1904}"/><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Type="${relation}/worksheet" Target="worksheets/${i}.xml"/>`).join('')}<Relationship Id="s" Type="${relation}/styles" Target="styles.xml"/></Relationships>`,
      'xl/styles.xml':
        '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>',
      ...Object.fromEntries(
        names.map((name, i) => [
          `xl/worksheets/${i}.xml`,
          `<worksheet><sheetData>${rows(sheets[name]).join('')}</sheetData></worksheet>`,
        ]),
      ),
    };
    return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
  }
  const inflow = async (bytes: Uint8Array, keys: object = {}) => {
    const { model, start } = await resolved(
      { boundaries: { left: { discharge: { file: 'q.xlsx', ...keys } } } },
      { 'q.xlsx': bytes },
    );
    const { times, values } = model.boundaries.find((each) => 'discharge' in each)!.discharge;
    return [...times, ...values, start];
  };
  const table = (first: number, second: number, style: number) => [
    ['Gauge 7'],
    ['Time', 'Q (l/s)'],
    [[first, style], 1500],
    [[second, style], 2000],
  ];

  test('dates from 1900 and 1904, and durations past a day', async () => {
    const dated = [0, 600, 1.5, 2, '2024-02-03T00:00:00.000Z'];
    expect(await inflow(workbook({ about: [['Notes']], flow: table(45325, 45325.00694444444, 1) }))).toEqual(dated);
    expect(await inflow(workbook({ flow: table(43863, 43863.00694444444, 1) }, true))).toEqual(dated);
    for (const from1904 of [false, true]) {
      expect(await inflow(workbook({ flow: table(0, 1.5, 2) }, from1904))).toEqual([0, 129_600, 1.5, 2, undefined]);
    }
  });

  test('one of several sheets is named', async () => {
    const bytes = workbook({ low: table(0, 60, 0), 100: table(0, 90, 0) });
    await expect(inflow(bytes)).rejects.toThrow(/several sheets.*100.*low/);
    expect((await inflow(bytes, { sheet: 100 }))[1]).toBe(90);
    await expect(inflow(bytes.subarray(0, 300))).rejects.toThrow(/q.xlsx: this Excel file is damaged/);
  });

  test.skipIf(!hasProgram('ogr2ogr'))('as GDAL writes them', async () => {
    write('flow.csv', 'when,Q\n2024/02/03 06:00:00,1.234\n2024/02/03 06:10:00,7\n');
    run('ogr2ogr -oo AUTODETECT_TYPE=YES flow.xlsx flow.csv');
    const { times, values } = readSeries(await openTable(path('flow.xlsx')), { quantity: 'discharge', ...START });
    expect([...times, ...values]).toEqual([0, 600, 1.234, 7]);
  });
});
