import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { compare, openComparison, openResults, resume, run, writeReport } from '../../src/index.ts';
import { readText, scratch, stoppingAt, TINY_CASE } from '../helpers/runs.ts';
import { at, breachedDam, FORMULA_NAME, studyCase } from '../helpers/study.ts';

const START = 600;
const caseOf = (start) =>
  studyCase({
    walls: { [FORMULA_NAME]: breachedDam(start) },
    culverts: { drain: { from: at(700, 100), to: at(760, 100), diameter: 1 } },
    time: { end: start + 150 },
    output: { times: [start, start + 10], gaugeEvery: 1 },
  });
const runIn = async (spec, options = {}) => (await run(spec, { out: scratch(), threads: 1, ...options })).directory;

let late;
beforeAll(async () => void (late = await runIn(caseOf(START))));

it("structures.csv has each structure's flow, and a breach's size as it grows", async () => {
  const [head, first] = readText(late, 'structures.csv').split('\n');
  expect(head).toBe('time,structure,discharge,upstream,downstream,breach_bottom,breach_width');
  expect(first).toMatch(/^0,'=1\+2,0,/);
  const [dam, drain] = await (await openResults(late)).structures();
  expect([dam.name, dam.kind, drain.kind]).toEqual([FORMULA_NAME, 'wall', 'culvert']);
  expect([dam.breachWidth[START + 10], dam.breachWidth.at(-1), dam.breachBottom.at(-1)]).toEqual([
    expect.closeTo(20, 0),
    40,
    18,
  ]);
  expect(Math.max(...dam.discharge.slice(0, START).map(Math.abs))).toBe(0);
  expect(drain.breachWidth.every(Number.isNaN)).toBe(true);
});

it('a resume in mid-breach drops the rows after its checkpoint, and writes the same files', async () => {
  const stopped = await runIn(caseOf(START), stoppingAt(START + 10));
  expect((await openResults(stopped)).summary.time).toBe(START + 10);
  appendFileSync(join(stopped, 'structures.csv'), '611,torn');
  await resume(stopped, { threads: 2 });
  for (const name of ['structures.csv', 'places.csv']) expect(readText(stopped, name)).toBe(readText(late, name));
});

it("arrivals count from the breach's start, in places, profiles, comparisons and the report", async () => {
  const results = await openResults(late);
  const [{ times, depth }] = await results.gauges();
  const arrival = times[depth.findIndex((value) => value > 0.05)] - START;
  const [{ columns }, [profile]] = [await results.places(), await results.profiles()];
  expect([results.summary.breachTime, (await results.maps()).breachTime]).toEqual([START, START]);
  expect(Math.abs(columns.arrival_time[0] - arrival)).toBeLessThan(6);
  expect(profile.arrivalTime[profile.distance.indexOf(120)]).toBeCloseTo(columns.arrival_time[0], 3);
  // The reservoir was there before.
  expect(columns.arrival_time[4]).toBe(-START);

  const base = await runIn(caseOf(START), {
    set: [`walls={dam: ${JSON.stringify({ ...breachedDam(0), breach: undefined })}}`],
  });
  const added = await openComparison((await compare(base, late, { out: scratch() })).directory);
  expect([added.gauges[0].arrival, (await added.places()).columns.arrival_time[0]]).toEqual([
    arrival,
    columns.arrival_time[0],
  ]);

  const page = readText((await writeReport(late, { figures: false })).html);
  expect(page).toContain('The breach begins 10 min into the run.');
  expect(page).toContain(`<td>${arrival} s</td>`);
});

it('a case without structures has no table of them', async () => {
  const folder = await runIn(TINY_CASE);
  expect([existsSync(join(folder, 'structures.csv')), await (await openResults(folder)).structures()]).toEqual([
    false,
    [],
  ]);
});

it("a pool has its boundary's name, and the report plots its level and its outflow", async () => {
  const pool = {
    storage: [
      [0, 0],
      [3, 30],
    ],
    level: 2,
    crest: 2.5,
    breach: { bottom: 0.5, width: 0.5, duration: 1 },
  };
  const folder = await runIn({
    ...TINY_CASE,
    initial: { depth: 0 },
    boundaries: { left: { pool }, right: 'outflow' },
    time: { end: 3 },
  });
  const [{ name, kind, upstream, discharge }] = await (await openResults(folder)).structures();
  expect([name, kind, upstream[0]]).toEqual(['left', 'pool', 2]);
  // What left the pool of 10 m² is what its level fell.
  const released = (3 * discharge.reduce((a, b) => a + b)) / discharge.length;
  expect(released / (10 * (2 - upstream.at(-1)))).toBeCloseTo(1, 1);
  const page = readText((await writeReport(folder, { figures: false })).html);
  for (const text of ['left: flow', 'left: levels', '>Pool<', '>Floor of the breach<']) expect(page).toContain(text);
});
