import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  decodeText,
  parseUnit,
  readObserved,
  readRating,
  readSeries,
  type SeriesOptions,
} from '../../src/formats/index.ts';
import { Scanner } from '../../src/formats/text/scanner.ts';
import { scratchFolder } from './fixtures.ts';

const { path, write } = scratchFolder();

function rows(text: string | Uint8Array, options: Partial<SeriesOptions> = {}) {
  const { times, values } = readSeries(write('flow.csv', text), { quantity: 'discharge', ...options });
  return Array.from(times, (time, row) => [time, Number(values[row].toPrecision(12))]);
}

describe('text', () => {
  const text = 'Pegel Süd – 3 m³/s\n1\n';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', wide],
    ['UTF-16 without a mark', wide.subarray(2)],
    ['big-endian UTF-16', Buffer.from(wide).swap16()],
  ])('%s', (_, bytes) => expect(decodeText(bytes, 'a.txt')).toBe(text));

  test('a code page is assumed with a warning, or given', () => {
    const warnings: string[] = [];
    const bytes = Buffer.from(text.replace('–', '\x96'), 'latin1');
    expect(decodeText(bytes, 'a.txt', { warn: (message) => warnings.push(message) })).toBe(text);
    expect(warnings).toEqual([expect.stringMatching(/Windows-1252.*Süd/)]);
    expect(decodeText(Buffer.concat([bytes, Buffer.from(text)]), 'a.txt')).toBe(text + text);
    expect(decodeText(Uint8Array.of(0xb3), 'a.txt', { encoding: 'windows-1250' })).toBe('ł');
  });

  test('numbers scanned from bytes are rounded as JavaScript rounds them', () => {
    const property = fc.property(
      fc.double({ min: -1e8, max: 1e8, noNaN: true }),
      fc.integer({ min: 1, max: 18 }),
      (value, digits) => {
        const word = value.toPrecision(digits);
        expect(new Scanner(Buffer.from(word), 'a.txt').tryNumber()).toBe(Number(word));
      },
    );
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  test('what is not text says what it is', () => {
    expect(() => rows('PK\x03\x04...')).toThrow(/Excel workbook/);
    expect(() => rows('')).toThrow(/empty/);
    expect(() => readRating(path('absent.csv'))).toThrow(/absent.csv: there is no such file/);
    expect(() => readRating(path(''))).toThrow(/folder/);
  });
});

describe('one hydrograph, as people save it', () => {
  test.each([
    '0,0\n1800,2.5\n3600,1200',
    'time,discharge\r\n0,0\r\n1800,2.5\r\n3600,1200\r\n',
    'TIME;Q\n0;0\n1800;2,5\n3600;1.200,0\n;\n',
    'sep=;\nt;Q\n0;0\n1800;2,5\n3600;1 200',
    '"t","Q"\n"0","0"\n"1800","2.5"\n"3600","1,200.0"',
    't (h)\tQ (l/s)\n0\t0\n0,5\t2500\n1\t1,2E+06',
    '  t [min]   Q [m³/s]\n   0   0\n  30   2.5\n  60   1200',
    'Gauge 12, upper river\nStation,4711\n\ntime_s,flow_m3_s,\n0,0,\n\n1800,2.5,\n3600,1200,',
    '# made in 2024, by a model\n# time, Q\n0, 0\n1800, 2.5 \n# peak\n3600, 1200',
    'Time,Flow\nmin,L/s\n0,0\n30,2500\n60,1200000',
    ',hours,Q\n0,0,0\n1,0.5,2.5\n2,1,1200',
    'Q_cms,level_m,time_s,remark\n0,1,0,\n2.5,2,1800,"rising,\nfast"\n1200,3,3600,ok',
    't,Q（l/s）\n0,０\n1800,2500\n3600,1200000\nTotal,1202500',
    'date\tQ\n\t(l/s)\n2024-03-01 22:00\t0\n2024-03-01 22:30\t2500\n2024-03-01 23:00\t1200000',
    'date,Q\n1 Mar 2024 22:00,0\n1 Mar 2024 22:30,2.5\n"March 1, 2024 23:00",1200',
    't,Q\n,-\n0,0\n1800,2.5\n3600,1200',
    't,Q\n3600,1200\n1800,2.5\n0,0',
    't,Q\n0,0\n1800,2.5\nt,Q\n1800,2.5\n3600,1200',
    't,Q\n0:00,0\n0:30,2.5\n1:00:00,1200',
    'date,Q\n2024-02-29T23:30:00Z,0\n2024-03-01 00:00,2.5\n2024-03-01T01:30+01:00,1200',
    'Datum;Zeit;Abfluss\n01.02.2024;23:30;0\n02.02.2024;00:00;2,5\n02.02.2024;00:30;1200',
    'when,Q\n2/13/2024 11:30 AM,0\n2/13/2024 12:00 PM,2.5\n2/13/2024 12:30 PM,1200',
    'Date,Flow\n31DEC2023 2330,0\n31DEC2023 2400,2.5\n01-Jan-2024 00:30,1200',
  ])('%j', (text) =>
    expect(rows(text)).toEqual([
      [0, 0],
      [1800, 2.5],
      [3600, 1200],
    ]),
  );
});

describe('doubt and mistakes are named', () => {
  test.each([
    ['t,Q\n0,0\n10,2,5', /line 3: this row has 3 cells.*semicolons/],
    ['t,Q\n0,0\n10,', /line 3, column "Q": the value is missing/],
    ['t,Q\n0,0\n10,1\nPeak,1', /line 4, column "t": "Peak" is not a number/],
    ['t,Q\n0,0\n#REF!,1\n20,1', /line 3, column "t": "#REF!" is not a number/],
    ['t,Q\n0,n/a\n10,1\n20,1', /line 2, column "Q": the value is missing/],
    ['t,Q\nO,5\n10,1\n20,1', /line 2, column "t": "O" is not a number/],
    ['t,Q\n0,0\n10,-9999', /marks a missing value/],
    ['t,Q\n0,0\n10,1\n5,2', /line 4.*not after that on line 3/],
    ['t,Q\n0,0\n0,1', /For a jump/],
    ['t;Q\n0;1.5\n10;2,5', /line 3.*decimal point/],
    ['t,Q\n0,0\n10,"1,200"', /"1,200" may mean 1.2 or 1200/],
    ['t;Q\n0;900\n10;1.200', /"1.200" may mean 1.2 or 1200/],
    ['t,Q (buckets)\n0,0', /unit "buckets" is unknown/],
    ['t,depth_m\n0,0', /"m" is a unit of length/],
    ['t,a,b\n0,1,2', /several columns/],
    ['date,Q\n01/02/2024,0\n02/02/2024,1', /line 2.*day or the month first/],
    ['date,Q\n2024-02-28,0\n2024-02-30,1', /line 3.*not a date/],
    ['date,Q\n20240201,0\n20240202,1', /not a date/],
    ['time,Q\n', /no rows of numbers/],
  ])('%j', (text, message) => expect(() => rows(text)).toThrow(message));

  test('options settle it', () => {
    expect(rows('t,a,b\n0,1,2', { column: 'B', unit: 'l/s' })).toEqual([[0, 0.002]]);
    expect(rows('t;Q\n0;900\n10;1.200', { decimal: 'comma' })[1]).toEqual([10, 1200]);
    expect(rows('date,Q\n01/02/2024,1', { dateOrder: 'mdy', start: '2024-01-01' })).toEqual([[86_400, 1]]);
    expect(readSeries(write('a.csv', 'date,Q\n13/02/2024,1'), { quantity: 'discharge' }).start).toBe(
      '2024-02-13T00:00:00.000Z',
    );
  });
});

test('units come out in SI', () => {
  expect(rows('t,rain\n0,36', { quantity: 'rain' })).toEqual([[0, 1e-5]]);
  expect(rows('t,stage (ft NAVD88)\n0,10', { quantity: 'level' })).toEqual([[0, 3.048]]);
  expect(rows('t,cfs\n0,1000')).toEqual([[0, 28.316846592]]);
  expect(() => rows('t,rain_mm\n0,3', { quantity: 'rain' })).toThrow(/mm\/h/);
  for (const name of ['m3/s', 'm^3/s', 'm3 s-1', 'M³/S', 'm3s', 'm3ps'])
    expect(parseUnit(name)).toEqual({ dimension: 'discharge', factor: 1 });
  for (const name of ['m/s', 'm s-1', 'm_s']) expect(parseUnit(name)).toEqual({ dimension: 'speed', factor: 1 });
});

test('a rating curve is level against discharge, whichever comes first', () => {
  const expected = { times: Float64Array.of(1, 2), values: Float64Array.of(0, 5) };
  for (const text of ['1,0\n2,5', 'Q,stage\n0,1\n5,2', 'a (l/s),b (cm)\n0,100\n5000,200']) {
    expect(readRating(write('rating.csv', text))).toEqual(expected);
  }
  expect(() => readRating(write('rating.csv', '1,3\n2,2'))).toThrow(/line 2.*discharge falls/);
});

test('observations may have gaps, and name their quantity', () => {
  const { series } = readObserved(write('seen.csv', 'time (min),G1 depth (cm),level_G2\n0,,1\n1,50,NaN\n'));
  expect(series).toEqual([
    { gauge: 'G1', quantity: 'depth', times: Float64Array.of(60), values: Float64Array.of(0.5) },
    { gauge: 'G2', quantity: 'level', times: Float64Array.of(0), values: Float64Array.of(1) },
  ]);
  expect(() => readObserved(write('seen.csv', 'id,x,y\nA,1,2'))).toThrow(/observations need/);
});
