// How a cell's water lies on the true ground. Places, profiles, exports and reports all go by these formulas.
import { createLocator, interpolate, type Locator } from '../mesh/locate.ts';
import { compileField, type Sampler } from '../model/field.ts';
import type { StoredGround } from './ground.ts';

export interface Cells {
  points: ArrayLike<number>;
  triangles: ArrayLike<number>;
  bed: ArrayLike<number>;
  /** 0 or NaN in a cell that holds no water. */
  depth: ArrayLike<number>;
  level: ArrayLike<number>;
  surface?: ArrayLike<number>;
}

function fromCentre({ points, triangles }: Cells, cell: number, axis: 0 | 1, position: number): number {
  const first = 3 * cell;
  const [a, b, c] = [2 * triangles[first], 2 * triangles[first + 1], 2 * triangles[first + 2]];
  return position - (points[a + axis] + points[b + axis] + points[c + axis]) / 3;
}

/** A cell's water is a tilted plane, but for the share that runs as a sheet of even depth. Negative above the water. */
export function depthAt(water: Cells, cell: number, x: number, y: number, ground: number): number {
  const { level, bed, surface } = water;
  if (!surface) return level[cell] - ground;
  const tilt =
    surface[3 * cell] * fromCentre(water, cell, 0, x) + surface[3 * cell + 1] * fromCentre(water, cell, 1, y);
  return level[cell] + tilt - bed[cell] - (1 - surface[3 * cell + 2]) * (ground - bed[cell]);
}

/** A cell has one velocity, so depth × speed varies within it as the depth does. */
export function productAt(
  { maxDepth, maxSpeed, maxHazard }: Record<'maxDepth' | 'maxSpeed' | 'maxHazard', Float32Array>,
  cell: number,
  depth: number,
): number {
  return depth * Math.min(maxSpeed[cell], maxHazard[cell] / maxDepth[cell]);
}

/** The ground's height, or NaN where there is none. */
export interface Heights {
  at: (x: number, y: number) => number;
  /** For a caller that knows the facet, which is 0 where there are none. */
  inFacet: (facet: number, x: number, y: number) => number;
}

export async function compileHeights({ field, facets }: StoredGround): Promise<Heights> {
  const sample: Sampler = field ? await compileField(field) : (_x, _y, bed) => bed;
  const inFacet = (facet: number, x: number, y: number): number => {
    if (facet < 0) return NaN;
    try {
      return sample(x, y, facets ? interpolate(facets, facets.heights, facet, x, y) : 0, -1);
    } catch {
      // A field throws where it has no finite value.
      return NaN;
    }
  };
  let locate: Locator | undefined;
  return { inFacet, at: (x, y) => inFacet(facets ? (locate ??= createLocator(facets))(x, y) : 0, x, y) };
}
