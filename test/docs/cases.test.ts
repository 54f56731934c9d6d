import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { shippedFolder, shippedText } from '../../src/case/shipped.ts';
import { openComparison, openEnsemble } from '../../src/index.ts';
import { builtFile, packageRoot } from '../../src/support/package.ts';
import { simulate } from '../case/helpers.ts';
import { runExamples } from '../helpers/examples.ts';
import { readText } from '../helpers/runs.ts';

const REFERENCE = ['case-reference', 'boundaries', 'case-output', 'structures'].map((page) => `docs/${page}.md`);

const yamlOf = (page: string) =>
  [...readText(packageRoot, page).matchAll(/^```yaml\n(.*?)^```$/gms)].map(([, text]) => text);

test('the tutorial builds the valley case, and its commands make a study of it', async () => {
  expect(yamlOf('docs/tutorial.md').join('')).toBe(shippedText('valley'));
  const { folder, outputs } = await runExamples('docs/tutorial.md');
  expect(outputs[1]).toMatch(/volume +12[0-4]\d{4} m3/);
  expect(Math.abs(Number(outputs[2].trim().split(',').at(-1))) / 20).toBeCloseTo(1, 1);
  const exported = ['arrival_time.tif', 'hazard_class.tif', 'max_depth.tif', 'places.geojson'];
  expect(readdirSync(join(folder, 'failure/export')).sort()).toEqual(exported);
  const { atPlaces } = await openComparison(join(folder, 'added'));
  expect(atPlaces!.newlyFlooded.people).toBeGreaterThan(40);
  expect(outputs[4]).toContain(`${atPlaces!.newlyFlooded.people} people`);
  const { gathered, outcomes } = await openEnsemble(join(folder, 'ensemble'));
  const { influences } = outcomes.find(({ name }) => name === 'Peak flow at structure dam')!;
  const signs = Object.fromEntries(influences.map(({ key, correlation }) => [key, Math.sign(correlation!)]));
  expect([gathered, signs]).toEqual([8, { 'walls.dam.breach.width': 1, 'walls.dam.breach.duration': -1 }]);
}, 300_000);

test('the check of convergence runs, and finds the same houses flooded on both meshes', async () => {
  const { folder } = await runExamples('docs/choosing.md');
  const { flooded } = (await openComparison(join(folder, 'change'))).atPlaces!;
  expect(flooded.base.places).toBeGreaterThan(3);
  expect(Math.abs(flooded.other.places - flooded.base.places)).toBeLessThanOrEqual(2);
});

test.each(REFERENCE.flatMap(yamlOf))('example %# of the case reference runs', async (text) => {
  const valley = {
    mesh: { rectangle: { x: [0, 3000], y: [0, 1500], cells: [30, 15] } },
    bed: { raster: 'terrain.asc' },
    initial: { level: 105 },
    time: { end: 5 },
  };
  const { volume, warnings } = await simulate({ ...valley, ...parse(text) }, { data: shippedFolder('valley') });
  expect(warnings).toEqual([]);
  expect(volume.final).toBeGreaterThan(0);
});

test('the case reference has every key', () => {
  const keys = new Set<string>();
  JSON.parse(readText(builtFile('case.schema.json')), (name, value) => {
    if (name === 'properties') for (const key of Object.keys(value)) keys.add(key);
    return value;
  });
  const words = [...REFERENCE, 'docs/input-formats.md']
    .map((page) => readText(packageRoot, page))
    .join('\n')
    .replaceAll(/^```.*?^```$/gms, '')
    .match(/`[^`]+`/g)!
    .flatMap((code) => code.split(/[^\w$]+/));
  expect(keys.size).toBeGreaterThan(60);
  expect([...keys].filter((key) => !words.includes(key))).toEqual([]);
});
