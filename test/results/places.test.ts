import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  checkCase,
  compare,
  exportResults,
  openComparison,
  openResults,
  placeName,
  resume,
  run,
} from '../../src/index.ts';
import { packPlaces } from '../../src/model/places.ts';
import { csvRows } from '../../src/output/csv.ts';
import { riskMatrix } from '../../src/output/risk.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { readText, scratch, stoppingAt, writeFiles } from '../helpers/runs.ts';
import { at, FORMULA_NAME, HOUSES, MARKUP_NAME, studyCase } from '../helpers/study.ts';

const FINE = { adapt: { levels: 2 } };
const runIn = async (spec, options = {}) => (await run(spec, { out: scratch(), threads: 1, ...options })).directory;
const fileOf = (name, content) => join(writeFiles(scratch(), { [name]: content }), name);
const square = (x, y, half) => [
  at(x - half, y - half),
  at(x + half, y - half),
  at(x + half, y + half),
  at(x - half, y + half),
];

function tableIn(folder, name) {
  const [head, ...rows] = csvRows(readText(folder, name));
  return rows.map((row) => Object.fromEntries(head.map((key, i) => [key, i > 0 ? Number(row[i] || NaN) : row[i]])));
}

describe('places and profiles', () => {
  let folder;
  let gauges;
  beforeAll(async () => {
    folder = await runIn(studyCase(FINE));
    gauges = await (await openResults(folder)).gauges();
  });

  it.each([0, 1, 2])('place %i reads as the gauge at the same point', (index) => {
    const [place, { times, depth, level, u, v }] = [tableIn(folder, 'places.csv')[index], gauges[index]];
    const wet = times.filter((_, i) => depth[i] > 0.05);
    const peak = depth.indexOf(Math.max(...depth));
    expect(place.ground).toBeCloseTo(level[0], 4);
    expect(place.max_depth).toBeGreaterThan(0.5);
    expect(Math.abs(place.max_depth - depth[peak])).toBeLessThan(0.1);
    expect(Math.abs(place.max_level - level[peak])).toBeLessThan(0.1);
    // Maps are gathered once in a macro step, which here lasts 5 s. The first place lies on a corner of several cells.
    expect(Math.abs(place.arrival_time - wet[0])).toBeLessThan(index === 0 ? 5 : 3);
    expect(Math.abs(place.duration - 0.25 * wet.length)).toBeLessThan(5);
    // The crest is flat, so the time is judged by the depth that the gauge then has.
    expect(depth[Math.round(place.peak_time / 0.25)]).toBeGreaterThan(depth[peak] - 0.05);
    const fastest = Math.max(...u.map((_, i) => (depth[i] > 0.05 ? Math.hypot(u[i], v[i]) : 0)));
    expect(Math.abs(place.max_speed / fastest - 1)).toBeLessThan(0.2);
  });

  it('write the agreed columns, keep names as text, and leave a dry place without times', () => {
    const lines = readText(folder, 'places.csv').split('\n');
    expect(lines[0]).toBe(
      'place,x,y,ground,max_depth,max_level,max_speed,hazard_class,arrival_time,peak_time,duration,people',
    );
    expect(lines[2]).toMatch(/^'=1\+2,500520,4000108,/);
    expect(lines[4]).toBe('hill,500500,4000195,24.5,0,,0,,,,0,5');
    expect(readText(folder, 'run.json')).not.toContain('"people"');
  });

  it('a profile has its corners and round distances, and reads as the place on it', async () => {
    const [profile] = await (await openResults(folder)).profiles();
    expect(readText(folder, 'profiles.csv')).toMatch(/^profile,distance,x,y,ground,max_level,arrival_time,peak_time\n/);
    expect([profile.name, profile.distance[1], profile.distance.at(-1)]).toEqual([MARKUP_NAME, 0.5, 490]);
    const [station, [place]] = [profile.distance.indexOf(120), tableIn(folder, 'places.csv')];
    expect([profile.x, profile.ground, profile.maxLevel, profile.arrivalTime].map((values) => values[station])).toEqual(
      [place.x, place.ground, expect.closeTo(place.max_level, 4), place.arrival_time],
    );
  });

  it('count everyone who is flooded once', () => {
    const rows = tableIn(folder, 'people_at_risk.csv');
    const peopleUpTo = (limit) =>
      rows.filter((row) => row.warning_to === limit).reduce((sum, row) => sum + row.people, 0);
    expect([0, 900, 1800].map(peopleUpTo)).toEqual([1, 9, 0]);
  });

  it('are the same after a resume', async () => {
    const stopped = await runIn(studyCase({ ...FINE, output: { every: 1000 } }), stoppingAt(0));
    await resume(stopped, { threads: 2 });
    for (const name of ['places.csv', 'profiles.csv']) expect(readText(stopped, name)).toBe(readText(folder, name));
  });

  it.skipIf(!hasProgram('ogr2ogr'))('go to a GIS layer that GDAL puts back in the same place', async () => {
    const [path] = await exportResults(folder, { places: true });
    const args = ['-f', 'GeoJSON', '-t_srs', 'EPSG:32611', '/vsistdout/', path];
    const { features } = JSON.parse(execFileSync('ogr2ogr', args, { encoding: 'utf8' }));
    expect(features.map(({ properties }) => properties.place)).toEqual(HOUSES.map(([name]) => name));
    expect(features[1].geometry.coordinates).toEqual(at(520, 108).map((value) => expect.closeTo(value, 3)));
    expect(features[1].properties).toMatchObject({ people: 2, max_depth: tableIn(folder, 'places.csv')[1].max_depth });
  });

  it('a comparison counts the places and people that a higher reservoir adds', async () => {
    const low = studyCase({ time: { end: 150 }, output: { places: undefined } });
    const base = await runIn(low, { set: ['initial.level.reservoir.level=19.2', 'time.end=60'] });
    const { atPlaces, directory } = await compare(base, folder, { out: scratch() });
    const baseDepths = (await (await openResults(base)).gauges()).map(({ depth }) => Math.max(...depth) > 0.05);
    expect(baseDepths).toEqual([true, false, false, false, true]);
    expect(atPlaces.newlyFlooded).toEqual({ places: 2, people: 5 });
    expect(atPlaces.deepened).toEqual({ places: 2, people: 5 });
    const { places, columns } = await (await openComparison(directory)).places();
    expect([placeName(places, 1), columns.newly_flooded[1]]).toEqual([FORMULA_NAME, 1]);
    expect(columns.arrival_time[1]).toBeCloseTo(tableIn(folder, 'places.csv')[1].arrival_time, 3);
    expect(statSync((await exportResults(directory, { places: true }))[0]).size).toBeGreaterThan(500);
  });
});

it('an outline takes the worst of the water round it, also where the building is raised', async () => {
  const corners = square(500, 120, 8);
  const features = [
    {
      type: 'Feature',
      properties: { Name: 'barn', RESIDENTS: 7 },
      geometry: { type: 'Polygon', coordinates: [[...corners, corners[0]]] },
    },
  ];
  const spec = studyCase({
    output: { places: { file: fileOf('barn.geojson', { type: 'FeatureCollection', features }), people: 'residents' } },
  });
  const folder = await runIn({ ...spec, bed: [spec.bed, { polygon: corners, add: 6 }] });
  const [barn] = tableIn(folder, 'places.csv');
  expect(barn).toMatchObject({ place: 'barn', x: at(500, 120)[0], y: at(500, 120)[1], people: 7 });
  // The wall nearest the river stands 12 m from it.
  expect(Math.abs(barn.ground - 16.2)).toBeLessThan(0.1);
  expect(barn.max_depth).toBeGreaterThan(0.5);
  const [path] = await exportResults(folder, { places: true, projected: true });
  expect(JSON.parse(readText(path)).features[0].geometry.coordinates[0][0]).toEqual([...corners, corners[0]]);
});

it('warning time ends each span at its limit', () => {
  const arrivals = [-5, 0, 900, 901, 7200, 9000, NaN];
  const places = packPlaces(arrivals.map((_, i) => ({ name: String(i), position: [0, 0], people: 2 ** i })));
  const columns = { arrival_time: Float32Array.from(arrivals), hazard_class: Float32Array.of(2, 2, 2, 2, 2, 6, NaN) };
  const people = riskMatrix({ places, columns }).map((row) => row.map((cell) => cell.people));
  expect([people[1], people[5]]).toEqual([
    [3, 4, 8, 0, 16, 0],
    [0, 0, 0, 0, 0, 32],
  ]);
});

describe('the places of a case', () => {
  const checked = (text, output = {}) =>
    checkCase(studyCase({ output: { places: fileOf('houses.csv', text), ...output } }));
  const row = (name, x, people = 1) => `${name},${at(x, 100).join()},${people}\n`;

  it.each([
    [`id,x,y,people\n${row('a', 10, -2)}`, {}, /"a" has -2 for people/],
    [`id,x,y,people\n${row('a', 10, 'few')}`, {}, /"a" has "few" for people/],
    ['id,x,y\na,3000,4000\n', {}, /no place in .* lies on the mesh/],
    [`id,x,y,people\n${row('a', 10)}${row('b', 20)}${row('a', 30)}`, {}, /also names/],
    [`id,x,y,people\n${row('a', 10)}`, { maps: false }, /output.maps: places and profiles are read from the maps/],
  ])('are refused with the cause: %#', async (text, output, message) => {
    await expect(checked(text, output)).rejects.toThrow(message);
  });

  it('may lie outside the mesh, with a warning', async () => {
    const { warnings } = await checked(`id,x,y,people\n${row('in', 10)}${row('out', -50)}`);
    expect(warnings).toContainEqual(expect.stringMatching(/1 of the 2 places lie outside the mesh.*: out\.$/));
  });
});
