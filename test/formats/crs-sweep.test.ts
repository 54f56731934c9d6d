// A seeded sample of EPSG's projected systems against PROJ. FRESHET_SWEEP=all takes every one, and prints the counts.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTransform, metricCrs, parseCrs, sameCrs, stretchOf, WGS84 } from '../../src/formats/index.ts';
import { InputError } from '../../src/support/errors.ts';
import { hasPythonModule, PYTHON } from '../helpers/requirements.ts';

const isFull = process.env.FRESHET_SWEEP === 'all';
const ONCE_WRONG = [3994, 6991, 6933, 5514, 2053, 3375, 3561, 3563, 6201, 6966, 20050, 2100, 27572];
/** In metres, from WGS 84, where PROJ may use a grid or a regional shift. */
const MOST_ERROR = 10;

function oracle() {
  const words = [join(import.meta.dirname, 'crs-oracle.py'), isFull ? '1' : '150', ...ONCE_WRONG.map(String)];
  const lines = execFileSync(PYTHON, words, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const unlessRefused = <T>(attempt: Promise<T>) =>
  attempt.catch((error) => (error instanceof InputError ? undefined : Promise.reject(error)));

/** One word for how the definition fared, or a fault, which begins with `!`. */
async function judge({ code, metres, points, ellipsoid }, definition: string) {
  const crs = await unlessRefused(parseCrs(definition));
  if (!crs) return '!it is not read';
  if (crs.unit !== 'unknown' && (crs.unit === 'metre') !== (metres === 1)) return `!its unit is ${crs.unit}`;
  if (code && !(await sameCrs(`EPSG:${code}`, definition))) return '!it differs from its own code';
  const [{ own, stretch }] = points;
  const isKept = (await unlessRefused(metricCrs(definition, own))) === crs.definition;
  if (isKept && stretch > 0.012 && !((await stretchOf(definition, own)) > 0.01))
    return `!it is stretched by ${stretch}`;
  const [forward, backward] = [await createTransform(WGS84, definition), await createTransform(definition, WGS84)];
  if (!forward || !backward) return 'not converted';
  const isUnshifted = points.some((point) => distance(point.own, point.fromWgs84) < 0.001);
  if (isUnshifted && !ellipsoid.includes('6378137')) return 'not shifted by PROJ';
  const errors = points.flatMap(({ lonLat, fromWgs84 }) => [
    metres * distance(forward(lonLat[0], lonLat[1]), fromWgs84),
    metres * distance(forward(...backward(fromWgs84[0], fromWgs84[1])), fromWgs84),
  ]);
  const error = Math.max(...errors);
  return error < 1
    ? 'within 1 m'
    : error < 3
      ? 'within 3 m'
      : error < MOST_ERROR
        ? 'within 10 m'
        : `!it is ${error} m off`;
}

/** The projection alone, which also serves between two systems on a datum that cannot be shifted. */
async function projectionError({ ellipsoid, metres, points }, definition: string) {
  const { proj } = await parseCrs(definition);
  const bare = proj?.replace(/\+(towgs84|nadgrids)=\S+/g, '').replace('+datum=NAD27', '+ellps=clrk66');
  const forward = bare && (await unlessRefused(createTransform(`+proj=longlat ${ellipsoid}`, `${bare} +title=bare`)));
  return forward
    ? metres * Math.max(...points.map(({ lonLat, own }) => distance(forward(lonLat[0], lonLat[1]), own)))
    : 0;
}

/** A grid of the user's own on the same datum, whose eastings are larger. */
function customised({ esri, points, ...rest }) {
  const moved = ([x, y]) => [x + 1234, y];
  const text = esri
    .replace(/^PROJCS\["[^"]*"/, 'PROJCS["Site_Grid"')
    .replace(/("False_Easting",)([^\]]*)/i, (_, name, value) => name + (Number(value) + 1234));
  const places = points.map((point) => ({ ...point, own: moved(point.own), fromWgs84: moved(point.fromWgs84) }));
  return [{ ...rest, code: undefined, points: places }, text];
}

test.skipIf(!hasPythonModule('pyproj'))(
  'each system, as a code and as WKT, is within metres of PROJ or is not converted, and equals itself',
  async () => {
    const systems = oracle().filter(({ points }) => points);
    const counts: Record<string, number> = {};
    const faults: string[] = [];
    for (const system of systems) {
      const forms = { code: [system, `EPSG:${system.code}`], esri: [system, system.esri], gdal: [system, system.gdal] };
      const countsEast =
        system.esri && !/South Orientated|^Krovak$/.test(system.method) && ![8044, 8045].includes(system.code);
      for (const [form, [truth, definition]] of Object.entries({
        ...forms,
        ...(countsEast && { custom: customised(system) }),
      })) {
        if (!definition) continue;
        let outcome = await judge(truth, definition);
        const error = outcome.startsWith('!') ? 0 : await projectionError(truth, definition);
        if (!(error < 1)) outcome = `!its projection is ${error} m off`;
        if (outcome.startsWith('!')) faults.push(`${system.code} (${system.method}) as ${form}: ${outcome.slice(1)}`);
        else counts[`${form} ${outcome}`] = (counts[`${form} ${outcome}`] ?? 0) + 1;
      }
    }
    if (isFull) console.log(systems.length, 'systems', counts);
    expect(faults).toEqual([]);
    expect(counts['esri within 1 m']).toBeGreaterThan(systems.length / 4);
  },
  isFull ? 3_600_000 : undefined,
);
