import { cellsOnGrid, type Grid, gridOver, valuesAt } from '../figures/grid.ts';
import type { Bounds, Triangles } from '../figures/triangles.ts';
import { holdsClasses } from '../figures/numbers.ts';
import { edgeCover } from '../figures/paint.ts';
import { drawnAspect } from '../figures/view.ts';
import { packField, packIntegers } from './pack.ts';
import { TrianglePool } from './triangle-pool.ts';
import { EDGES_KEY, type PackedField, type PackedSurface, type Sheet, type ViewerData } from './viewer/data.ts';

/** A browser holds the whole grid, however little of it lies on the mesh. */
const MOST_GRID_PIXELS = 6e6;
/** What a triangle of an irregular mesh adds to the packed pool. */
const POOL_BYTES = 9;

/** Values are kept to this fraction of their field's range, or better. */
const PARTS = { onTriangles: 2000, onPixels: 250 };

export interface Domain {
  bounds: Bounds;
  /** The share of the bounds that the mesh fills. */
  coverage: number;
}

/** A grid over the domain with about this many pixels on the mesh, which look square in the viewer. */
export function gridWith({ bounds, coverage }: Domain, pixelsOnMesh: number): Grid {
  const aspect = drawnAspect(bounds);
  const pixels = Math.min(MOST_GRID_PIXELS, pixelsOnMesh / coverage);
  return gridOver(bounds, Math.ceil(Math.sqrt(pixels * aspect)), Math.ceil(Math.sqrt(pixels / aspect)));
}

/** Packs fields that lie on one mesh. Arrays of whole numbers are kept exactly. */
export type SheetMaker = (fields: Record<string, ArrayLike<number>>) => Sheet;

/** Gathers the surfaces and fields of the page, each only once, and counts their bytes. */
export class SheetBook {
  private readonly surfaces: PackedSurface[] = [];
  private readonly fields: PackedField[] = [];
  private readonly indices: Map<string, number> = new Map();
  private readonly pool: TrianglePool;
  private packedBytes: number = 0;

  constructor(bounds: Bounds) {
    this.pool = new TrianglePool(bounds);
  }

  get bytes(): number {
    return this.packedBytes + POOL_BYTES * this.pool.size;
  }

  /** Keeps the mesh's own triangles, or, given a grid, the values at its pixels. */
  on(mesh: Triangles, grid?: Grid, needsEdges: boolean = false): SheetMaker {
    if (!grid) {
      const surface = this.keep(this.surfaces, { kind: 'triangles', poolIndices: packIntegers(this.pool.add(mesh)) });
      return (fields) => ({
        surface,
        fields: this.keepFields(fields, PARTS.onTriangles, (values) => new Float64Array(values)),
      });
    }
    const allCells = cellsOnGrid(mesh, grid);
    const isOnMesh = packIntegers(allCells.map((cell) => (cell < 0 ? 0 : 1)));
    const surface = this.keep(this.surfaces, { kind: 'pixels', grid, isOnMesh });
    const cells = allCells.filter((cell) => cell >= 0);
    const cover = needsEdges && edgeCover(mesh, grid, 1).filter((_, pixel) => allCells[pixel] >= 0);
    const edges = cover && { [EDGES_KEY]: this.keep(this.fields, packField(cover, { step: 1 / 16 })) };
    return (fields) => ({
      surface,
      fields: { ...edges, ...this.keepFields(fields, PARTS.onPixels, (values) => valuesAt(cells, values)) },
    });
  }

  contents(): Pick<ViewerData, 'pool' | 'surfaces' | 'fields'> {
    return { pool: this.pool.pack(), surfaces: this.surfaces, fields: this.fields };
  }

  private keepFields(
    fields: Record<string, ArrayLike<number>>,
    parts: number,
    sample: (values: ArrayLike<number>) => ArrayLike<number>,
  ): Sheet['fields'] {
    const kept = Object.entries(fields).map(([key, values]): [string, number] => {
      return [key, this.keep(this.fields, packField(sample(values), holdsClasses(values) ? { step: 1 } : { parts }))];
    });
    return Object.fromEntries(kept);
  }

  private keep<Item>(list: Item[], item: Item): number {
    const json = JSON.stringify(item);
    const known = this.indices.get(json);
    if (known !== undefined) return known;
    this.packedBytes += json.length;
    this.indices.set(json, list.length);
    return list.push(item) - 1;
  }
}
