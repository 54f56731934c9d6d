// The bench holds its own cases, so that its figures stay comparable when the shipped ones change.
import type { Case } from '../../src/case/index.ts';

export function moundsHeight(x: number, y: number): number {
  const across = Math.min((y - 4.8) ** 2, (y - 1.2) ** 2);
  return Math.max(
    0.5 * Math.exp(-8 * (x - 2) ** 2 - 10 * (y - 3) ** 2),
    0.2 * Math.exp(-3 * (x - 4) ** 2 - 4 * across),
  );
}

export function humpHeight(x: number, y: number): number {
  return 0.5 * Math.exp(-25 * (x - 1) ** 2 - 50 * (y - 0.5) ** 2);
}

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

export function smoothCases(isQuick = false): Record<string, Case> {
  return {
    'open water': allWet(isQuick ? 100 : 400),
    'three mounds': threeMounds(isQuick ? 48 : 204, 1),
    'three mounds, 2 levels': threeMounds(isQuick ? 18 : 72, 1, 2),
  };
}

export function malpassetEnd({ window, quick }: { window?: number; quick?: boolean }): number {
  return window ?? (quick ? 10 : 4000);
}

/** Never under 300,000 cells, with five frames. */
export function largeDamBreak(isQuick = false, end = 0.25): Case {
  const dam = threeMounds(isQuick ? 40 : 388, end, 2);
  return { ...dam, output: { ...dam.output, every: end / 4 } };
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
