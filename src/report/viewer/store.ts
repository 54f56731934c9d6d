import { cellsOnGrid, type Grid } from '../../figures/grid.ts';
import type { Triangles } from '../../figures/triangles.ts';
import { POOL_STEPS, type PackedSurface, type ViewerData } from './data.ts';
import { cached, unpackField, unpackIntegers } from './unpack.ts';

export interface Surface {
  /** For each pixel of a view, the index of its value in a field, or -1. */
  cellsIn(view: Grid): Int32Array;
  /** Absent on a surface of pixels. */
  mesh?: Triangles;
}

/** Unpacks the page's data as it is needed. */
export interface Store {
  surface(index: number): Promise<Surface>;
  field(index: number): Promise<Float64Array>;
}

async function unpackPool({ pool, bounds }: ViewerData): Promise<Triangles> {
  const [x, y, triangles] = await Promise.all([pool.x, pool.y, pool.corners].map(unpackIntegers));
  const points = new Float64Array(2 * x.length);
  for (let i = 0; i < x.length; i++) {
    points[2 * i] = bounds.left + (x[i] / POOL_STEPS) * (bounds.right - bounds.left);
    points[2 * i + 1] = bounds.bottom + (y[i] / POOL_STEPS) * (bounds.top - bounds.bottom);
  }
  return { points, triangles };
}

/** Views that are equal share their answer, as the maps in the gallery do. */
function forRecentViews(cellsIn: Surface['cellsIn']): Surface['cellsIn'] {
  const byText = cached(3, (text: string) => cellsIn(JSON.parse(text) as Grid));
  return (view) => byText(JSON.stringify(view));
}

function triangleSurface(pool: Triangles, poolIndices: Int32Array): Surface {
  const triangles = new Int32Array(3 * poolIndices.length);
  for (let i = 0; i < triangles.length; i++)
    triangles[i] = pool.triangles[3 * poolIndices[Math.floor(i / 3)] + (i % 3)];
  const mesh = { points: pool.points, triangles };
  return { mesh, cellsIn: forRecentViews((view) => cellsOnGrid(mesh, view)) };
}

function pixelSurface(grid: Grid, hasValue: Int32Array): Surface {
  let count = 0;
  const indices = hasValue.map((flag) => (flag ? count++ : -1));
  const cellsIn = (view: Grid): Int32Array => {
    const cells = new Int32Array(view.width * view.height).fill(-1);
    for (let row = 0; row < view.height; row++) {
      const gridRow = Math.floor((grid.top - view.top + (row + 0.5) * view.dy) / grid.dy);
      if (gridRow < 0 || gridRow >= grid.height) continue;
      for (let column = 0; column < view.width; column++) {
        const gridColumn = Math.floor((view.left - grid.left + (column + 0.5) * view.dx) / grid.dx);
        if (gridColumn < 0 || gridColumn >= grid.width) continue;
        cells[row * view.width + column] = indices[gridRow * grid.width + gridColumn];
      }
    }
    return cells;
  };
  return { cellsIn: forRecentViews(cellsIn) };
}

export function openStore(data: ViewerData): Store {
  const pool = unpackPool(data);
  const unpackSurface = async (packed: PackedSurface): Promise<Surface> =>
    packed.kind === 'triangles'
      ? triangleSurface(await pool, await unpackIntegers(packed.poolIndices))
      : pixelSurface(packed.grid, await unpackIntegers(packed.hasValue));
  return {
    surface: cached(4, (index: number) => unpackSurface(data.surfaces[index])),
    field: cached(16, (index: number) => unpackField(data.fields[index])),
  };
}
