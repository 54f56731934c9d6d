import { describe, expect, test } from 'vitest';
import { box, rectangle, series, simulate, sum } from './simulate.ts';

/** Each section's last discharge, by name. */
function discharges({ model: { sections }, samples }) {
  const last = samples.sections.slice(-sections.length);
  return Object.fromEntries(sections.map(({ name }, i) => [name, last[i]]));
}

test.each([
  [0, 3000],
  [2, 1500],
  [4, 600],
])('a short section across a river in a wide cell reads the whole river, with %i levels', async (levels, end) => {
  const sections = {
    river: series(200, 5, 200, 45),
    valley: series(200, 0, 200, 100),
    withinCell: series(130, 8, 130, 42),
    slanting: series(260, 5, 290, 45),
    bent: series(150, 5, 180, 22, 160, 27, 215, 45),
    bank: series(200, 60, 200, 90),
    half: series(250, 25, 250, 45),
  };
  const run = await simulate({
    mesh: rectangle(400, 100, 4, 1),
    bed: '-0.005*x + min(3, max(0, 0.3*(abs(y-25)-6.25)))',
    manning: 0.03,
    boundaries: { left: { discharge: 10 }, right: { normalDepth: 0.005 } },
    adapt: { levels },
    time: { end },
    output: { sections },
  });
  const { valley, bank, half, ...short } = discharges(run);
  expect(valley).toBeCloseTo(10, 1);
  for (const [name, discharge] of Object.entries(short)) expect(discharge, name).toBeCloseTo(10, 1);
  expect(bank).toBeCloseTo(0, 9);
  // Only cells narrower than the river know how its flow is shared across it.
  expect(Math.abs(half - 5)).toBeLessThan(levels === 4 ? 0.5 : 1.5);
});

describe.each([0, 0.25])('on a mesh with a jitter of %f', (jitter) => {
  const mesh = rectangle(8, 4, 4, 2, { jitter });
  const regions = [{ polygon: box(2.5, 0, 4, 1.5), min: 2 }];

  test.each([0, 2])('any line in a uniform stream reads the flow between its ends, with %i levels', async (levels) => {
    const sections = {
      tiny: series(3.3, 1.2, 3.3, 1.201),
      alongEdge: series(4, 0.5, 4, 1.25),
      fromVertex: series(2, 2, 2, 4),
      diagonal: series(2, 0, 6, 4),
      otherDiagonal: series(6, 0, 2, 4),
      backward: series(5.1, 3.7, 2.9, 0.2),
      zigzag: series(3, 0.3, 3.2, 0.9, 3.1, 0.5, 4, 2, 6, 2, 5, 3.1),
      leftEdge: series(0, 0.5, 0, 3),
      rightEdge: series(8, -1, 8, 5),
      rightEdgeBack: series(8, 4, 8, 1),
      wall: series(1, 0, 7, 0),
      throughOutline: series(7, 1, 8, 2.5),
    };
    const run = await simulate({
      mesh,
      initial: { depth: 1, u: 0.5, v: 0 },
      boundaries: { left: 'periodic', right: 'periodic' },
      adapt: { levels, regions: levels > 0 ? regions : [] },
      time: { end: 1 },
      output: { sections },
    });
    const within = (y) => Math.min(4, Math.max(0, y));
    for (const [name, discharge] of Object.entries(discharges(run))) {
      const line = sections[name];
      expect(discharge, name).toBeCloseTo(0.5 * (within(line.at(-1)[1]) - within(line[0][1])), 7);
    }
  });

  test('the volume through a line is what the water on its left has lost', async () => {
    const sections = {
      upright: series(3.3, -1, 3.3, 5),
      bent: series(1, 0, 3, 1, 2.5, 1.2, 1, 4),
      ring: [...box(2.2, 0.3, 2.6, 0.5), [2.2, 0.3]],
      outline: [...box(0, 0, 8, 4), [0, 0]],
    };
    const { statistics, cells } = await simulate({
      mesh,
      initial: { depth: 1 },
      boundaries: { right: { discharge: -0.032 } },
      time: { end: 200 },
      output: { sections },
    });
    const fall = 1 - sum(cells, ({ area, depth }) => area * depth) / 32;
    const [upright, bent, ring, outline] = statistics.sectionVolumes;
    expect(upright / (fall * 3.3 * 4)).toBeCloseTo(1, 2);
    expect(bent / (fall * (2 + 0.55 + 4.9))).toBeCloseTo(1, 2);
    expect(ring / (fall * 0.08)).toBeCloseTo(1, 2);
    expect(outline).toBeCloseTo(statistics.volume.out, 9);
  });
});

test('nothing crosses a line on a dry bank while the river in its cells rises', async () => {
  const { statistics } = await simulate({
    mesh: rectangle(400, 100, 8, 2),
    bed: '0.1*y',
    manning: 0.03,
    initial: { level: 1 },
    boundaries: { bottom: { discharge: 10 } },
    time: { end: 1000 },
    output: { sections: { bank: series(-1, 35, 401, 35), short: series(120, 35, 270, 45) } },
  });
  for (const volume of statistics.sectionVolumes) expect(volume).toBeCloseTo(0, 6);
});
