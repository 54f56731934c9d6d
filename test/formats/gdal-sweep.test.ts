// A seeded sample of GDAL's options. FRESHET_SWEEP=all takes every one, and prints the counts.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTransform, readRaster, WGS84 } from '../../src/formats/index.ts';
import { InputError } from '../../src/support/errors.ts';
import { hasPythonModule, PYTHON } from '../helpers/requirements.ts';
import { scratchFolder } from './fixtures.ts';

const { path } = scratchFolder();
const UNSUPPORTED = /Int64|CFloat|Float64 .*PREDICTOR=2|LZMA|LERC|JPEG|CCITT|NBITS=(16|24)|VRT warped/;
/** Old Hawaiian, and a shift that ESRI's WKT cannot hold. */
const UNSHIFTED = /EPSG:3563|towgs84.*ESRI_PE|AAIGrid.*towgs84/;
const isFull = process.env.FRESHET_SWEEP === 'all';

const isNear = (found: number, wanted: number | null) =>
  wanted === null ? Number.isNaN(found) : Math.abs(found - wanted) <= 1e-6 * Math.abs(wanted);

async function difference({ name, label, transform, place, values }) {
  const raster = await readRaster(path(name), { heights: true });
  const cell = values.findIndex((value, index) => !isNear(raster.values[index], value));
  if (cell >= 0) return `cell ${cell} is ${raster.values[cell]}, not ${values[cell]}`;
  if (raster.transform.some((value, index) => Math.abs(value - transform[index]) > 1e-6)) return 'another grid';
  if (!place) return undefined;
  const found = raster.crs && (await createTransform(raster.crs, WGS84))?.(transform[0], transform[3]);
  if (raster.crs && !found && UNSHIFTED.test(label)) return undefined;
  const metres = found ? 111e3 * Math.hypot(found[0] - place[0], found[1] - place[1]) : NaN;
  return metres < 10 ? undefined : `${metres} m off in ${raster.crs}`;
}

test.skipIf(!hasPythonModule('osgeo'))('what GDAL writes is read as GDAL reads it, or refused', async () => {
  const script = join(import.meta.dirname, 'gdal-oracle.py');
  const files = JSON.parse(
    execFileSync(PYTHON, [script, path(''), isFull ? '1' : '0.25'], { encoding: 'utf8', maxBuffer: 2 ** 26 }),
  );
  const faults: string[] = [];
  let refused = 0;
  for (const file of files) {
    const fault = await difference(file).catch((error) => {
      refused++;
      const isDue = error instanceof InputError && UNSUPPORTED.test(file.label) && /gdal_translate/.test(error.message);
      return isDue ? undefined : String(error);
    });
    if (fault) faults.push(`${file.name} ${file.label}: ${fault}`);
  }
  if (isFull) console.log(`${files.length} files, ${refused} refused`);
  expect(faults).toEqual([]);
  expect(files.length - refused).toBeGreaterThan(80);
});
