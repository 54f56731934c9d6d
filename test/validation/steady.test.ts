import { expect, test } from 'vitest';
import { cellGeometry, simulate } from '../../bench/support/index.ts';
import { meanDepthError, measureRunoff } from '../../bench/validate/depth-error.ts';
import * as exact from '../../bench/validate/exact.ts';

const IRREGULAR = 'mesh.rectangle.jitter=0.2';

// Limits are mean depth errors in metres, on the finer mesh. Subcritical flow must beat first order, whose rate is 1.
// Four cells across the bump are too few for that in supercritical flow, and a jump's rate is erratic.
test.each([
  { name: 'bump-subcritical', depth: exact.bumpSubcritical, cells: [25, 2], limit: 2e-3, rate: 1.5 },
  { name: 'bump-transcritical', depth: exact.bumpTranscritical, cells: [25, 2], limit: 5e-3, rate: 0.8 },
  { name: 'bump-jump', depth: exact.bumpJump, cells: [50, 4], limit: 3e-3, rate: 0.5 },
  { name: 'macdonald', depth: exact.macdonald, cells: [50, 2], limit: 1e-3, rate: 1.3 },
])('$name converges to its steady solution', async ({ name, depth, cells: [nx, ny], limit, rate }) => {
  const errorAt = async (fineness: number, ...more: string[]) => {
    const set = [`mesh.rectangle.cells=[${nx * fineness}, ${ny * fineness}]`, ...more];
    return meanDepthError(await simulate(name, { set }), depth);
  };
  const [coarse, fine] = [await errorAt(1), await errorAt(2)];

  expect(fine).toBeLessThan(limit);
  expect(await errorAt(2, IRREGULAR)).toBeLessThan(limit);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(rate);
});

test('an oblique jump has its exact height and angle on an adaptive mesh', async () => {
  const { frame, mesh } = await simulate('oblique-jump', { set: ['mesh.maxArea=2', 'adapt.levels=1'] });
  const { angle, depth } = exact.obliqueJumpState();
  const { x, y } = cellGeometry(mesh);
  const [ahead, behind]: number[][] = [[], []];
  frame.depth.forEach((h, cell) => {
    const distance = y[cell] * Math.cos(angle) - (x[cell] - 10) * Math.sin(angle);
    // Two metres at the outlet are a turn of the jump by three degrees.
    if (x[cell] > 20 && Math.abs(distance) > 2) (distance > 0 ? ahead : behind).push(h);
  });
  expect(Math.max(...frame.refinement)).toBe(1);
  expect(Math.min(ahead.length, behind.length)).toBeGreaterThan(20);
  for (const h of ahead) expect(Math.abs(h - 1)).toBeLessThan(0.01);
  for (const h of behind) expect(Math.abs(h / depth - 1)).toBeLessThan(0.02);
});

test.each([
  ['regular', []],
  ['irregular', [IRREGULAR]],
])('rain runs off a plane as a kinematic wave, on a mesh that is %s', async (_, set) => {
  const { end, errors } = await measureRunoff(set);
  const { volume, time } = end.statistics;
  expect(errors.mean).toBeLessThan(0.01);
  expect(errors.worst).toBeLessThan(0.15);
  expect(errors.outflow).toBeLessThan(0.01);
  expect(volume.in / (exact.RAIN * 400 * 40 * time)).toBeCloseTo(1, 10);
  expect(Math.abs(volume.error)).toBeLessThan(1e-12);
});
