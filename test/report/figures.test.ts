import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { rampScale } from '../../src/figures/colours.ts';
import { layOut, writeFigure } from '../../src/figures/index.ts';
import { packField } from '../../src/report/pack.ts';
import { framesByPriority } from '../../src/report/film.ts';
import { unpackField } from '../../src/report/viewer/unpack.ts';
import { scratch } from '../helpers/runs.ts';

const folder = scratch();

async function pixelsOf(panel) {
  const path = join(folder, 'new', 'figure.png');
  await writeFigure(path, { panels: [panel], panelWidth: 300 });
  const { width, data } = decode(readFileSync(path));
  const bytes = Buffer.from(data);
  /** Where the pixels of one colour are. */
  return (colour) => {
    const places = [];
    for (let i = 0, wanted = parseInt(colour.slice(1), 16); 4 * i < bytes.length; i++) {
      if (bytes.readUIntBE(4 * i, 3) === wanted) places.push({ x: i % width, y: Math.floor(i / width) });
    }
    return places;
  };
}

const figureSvg = (figure) => layOut(figure).markup;

/** The corners of the line drawn in red. */
function redLine(chart) {
  const [, path] = /<path d="([^"]*)" stroke="red"/.exec(figureSvg({ panels: [chart] }));
  return [...path.matchAll(/([ML])([-\d.]+) ([-\d.]+)/g)].map(([, step, x, y]) => ({ step, x: +x, y: +y }));
}

const axes = { x: { label: 'x' }, y: { label: 'y' } };

describe('a chart', () => {
  it('draws a power law straight on log axes, and breaks at what they cannot show', () => {
    const log = { label: '', log: true };
    const series = [{ x: [1, 10, 100, 200, 1000], y: [1, 1e-2, 1e-4, 0, 1e-6], colour: 'red' }];
    const [a, b, c, d] = redLine({ x: log, y: log, series });
    expect([c.x - b.x, c.y - b.y]).toEqual([expect.closeTo(b.x - a.x, 0), expect.closeTo(b.y - a.y, 0)]);
    expect(b.y).toBeGreaterThan(a.y);
    expect(d.step).toBe('M');
  });

  it('thins a long series without losing its peak', () => {
    const x = Array.from({ length: 50_000 }, (_, i) => i);
    const line = redLine({ ...axes, series: [{ x, y: x.map((i) => (i === 23_457 ? 1 : 0)), colour: 'red' }] });
    expect(line.length).toBeLessThan(3000);
    expect(line.filter(({ y }) => y < line[0].y - 100)).toHaveLength(1);
  });

  it.each([[[]], [[3]], [[0, 0]], [[1, 1 + 1e-15]], [[NaN, 1e-300]]])('has finite axes for the values %j', (y) => {
    expect(figureSvg({ panels: [{ ...axes, series: [{ x: y.map((_, i) => i), y }] }] })).not.toMatch(/NaN|Infinity/);
  });

  it('writes its title with the packaged font, whatever characters it holds', async () => {
    const inkIn = async (title) =>
      (await pixelsOf({ ...axes, series: [], title }))('#1f2933').filter(({ y }) => y < 60).length;
    expect(await inkIn('')).toBe(0);
    expect(await inkIn('<Fréjus> & "Δh" \u0001')).toBeGreaterThan(300);
  });
});

describe('a picture', () => {
  it('puts each value where its triangle is, with north up', async () => {
    const mesh = rectangleMesh({ x: [0, 1], y: [0, 1], cells: [1, 1] });
    const isUpperLeft = mesh.triangles
      .subarray(0, 3)
      .some((point) => mesh.points[2 * point + 1] > mesh.points[2 * point]);
    const scale = { stops: [0, 1], colours: ['#ff0000', '#0000ff'], hasClasses: true };
    const pixels = await pixelsOf({ mesh, values: isUpperLeft ? [1, 0] : [0, 1], scale });
    const [red, blue] = scale.colours.map(pixels);
    const mean = (some, axis) => some.reduce((sum, pixel) => sum + pixel[axis], 0) / some.length;
    // The scale bar covers a little of the red.
    expect(Math.abs(red.length / blue.length - 1)).toBeLessThan(0.1);
    expect(mean(red, 'x') - mean(blue, 'x')).toBeGreaterThan(100);
    expect(mean(red, 'y') - mean(blue, 'y')).toBeGreaterThan(100);
  });

  it('says so when it stretches a flume', () => {
    const mesh = rectangleMesh({ x: [0, 1000], y: [0, 5], cells: [10, 1] });
    expect(figureSvg({ panels: [{ mesh }] })).toContain('200 m along x (y stretched 20×)');
  });

  it.each(['water', 'heat', 'viridis', 'time', 'ground', 'hazard'])(
    'can be read by lightness alone in %s',
    (palette) => {
      const lightness = rampScale(palette, [0, 1])
        .colours.filter((_, i) => i % 14 === 0)
        .map((hex) =>
          [0.2126, 0.7152, 0.0722].reduce((sum, w, k) => sum + w * parseInt(hex.substr(1 + 2 * k, 2), 16) ** 2.2, 0),
        );
      expect(new Set(lightness.slice(1).map((value, i) => Math.sign(value - lightness[i]))).size).toBe(1);
    },
  );
});

describe("the page's data", () => {
  it('keep every value to a two-thousandth of its range, and every gap', async () => {
    const value = fc.oneof(fc.double({ min: -1e4, max: 1e4, noNaN: true }), fc.constant(NaN));
    const property = fc.asyncProperty(fc.array(value), async (some) => {
      const values = [0, 1, ...some];
      const finite = values.filter(Number.isFinite);
      const tolerance = (Math.max(...finite) - Math.min(...finite)) / 1999;
      const back = await unpackField(packField(values, { parts: 1000 }));
      return values.every((given, i) =>
        Number.isNaN(given) ? Number.isNaN(back[i]) : Math.abs(back[i] - given) <= tolerance,
      );
    });
    await expect(fc.assert(property, { seed: 1, numRuns: 50 })).resolves.toBeUndefined();
  });

  it('cover the whole run wherever the frames are cut short', () => {
    const order = framesByPriority(301);
    expect(order.toSorted((a, b) => a - b)).toEqual([...Array(301).keys()]);
    for (const count of [12, 50, 200]) {
      const kept = order.slice(0, count).sort((a, b) => a - b);
      expect([kept[0], kept.at(-1)]).toEqual([0, 300]);
      expect(Math.max(...kept.slice(1).map((index, i) => index - kept[i]))).toBeLessThanOrEqual((2.2 * 301) / count);
    }
  });
});
