// Every later version must pass this on the stored folders. It asks for no digit of the solver that wrote them.
import { appendFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { frameDigests } from '../../bench/soak/fingerprint.ts';
import { openResults, resume } from '../../src/index.ts';
import { FORMAT_VERSION } from '../../src/output/layout.ts';
import { packageRoot } from '../../src/support/package.ts';
import { volumeOf } from '../helpers/frames.ts';
import { scratch } from '../helpers/runs.ts';

const FORMATS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

/** What the case's source has let in by 1 s and by 2 s. */
const INFLOW = [0.1, 0.225];

describe.each(FORMATS)('a run of format %i that stopped at 1 s', (format) => {
  const fixture = join(packageRoot, 'test/fixtures', `format-${format}`);

  test('opens whole', async () => {
    const results = await openResults(join(fixture, 'out'));
    expect(results).toMatchObject({
      formatVersion: format,
      crs: { epsg: 32632 },
      summary: { status: 'stopped', time: 1 },
    });
    expect(results.frames.map(({ time }) => time)).toEqual([0, 1]);
    const { volume } = results.summary;
    expect(volumeOf(await results.frame(0))).toBeCloseTo(volume.initial, 11);
    expect(volumeOf(await results.frame(1))).toBeCloseTo(volume.initial + volume.in - volume.out, 11);
    expect((await results.maps()).maxLevel.some((level) => Math.abs(level - 0.6) < 1e-3)).toBe(true);
    const series = [...(await results.gauges()), ...(await results.sections())];
    expect(series.map(({ name, times }) => `${name} ${times.length}`)).toEqual(['reservoir 21', 'lee 21', 'weir 21']);
    expect((await results.history()).in.at(-1)).toBeGreaterThan(INFLOW[0] - 1e-12);
  });

  test('takes a new comment in its case for no change, but a new value for one', async () => {
    const project = scratch();
    cpSync(fixture, project, { recursive: true });
    appendFileSync(join(project, 'case.yaml'), '# checked\n');
    expect((await resume(join(project, 'out'), { threads: 1, set: ['time.end=1.1'] })).status).toBe('finished');
    appendFileSync(join(project, 'case.yaml'), 'gravity: 9\n');
    await expect(resume(join(project, 'out'), { set: ['time.end=2'] })).rejects.toThrow(/began: gravity was 9.81/);
  });

  test('resumes, keeping its past and its volume', async () => {
    const project = scratch();
    cpSync(fixture, project, { recursive: true });
    const out = join(project, 'out');
    const [past, before] = [await frameDigests(out), await openResults(join(fixture, 'out'))];
    const { status, volume, steps } = await resume(out, { threads: 2 });
    const results = await openResults(out);

    expect(status).toBe('finished');
    expect(steps).toBeGreaterThan(before.summary.steps);
    expect(await frameDigests(out)).toMatchObject(past);
    expect(readdirSync(join(out, 'frames'))).toContain('frame-000002.h5');
    expect(volume.initial).toBe(before.summary.volume.initial);
    expect(volume.in - before.summary.volume.in).toBeGreaterThan(INFLOW[1] - INFLOW[0] - 1e-12);
    expect(volumeOf(await results.frame(2))).toBeCloseTo(volume.initial + volume.in - volume.out, 11);
    expect((await results.gauges())[0].times).toEqual(
      Array.from({ length: 41 }, (_, row) => expect.closeTo(row / 20, 12)),
    );
    // The reservoir was at its highest before the checkpoint.
    expect((await results.maps()).maxLevel.some((level) => Math.abs(level - 0.6) < 1e-3)).toBe(true);
  });
});
