import { describe, expect, test } from 'vitest';
import { box, gaugeRows, GRAVITY, greatest, rectangle, series, simulate, sum, volumeOf } from './simulate.ts';
import { validate } from './validate.ts';

describe('an inlet has the width that was drawn', () => {
  const mesh = rectangle(100, 100, 5, 5);

  test.each([
    [29, 31],
    [35, 44],
    [15, 72],
  ])('from %i to %i m', async (from, to) => {
    const boundaries = { inlet: { along: series(0, from, 0, to), level: 1 } };
    const { statistics } = await simulate({ mesh, boundaries, time: { end: 1 } });
    // Over dry ground it runs at the critical discharge.
    expect(statistics.volume.in / ((to - from) * Math.sqrt(GRAVITY))).toBeCloseTo(1, 1);
  });

  test('on a refined mesh', async () => {
    const run = await simulate({
      mesh,
      manning: 0.03,
      boundaries: { inlet: { along: series(0, 29, 0, 31), discharge: 1 } },
      adapt: { levels: 4, regions: [{ polygon: box(0, 25, 3, 35), min: 4 }] },
      time: { end: 1 },
      output: { sections: { drawn: series(0, 28.75, 0, 31.25), beside: series(0, 31.25, 0, 40) } },
    });
    validate(run);
    expect(run.statistics.sectionVolumes[0]).toBeCloseTo(1, 9);
    expect(run.statistics.sectionVolumes[1]).toBeCloseTo(0, 9);
  });
});

test('a wave on a dry boundary rises to its own level', async () => {
  const run = await simulate({
    mesh: rectangle(400, 200, 6, 4),
    bed: '0.004*x + 0.00008*(y-100)^2',
    manning: 0.025,
    boundaries: { left: { wave: series(0, -1, 1500, 2, 2100, 2) } },
    time: { end: 2100 },
    output: { gauges: { edge: [3, 100] } },
  });
  expect(greatest(gaugeRows(run, 'edge'), ({ level }) => level)).toBeCloseTo(2, 1);
});

describe.each([0, 2])('with %i levels', (levels) => {
  const pour = (place) =>
    simulate({
      mesh: rectangle(8, 4, 4, 2),
      manning: 0.03,
      adapt: { levels, regions: levels > 0 ? [{ polygon: box(0, 0, 8, 4), min: levels }] : [] },
      sources: [{ ...place, discharge: 0.01 }],
      time: { end: 0.001 },
    });
  const centreOf = (cells, axis) => sum(cells, (cell) => cell.area * cell.depth * cell[axis]) / volumeOf(cells);

  test.each([
    ['inside a cell', { point: [3.3, 1.1] }, [3.3, 1.1]],
    ['on a corner of the mesh', { point: [8, 4] }, [8, 4]],
    ['along edges', { line: series(4, 0, 4, 4) }, [4, 2]],
    ['along the outline', { line: series(8, -3, 8, 7) }, [8, 2]],
    ['along two lines', { line: [series(1, 1, 1, 2, 1.01, 4), series(7, 0.5, 7, 1.5)] }, [2.5, 2.125]],
  ])('a source %s brings its volume to its place', async (_, place, [x, y]) => {
    const { cells } = await pour(place);
    expect(volumeOf(cells) / 1e-5).toBeCloseTo(1, 11);
    expect(Math.hypot(centreOf(cells, 'x') - x, centreOf(cells, 'y') - y)).toBeLessThan(1.5 / 2 ** levels);
  });

  test('the rain on each roof comes down at its own edges', async () => {
    const { cells, statistics } = await simulate({
      mesh: { outline: box(0, 0, 100, 40), maxArea: 100, holes: [box(10, 10, 30, 30), box(70, 15, 80, 25)] },
      manning: 0.03,
      adapt: { levels },
      rain: 36,
      roofRain: 'edges',
      time: { end: 10 },
    });
    expect(statistics.volume.in).toBeCloseTo(0.4, 11);
    expect(volumeOf(cells)).toBeCloseTo(0.4, 11);
    expect(centreOf(cells, 'x')).toBeCloseTo(50, 0);
  });
});
