// The bench holds its own cases, so that its figures stay comparable when the shipped ones change.
import type { Case } from '../../src/case/index.ts';

/** A dam break onto dry ground, on 2 x side x side base cells. */
export function threeMounds(side: number, end: number, levels = 0): Case {
  return {
    gravity: 9.8,
    mesh: { rectangle: { x: [0, 6], y: [0, 6], cells: [side, side] } },
    bed: 'max(0.5*exp(-8*(x-2)^2 - 10*(y-3)^2), 0.2*exp(-3*(x-4)^2 - 4*min((y-4.8)^2, (y-1.2)^2)))',
    manning: 0.01,
    initial: { level: 'x < 1 ? 0.5 : bed' },
    boundaries: { right: 'open' },
    time: { end },
    adapt: { levels, tolerance: 0.01 },
    output: { maps: { wetDepth: 0.005 } },
  };
}

/** The paper's Example 1: a current over a hump, wet everywhere. */
export function allWet(side: number, end = 0.07): Case {
  return {
    gravity: 1,
    mesh: { rectangle: { x: [0, 2], y: [0, 1], cells: [side, side] } },
    bed: '0.5*exp(-25*(x-1)^2 - 50*(y-0.5)^2)',
    initial: { level: 1, u: 0.3 },
    boundaries: { default: 'open' },
    time: { end },
  };
}

/** Never under 300,000 cells, with five frames. */
export function largeDamBreak(isQuick = false, end = 0.25): Case {
  const dam = threeMounds(isQuick ? 40 : 388, end, 2);
  return { ...dam, output: { ...dam.output, every: end / 4 } };
}

/** A channel with everything that acts within a step: a hydrograph, a tide, rain, a source, a section and a gauge. */
export function tidalRiver(end: number): Case {
  const series = (mean: number, swing: number): [number, number][] =>
    Array.from({ length: 41 }, (_, i) => [(i * end) / 40, mean + swing * Math.sin(i)]);
  return {
    mesh: { rectangle: { x: [0, 400], y: [0, 100], cells: [80, 20] } },
    bed: '0.0012*(y-50)^2 - 0.001*x',
    manning: 0.03,
    initial: { level: 1.5 },
    boundaries: { left: { discharge: series(40, 20) }, right: { level: series(1.5, 0.3) } },
    rain: series(20, 10),
    sources: [{ polygon: { centre: [100, 50], radius: 10 }, discharge: series(2, 1) }],
    time: { end },
    output: {
      gauges: { middle: [201, 52] },
      sections: {
        middle: [
          [200, 0],
          [200, 100],
        ],
      },
    },
  };
}

/** Water that circles in a bowl, so that a mesh with levels changes for ever and keeps its size. */
export function sloshing(end: number, side: number, levels: number): Case {
  return {
    mesh: { rectangle: { x: [0, 4], y: [0, 4], cells: [side, side] } },
    bed: '0.1*((x-2)^2 + (y-2)^2 - 1)',
    initial: { level: '0.1*(x-2) - 0.025', v: 0.7 },
    time: { end },
    adapt: { levels },
  };
}
