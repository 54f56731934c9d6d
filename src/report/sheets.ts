import { cellsOnGrid, type Grid, valuesAt } from '../figures/grid.ts';
import { holdsClasses } from '../figures/numbers.ts';
import { edgeCover } from '../figures/paint.ts';
import type { Bounds, Triangles } from '../figures/triangles.ts';
import { packField, packIntegers } from './pack.ts';
import { TrianglePool } from './triangle-pool.ts';
import { EDGES_KEY, type PackedField, type PackedSurface, type Sheet, type ViewerData } from './viewer/data.ts';

/** What a triangle of an irregular mesh adds to the packed pool. */
const POOL_BYTES = 9;

/** Values are kept to this fraction of their field's range, or better. */
export const PARTS = { fine: 2000, coarse: 250 };

type Fields = Record<string, ArrayLike<number>>;

/** Packs fields that lie on one mesh. Arrays of whole numbers are kept exactly. */
export type SheetMaker = (fields: Fields) => Sheet;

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

  /** Keeps the mesh's own triangles, or, given a grid, the values and the cells' sides at its pixels. */
  onMesh(mesh: Triangles, grid?: Grid): SheetMaker {
    if (!grid) {
      const surface = this.keep(this.surfaces, { kind: 'triangles', poolIndices: packIntegers(this.pool.add(mesh)) });
      return (fields) => ({
        surface,
        fields: this.keepFields(fields, PARTS.fine, (values) => new Float64Array(values)),
      });
    }
    const allCells = cellsOnGrid(mesh, grid);
    const hasValue = packIntegers(allCells.map((cell) => (cell < 0 ? 0 : 1)));
    const surface = this.keep(this.surfaces, { kind: 'pixels', grid, hasValue });
    const cells = allCells.filter((cell) => cell >= 0);
    const cover = edgeCover(mesh, grid, 1).filter((_, pixel) => allCells[pixel] >= 0);
    const edges = { [EDGES_KEY]: this.keep(this.fields, packField(cover, { step: 1 / 16 })) };
    return (fields) => ({
      surface,
      fields: { ...edges, ...this.keepFields(fields, PARTS.coarse, (values) => valuesAt(cells, values)) },
    });
  }

  /** Keeps those pixels at which the first of the fields has a value. */
  onPixels(grid: Grid, keys: readonly string[], read: (key: string) => Float64Array, parts: number): Sheet {
    const first = read(keys[0]);
    const [flags, all] = [new Int32Array(first.length), new Int32Array(first.length)];
    let count = 0;
    for (let pixel = 0; pixel < first.length; pixel++) {
      if (Number.isNaN(first[pixel])) continue;
      flags[pixel] = 1;
      all[count++] = pixel;
    }
    const fields = Object.fromEntries(keys.map((key) => [key, valuesAt(all.subarray(0, count), read(key))]));
    return {
      surface: this.keep(this.surfaces, { kind: 'pixels', grid, hasValue: packIntegers(flags) }),
      fields: this.keepFields(fields, parts, (values) => values),
    };
  }

  contents(): Pick<ViewerData, 'pool' | 'surfaces' | 'fields'> {
    return { pool: this.pool.pack(), surfaces: this.surfaces, fields: this.fields };
  }

  private keepFields(
    fields: Fields,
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
