import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildMesh } from '../../src/mesh/build.ts';
import { locatePoints } from '../../src/mesh/locate.ts';
import type { Point } from '../../src/mesh/mesh.ts';
import {
  estimateTriangles,
  type MeshPlan,
  meshOutline,
  meshSquares,
  wholeSquares,
} from '../../src/mesh/mesher/index.ts';
import { shapeArea } from '../../src/mesh/mesher/shapes.ts';
import { InputError } from '../../src/support/errors.ts';
import { dataPath, hasData } from '../helpers/requirements.ts';
import { validatePlan } from './validate-plan.ts';
import { type Cell, totalArea, validate } from './validate.ts';

const shape = (...flat: number[]) => ({ rings: [Float64Array.from(flat)] });
const box = (x0: number, y0: number, x1: number, y1: number) => shape(x0, y0, x1, y0, x1, y1, x0, y1);
const line = (...flat: number[]) => flat.flatMap((x, i): Point[] => (i % 2 ? [] : [[x, flat[i + 1]]]));
const field = { outline: [box(0, 0, 100, 100)], maxArea: 30 };
const smallestRadius = (cells: Cell[]) => cells.reduce((least, { inradius }) => Math.min(least, inradius), Infinity);
const RUNS = Number(process.env.MESHER_RUNS ?? 40);

describe('meshOutline', () => {
  it.each<[string, Partial<MeshPlan>, number]>([
    [
      'a clockwise outline with repeated points',
      { outline: [shape(0, 0, 0, 50, 0, 50, 0, 100, 90, 100, 90, 0, 0, 0)] },
      9000,
    ],
    ['an inner ring', { outline: [{ rings: [...field.outline[0].rings, ...box(60, 20, 20, 60).rings] }] }, 8400],
    ['two separate outlines', { outline: [box(0, 0, 30, 30), box(50, 0, 80, 30)] }, 1800],
    ['an outline that crosses itself', { outline: [shape(0, 0, 100, 100, 100, 0, 0, 100)] }, 5000],
    ['overlapping holes', { holes: [box(10, 10, 50, 50), box(30, 30, 70, 70), box(10, 10, 50, 50)] }, 7200],
    [
      'holes that share a wall or a corner',
      { holes: [box(10, 10, 30, 30), box(30, 15, 50, 25), box(50, 25, 60, 35)] },
      9300,
    ],
    ['holes across and beyond the outline', { holes: [box(-10, 40, 110, 60), box(200, 0, 300, 50)] }, 8000],
    ['a thin wall', { holes: [box(50, 10, 50.1, 90)] }, 9992],
    [
      'crossing breaklines',
      { breaklines: [line(-20, 50, 120, 50), line(50, 10, 50, 90), line(20, 20, 80, 80)] },
      10000,
    ],
    [
      'overlapping and empty breaklines',
      { breaklines: [line(10, 10, 60, 60), line(80, 80, 30, 30), line(5, 9), []] },
      10000,
    ],
    ['no area limit', { maxArea: Infinity, holes: [box(40, 40, 41, 41)] }, 9999],
    ['a stricter angle', { minAngle: 30, holes: [box(40, 40, 41, 41)] }, 9999],
  ])('meshes %s', (_, plan, area) => {
    const { cells, sharp } = validatePlan({ ...field, ...plan });
    expect(totalArea(cells)).toBeCloseTo(area, 6);
    expect(sharp).toEqual([]);
  });

  it('names the outline and the holes', () => {
    const { outline } = validatePlan({ ...field, holes: [box(90, 40, 110, 60)] });
    const length = (name: string) =>
      outline
        .filter(({ names }) => names[0] === name)
        .reduce((sum, { from, to }) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0);
    expect(length('outline')).toBeCloseTo(380, 9);
    expect(length('holes')).toBeCloseTo(40, 9);
  });

  it('gives regions their own area, however small they are, and later ones win', () => {
    const regions = [
      { polygon: box(10, 10, 60, 60), maxArea: 2 },
      { polygon: box(20, 20, 50, 50), maxArea: 60 },
      { polygon: box(80, 80, 80.1, 80.1), maxArea: 0.5 },
    ];
    const { mesh, cells } = validatePlan({ ...field, regions });
    const [coarse, tiny] = locatePoints(mesh, line(35, 35, 80.05, 80.05)).map((triangle) => cells[triangle].area);
    expect(coarse).toBeGreaterThan(10);
    expect(tiny).toBeLessThanOrEqual(0.5);
  });

  it.each([4, 15, 24, 26, 40, 59])('does not chase a corner of %i degrees into tiny triangles', (degrees) => {
    const rise = 100 * Math.tan((degrees * Math.PI) / 180);
    const { cells, sharp } = validatePlan({ outline: [shape(0, 0, 100, 0, 100, rise)], maxArea: 10 });
    expect(sharp.length > 0).toBe(degrees < 25);
    expect(smallestRadius(cells)).toBeGreaterThan(Math.min(0.3, degrees / 80));
  });

  it.each<[string, Partial<MeshPlan>]>([
    ['a hairline between holes', { holes: [box(20, 20, 50, 50), box(50.003, 25, 80, 49.998)] }],
    ['a breakline that stops just short', { breaklines: [line(50, 0.01, 50, 60), line(50.02, 30, 90, 30)] }],
    [
      'a densely traced line',
      { breaklines: [Array.from({ length: 8000 }, (_, i) => [10 + i / 100, 50 + 9 * Math.sin(i / 900)])] },
    ],
  ])('makes no tiny triangles for %s', (_, plan) => {
    expect(smallestRadius(validate(buildMesh(meshOutline({ ...field, ...plan })).mesh))).toBeGreaterThan(0.5);
  });

  it('blunts a corner that is too sharp to hold a useful cell', () => {
    const breaklines = [line(5, 50, 95, 50), line(5, 49.6, 95, 50.4)];
    const { cells, sharp } = validatePlan({ ...field, breaklines, tolerance: 0.2 }, 0.25);
    expect(sharp).toEqual([]);
    expect(smallestRadius(cells)).toBeGreaterThan(0.04);
  });

  it('estimates its size, and gives the same mesh each time', () => {
    const plan = { ...field, maxArea: 4, regions: [{ polygon: box(10, 10, 60, 60), maxArea: 1 }] };
    const raw = meshOutline(plan);
    expect(Math.abs(estimateTriangles(plan) / (raw.triangles.length / 3) - 1)).toBeLessThan(0.15);
    expect(meshOutline(plan)).toEqual(raw);
  });

  it.each<[Partial<MeshPlan>, RegExp]>([
    [{ outline: [] }, /encloses no area/],
    [{ outline: [shape(0, 0, 1, 1, 2, 2)] }, /encloses no area/],
    [{ holes: [box(-1, -1, 101, 101)] }, /encloses no area/],
    [{ maxArea: 0 }, /maxArea must be above 0/],
    [{ minAngle: 40 }, /minAngle must lie between 0 and 30/],
    [{ breaklines: [line(0, 0, NaN, 1)] }, /not a finite number/],
    [{ maxArea: 1e-9 }, /more than 50000000 triangles/],
    [{ outline: [box(0, 0, 1000, 0.01)], maxTriangles: 1000 }, /more than 1000 triangles/],
  ])('refuses a bad plan: %#', (plan, message) => {
    const mesh = () => meshOutline({ ...field, ...plan, source: 'domain.csv' });
    expect(mesh).toThrow(InputError);
    expect(mesh).toThrow(new RegExp(`^domain.csv: .*${message.source}`));
  });

  // On a coarse lattice, features coincide and touch. Noise turns that into near misses.
  it.each([
    { name: 'on a lattice', step: 10, noise: 0, tolerance: 0, east: 0 },
    { name: 'near a lattice, on a map', step: 10, noise: 0.02, tolerance: 0.1, east: 6354265 },
    { name: 'anywhere', step: 0.01, noise: 0, tolerance: 0.1, east: 0 },
  ])('meshes tangles of holes and lines $name', ({ step, noise, tolerance, east }) => {
    const coordinate = fc
      .tuple(fc.integer({ min: -10 / step, max: 110 / step }), fc.integer({ min: -100, max: 100 }))
      .map(([steps, nudge]) => east + steps * step + (noise * nudge) / 100);
    const path = (minLength: number) => fc.array(fc.tuple(coordinate, coordinate), { minLength, maxLength: 4 });
    const polygon = path(3).map((points) => shape(...points.flat()));
    const plan = fc.record({
      holes: fc.array(polygon, { maxLength: 3 }),
      breaklines: fc.array(path(2), { maxLength: 4 }),
      regions: fc.array(fc.record({ polygon, maxArea: fc.constantFrom(20, 500) }), { maxLength: 2 }),
      maxArea: fc.constantFrom(40, 3000),
    });
    const outline = [box(east, east, east + 100, east + 100)];
    const property = fc.property(fc.noBias(plan), (features) => {
      validatePlan({ outline, tolerance, ...features }, 1e-4 + 3 * tolerance);
    });
    fc.assert(property, { seed: 5, numRuns: RUNS, endOnFailure: true });
  });

  it.skipIf(!hasData('merewether'))('meshes Merewether around its buildings', () => {
    const rows = (name: string) =>
      readFileSync(dataPath('merewether', name), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(',').map(Number));
    const corners = rows('buildings.csv');
    const holes = [...new Set(corners.map(([id]) => id))].map((building) =>
      shape(...corners.flatMap(([id, x, y]) => (id === building ? [x, y] : []))),
    );
    const regions = [{ polygon: shape(...rows('refine_region.csv').flat()), maxArea: 25 }];
    const plan = { outline: [shape(...rows('extent.csv').flat())], holes, regions, maxArea: 100, tolerance: 0.05 };
    const { cells, sharp } = validatePlan(plan, 0.1);
    expect(sharp).toEqual([]);
    expect(smallestRadius(cells)).toBeGreaterThan(0.15);
    const built = holes.reduce((sum, hole) => sum + shapeArea(hole), 0);
    expect(Math.abs(321 * 416 - built - totalArea(cells))).toBeLessThan(1e-3 * built);
  });
});

describe('meshSquares', () => {
  const extent = { x: [0, 100], y: [0, 60], cellSize: 10 } as const;

  it('keeps the squares that are valid throughout, and names the edges beside the rest', () => {
    const isValid = (x: number, y: number) =>
      x <= 80 && Math.hypot(x - 35, y - 25) > 1 && Math.hypot(x - 60, y - 45) > 1;
    const { mesh, outline } = buildMesh(meshSquares(extent, wholeSquares(extent, isValid)));
    expect(totalArea(validate(mesh))).toBe(80 * 60 - 3 * 100);
    const count = (name: string) => outline.filter(({ names }) => names.join() === name).length;
    expect(['left', 'right', 'bottom', 'top', 'nodata', ''].map(count)).toEqual([6, 0, 8, 8, 6 + 4 + 6, 0]);
  });

  it('refuses a cell size that fits nowhere', () => {
    expect(() =>
      meshSquares(
        extent,
        wholeSquares(extent, (x) => x < 8),
      ),
    ).toThrow(/no square of 10 m/);
  });
});
