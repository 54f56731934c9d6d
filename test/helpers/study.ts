// A small dam break down a sloping valley, in UTM, with houses whose names hold markup and formulas.
import { join } from 'node:path';
import { scratch, writeFiles } from './runs.ts';

export const [WEST, SOUTH] = [500_000, 4_000_000];
export const MARKUP_NAME = '<img src=x onerror=alert(1)>';
export const FORMULA_NAME = '=1+2';

export const at = (x, y) => [WEST + x, SOUTH + y];

/** Name, metres from the south-west corner, and people. */
export const HOUSES = [
  [MARKUP_NAME, 420, 100, 4],
  [FORMULA_NAME, 520, 108, 2],
  ['Mühle, alt', 640, 93, 3],
  ['hill', 500, 195, 5],
  ['lake', 150, 100, 1],
];

/** A wall along the reservoir's edge. */
export const breachedDam = (start) => ({
  line: [at(280, 0), at(280, 200)],
  crest: 26,
  breach: { at: at(280, 100), bottom: 18, width: 40, sideSlope: 1, duration: 20, start },
});

export function studyCase(changes = {}) {
  const houses = HOUSES.map(([name, x, y, people]) => `"${name}",${at(x, y).join()},${people}\n`);
  const folder = writeFiles(scratch(), { 'houses.csv': `id,x,y,people\n${houses.join('')}` });
  return {
    crs: 'EPSG:32611',
    mesh: { rectangle: { x: [WEST, WEST + 800], y: [SOUTH, SOUTH + 200], cells: [20, 5] } },
    bed: `20 - 0.01 * (x - ${WEST}) + 0.1 * abs(y - ${SOUTH + 100})`,
    manning: 0.035,
    initial: { level: { reservoir: { point: at(200, 100), level: 24, dam: [at(280, -1), at(280, 201)] } } },
    boundaries: { right: { normalDepth: 0.01 } },
    adapt: { levels: 0 },
    time: { end: 150 },
    ...changes,
    output: {
      places: join(folder, 'houses.csv'),
      gauges: Object.fromEntries(HOUSES.map(([name, x, y]) => [name, at(x, y)])),
      sections: { [MARKUP_NAME]: [at(600, 200), at(600, 0)] },
      profiles: { [MARKUP_NAME]: [at(300, 100), at(420, 100), at(790, 100)] },
      gaugeEvery: 0.25,
      ...changes.output,
    },
  };
}
