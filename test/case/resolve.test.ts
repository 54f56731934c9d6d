import { describe, expect, test } from 'vitest';
import { box, refusal, resolved } from './helpers.ts';

const rows = (times: number[], values: number[]) => ({
  times: Float64Array.from(times),
  values: Float64Array.from(values),
});
const line = (x0: number, y0: number, x1: number, y1: number) => box(x0, y0, x1, y1).filter((_, i) => i % 2 === 0);

describe('boundaries', () => {
  test('every kind, by side, along a line and by default', async () => {
    const { model, boundaries } = await resolved(
      {
        manning: 0.03,
        boundaries: {
          default: { wave: 0.5 },
          left: { discharge: 'q.csv', level: 2 },
          right: { normalDepth: 0.001 },
          top: { rating: 'rating.csv' },
          gate: { along: line(2, 10.1, 5, 9.9), level: line(0, 1, 60, 0) },
        },
      },
      { 'q.csv': 'time (min);Q (l/s)\n0;0\n1,5;250', 'rating.csv': 'level,discharge\n0,0\n1,8' },
    );
    expect(model.boundaries).toEqual([
      { name: 'default', kind: 'wave', level: rows([0], [0.5]) },
      { name: 'left', kind: 'discharge', discharge: rows([0, 90], [0, 0.25]), level: rows([0], [2]) },
      { name: 'right', kind: 'normalDepth', slope: 0.001 },
      { name: 'top', kind: 'rating', rating: rows([0, 1], [0, 8]) },
      { name: 'gate', kind: 'level', level: rows([0, 60], [1, 0]) },
    ]);
    const lengths = Object.fromEntries(boundaries.map(({ name, length }) => [name, length]));
    expect(lengths).toEqual({ left: 10, right: 10, top: 7, gate: 3, default: 10 });
  });

  test.each([
    [{ left: 'periodic', right: 'periodic' }, 20],
    [{ top: 'periodic' }, 20],
    [{ default: 'periodic' }, 0],
  ])('%j leaves %d edges', async (boundaries, edges) => {
    const { model } = await resolved({ boundaries });
    expect(model.mesh.neighbours.filter((side) => side < 0)).toHaveLength(edges);
  });

  test('a bed that differs between periodic sides is warned of', async () => {
    const warningsFor = async (bed) => (await resolved({ bed, boundaries: { left: 'periodic' } })).warnings.join();
    expect(await warningsFor('0.01*x')).toContain('periodic side opposite');
    expect(await warningsFor('0.01*y')).not.toContain('periodic');
  });

  test.each([
    [{ left: 'periodic', right: 'open' }, 'boundaries.right: the opposite side is periodic'],
    [{ left: { level: 1, wave: 1 } }, '"level" and "wave" exclude each other'],
    [{ left: { normalDepth: 0.01 } }, 'no normal depth without friction'],
    [{ left: { rating: line(0, 5, 1, 2) } }, 'must not fall'],
  ])('%j is refused', async (boundaries, message) => {
    expect(await refusal(resolved({ boundaries }))).toContain(message);
  });
});

describe('series with dates', () => {
  const files = {
    'q.csv': 'date,flow\n2024-02-01 12:00,1\n2024-02-01 13:00,2',
    'rain.csv': 'date,rain (mm/h)\n2024-02-01 11:00,36\n2024-02-01 14:00,0',
  };
  const keys = { boundaries: { left: { discharge: 'q.csv' } }, rain: 'rain.csv' };

  test('share the clock of time.start', async () => {
    const { model } = await resolved({ ...keys, time: { end: '2h', start: '2024-02-01 11:30' } }, files);
    expect(model.boundaries[1]).toMatchObject({ discharge: rows([1800, 5400], [1, 2]) });
    expect([...model.rain!.times]).toEqual([-1800, 9000]);
    expect(model.rain!.values[0]).toBeCloseTo(1e-5, 15);
  });

  test('need it when they begin at different dates', async () => {
    expect(await refusal(resolved(keys, files))).toMatch(/rain.csv begins at 2024-02-01T11.*time.start/);
  });
});

test('rain is typed in mm/h', async () => {
  expect((await resolved({ rain: 36 })).model.rain!.values[0]).toBeCloseTo(1e-5, 15);
  expect(await refusal(resolved({ rain: -1 }))).toContain('negative');
});

test('a source may be tiny, cross the mesh or surround it, but not miss it', async () => {
  const withSource = (polygon: number[][]) => resolved({ sources: [{ polygon, discharge: 1 }] });
  for (const polygon of [box(3.1, 3.5, 3.1001, 3.5001), box(-5, 3.4, 15, 3.5), box(-5, -5, 15, 15)]) {
    expect((await withSource(polygon)).model.sources).toHaveLength(1);
  }
  expect(await refusal(withSource(box(11, 0, 12, 1)))).toContain('sources.0.polygon: it lies outside the mesh');
});

test('levels of regions are capped, and regions have their times', async () => {
  const regions = [
    { polygon: box(1, 1, 2, 2), min: 3, from: '1m' },
    { polygon: box(3, 3, 4, 4), max: 0, until: 5 },
  ];
  const { model } = await resolved({ adapt: { levels: 2, regions }, output: { maps: { level: 4 } } });
  expect(model.adapt.regions).toMatchObject([
    { min: 2, max: 2, from: 60, until: Infinity },
    { min: 0, max: 0, from: 0, until: 5 },
  ]);
  expect(model.maps).toEqual({ level: 4, wetDepth: 0.05 });
  expect((await resolved({ output: { maps: false } })).model.maps).toBeUndefined();
});

test('gauges, sections and observations from files', async () => {
  const { model, output, warnings } = await resolved(
    {
      output: {
        times: [2, 0.5, 0.25, 0.5],
        gauges: ['a.csv', 'marks.csv'],
        sections: 'lines.csv',
        observed: [{ file: 'measured.csv', quantity: 'depth' }, 'marks.csv'],
      },
    },
    {
      'a.csv': 'id,x,y\nG1,1,2',
      'marks.csv': 'id,x,y,max_level\nM,3,4,0.7',
      'lines.csv': 'name,x,y\nweir,5,0\nweir,5,10',
      'measured.csv': 'time,g1 (cm),weir (m3/s),G9\n0,50,2,1\n1,25,3,1',
    },
  );
  expect(model.gauges.map(({ name, position }) => [name, ...position].join())).toEqual(['G1,1,2', 'M,3,4']);
  expect(model.sections).toEqual([{ name: 'weir', line: line(5, 0, 5, 10) }]);
  expect(output).toMatchObject({
    times: [0.25, 0.5],
    observed: [
      { name: 'G1', quantity: 'depth', times: [0, 1], values: [0.5, 0.25] },
      { name: 'weir', quantity: 'discharge', times: [0, 1], values: [2, 3] },
    ],
    observedPeaks: [{ gauge: 'M', level: 0.7 }],
  });
  expect(warnings).toEqual(['case: output.observed.0: no gauge or section matches G9 in measured.csv.']);
});

test.each([
  [{ output: { gauges: { far: [11, 1] } } }, 'the gauge "far" at (11, 1) is outside the mesh'],
  [{ output: { sections: { far: line(11, 0, 11, 5) } } }, 'output.sections.far: the line lies outside'],
  [{ boundaries: { inlet: { along: line(5, 4, 5, 6), discharge: 1 } } }, 'boundaries.inlet: it matches no edge'],
  [{ manning: 30 }, "Strickler's K"],
  [{ bed: [0, { polygon: box(20, 20, 30, 30), add: 1 }] }, 'bed.1.polygon: it lies outside the mesh'],
])('%j is warned of', async (keys, message) => {
  expect((await resolved(keys)).warnings).toEqual([expect.stringContaining(message)]);
});

test('a mesh file whose elements are not joined is warned of', async () => {
  const nodes = ['0 0', '1 0', '1 1', '0 0', '1 1', '0 1'].map((position, i) => `ND ${i + 1} ${position} 0`);
  const text = ['MESH2D', 'E3T 1 1 2 3 1', 'E3T 2 4 5 6 1', ...nodes].join('\n');
  const { warnings } = await resolved({ mesh: { file: 'a.2dm' } }, { 'a.2dm': text });
  expect(warnings).toEqual([expect.stringContaining('not joined along 2 edges, the first at (0.5, 0.5)')]);
});

test('an outline is meshed with its holes, breaklines and regions', async () => {
  const mesh = { outline: box(0, 0, 20, 20), maxArea: 4, holes: box(2, 2, 6, 6), breaklines: line(13.3, 1, 13.3, 19) };
  const cells = async (regions: object[]) => {
    const { model, boundaries } = await resolved({ mesh: { ...mesh, regions }, boundaries: { holes: 'open' } });
    expect(boundaries.map(({ length }) => Math.round(length))).toEqual([16, 80]);
    expect(model.mesh.points.filter((value) => Math.abs(value - 13.3) < 1e-9).length).toBeGreaterThan(4);
    return model.mesh.triangles.length / 3;
  };
  expect(await cells([{ polygon: box(10, 10, 20, 20), maxArea: 0.2 }])).toBeGreaterThan((await cells([])) + 400);
});

test('a mesh that cannot fit is refused before it is made', async () => {
  const rectangle = { x: [0, 1], y: [0, 1], cells: [1e6, 1e6] };
  expect(await refusal(resolved({ mesh: { rectangle } }))).toContain('mesh.rectangle.cells');
  expect(await refusal(resolved({ mesh: { outline: box(0, 0, 1e4, 1e4), maxArea: 1e-4 } }))).toContain('mesh.maxArea');
});
