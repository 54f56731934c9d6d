// What becomes of the gaps that a raster has under the mesh.
import { fillNodata, findNodata, type NodataUnderMesh, rasterExtent } from '../formats/index.ts';
import { formatPoint, pointAt } from '../mesh/geometry.ts';
import type { Mesh, RawMesh } from '../mesh/mesh.ts';
import { type Amount, compileCover, type Field, type Layer } from '../model/field.ts';
import type { InputError } from '../support/errors.ts';
import type { Inputs } from './inputs.ts';
import type { LookupSpec } from './schema/field.ts';

export interface RasterUse {
  key: string;
  spec: LookupSpec;
  layer: Layer;
}

export interface ResolvedField {
  field: Field;
  /** Its rasters, whose nodata is still to be settled. */
  rasters: RasterUse[];
}

type RasterAmount = Extract<Amount, { kind: 'raster' }>;

/** Whether to keep each triangle, where the bed's rasters say to leave out those over nodata. */
export function keepOverData({ rasters }: ResolvedField, raw: RawMesh): ((triangle: number) => boolean) | undefined {
  const excluding = rasters.filter(({ spec, layer }) => spec.nodata === 'exclude' && !layer.cover);
  if (excluding.length === 0) return undefined;
  const isLeftOut = new Uint8Array(raw.triangles.length / 3);
  for (const { layer } of excluding) {
    const found = findNodata((layer.amount as RasterAmount).raster, raw.points, raw.triangles);
    for (const triangle of found?.triangles ?? []) isLeftOut[triangle] = 1;
  }
  return (triangle) => isLeftOut[triangle] === 0;
}

/**
 * Refuses nodata where a raster shows, unless the case says what to do. Other gaps under the mesh are filled, so that
 * refinement cannot meet one in mid-run.
 */
export function settleNodata(inputs: Inputs, { field, rasters }: ResolvedField, mesh: Mesh): void {
  if (field.kind === 'constant' || rasters.length === 0) return;
  const points = mesh.points.map((value, index) => value + mesh.origin[index % 2]);
  for (const use of rasters) {
    const { nodata = 'refuse' } = use.spec;
    if (nodata === 'exclude' && (use.layer.cover || !/^(bed|mesh)/.test(use.key))) {
      throw inputs.error(`${use.key}.nodata`, 'only a raster under the whole bed can leave cells out.');
    }
    const amount = use.layer.amount as RasterAmount;
    const overGaps =
      nodata === 'transparent' ? undefined : findNodata(amount.raster, points, mesh.triangles)?.triangles;
    if (!overGaps) continue;
    if (nodata === 'refuse') {
      const shows = visibility(use.layer, field.layers.slice(field.layers.indexOf(use.layer) + 1));
      const cornersOf = (triangle: number): Int32Array => mesh.triangles.subarray(3 * triangle, 3 * triangle + 3);
      const exposed = overGaps.filter((triangle) =>
        cornersOf(triangle).every((point) => shows(...pointAt(points, point), triangle)),
      );
      const gap = exposed.length > 0 && findNodata(amount.raster, points, cornersOf(exposed[0]));
      if (gap) throw nodataRefusal(inputs, use, gap, exposed.length);
    }
    amount.raster = fillNodata(amount.raster, typeof nodata === 'number' ? nodata : 'nearest');
  }
}

function nodataRefusal(
  inputs: Inputs,
  { key, spec, layer }: RasterUse,
  found: NodataUnderMesh,
  cells: number,
): InputError {
  const file = [spec.raster].flat().join(', ');
  const [xmin, ymin, xmax, ymax] = rasterExtent((layer.amount as RasterAmount).raster);
  const problem = found.outside
    ? `the mesh reaches beyond ${file} at ${formatPoint(found.position)}; ` +
      `what was read of it runs from ${formatPoint([xmin, ymin])} to ${formatPoint([xmax, ymax])}`
    : `${file} has nodata under the mesh at ${formatPoint(found.position)}`;
  const choices = key.startsWith('bed') ? '"nodata: exclude" to leave those cells out, ' : '';
  return inputs.error(
    key,
    `${problem} (${cells} ${cells === 1 ? 'cell' : 'cells'}). Beside "raster", add "nodata: fill" ` +
      `to take the nearest values, ${choices}"nodata: transparent" to let earlier layers show, or "nodata: NUMBER".`,
  );
}

/** Whether a layer applies at a position, and no layer above it hides it. */
function visibility({ cover }: Layer, above: Layer[]): (x: number, y: number, triangle: number) => boolean {
  const partAt = cover && compileCover(cover);
  const hiders = above
    .filter(({ effect, amount }) => effect === 'value' && !(amount.kind === 'raster' && amount.isTransparent))
    .map((layer) => compileCover(layer.cover!));
  return (x, y, triangle) => (!partAt || partAt(x, y, triangle) >= 0) && hiders.every((at) => at(x, y, triangle) < 0);
}
