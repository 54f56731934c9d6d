import { type Extent, fillNodata, type Raster, readRaster } from '../formats/index.ts';
import type { Amount } from '../model/field.ts';
import { cellCentre } from '../model/raster.ts';
import { listWords } from '../support/nearest.ts';
import { adoptCrs } from './coordinates.ts';
import { entriesOf, type Inputs } from './inputs.ts';
import type { LookupSpec } from './schema/field.ts';

export function rasterPaths(inputs: Inputs, key: string, files: string | string[]): string[] {
  return entriesOf(files, key).map(([file, at]) => inputs.path(at, file));
}

/** Reads the part of a raster that lies under the mesh. */
export async function resolveRaster(
  { inputs, extent }: { inputs: Inputs; extent: Extent },
  key: string,
  { raster: files = [], verticalUnit, classes, nodata }: LookupSpec,
  isHeight: boolean,
): Promise<Amount> {
  const at = `${key}.raster`;
  if (verticalUnit && !isHeight)
    throw inputs.error(`${key}.verticalUnit`, 'only the bed, levels and depths can have a unit.');
  const paths = rasterPaths(inputs, at, files);
  const isCategorical = classes !== undefined;
  // The bed that comes with mesh.raster has no place for verticalUnit.
  const unitFollowsCoordinates = key.startsWith('mesh');
  const options = {
    unitFollowsCoordinates,
    window: extent,
    crs: inputs.crs,
    verticalUnit,
    warn: inputs.hear,
    uses: inputs.uses,
  };
  const raster = await inputs.within(at, () =>
    readRaster(paths, { ...options, heights: isHeight && !isCategorical, categorical: isCategorical }),
  );
  await adoptCrs(inputs, at, paths[0], raster.crs);
  if (classes) translateClasses(inputs, `${key}.classes`, raster, classes);
  if (nodata === undefined && inputs.isOnTerrain) fillRim(raster, inputs.isOnTerrain);
  return { kind: 'raster', raster, isCategorical, isTransparent: nodata === 'transparent' };
}

/** The squares on the rim of a mesh made from a raster reach over nodata, which is no fault of the case. */
function fillRim(raster: Raster, isOnTerrain: (x: number, y: number) => boolean): void {
  const { values } = raster;
  if (!values.includes(NaN)) return;
  const filled = fillNodata(raster, 'nearest').values;
  for (let cell = 0; cell < values.length; cell++) {
    if (Number.isNaN(values[cell]) && !isOnTerrain(...cellCentre(raster, cell))) values[cell] = filled[cell];
  }
}

function translateClasses(inputs: Inputs, key: string, { values }: Raster, classes: Record<string, number>): void {
  const table = new Map(Object.entries(classes).map(([code, value]) => [Number(code), value]));
  const unknown = new Set<number>();
  values.forEach((code, cell) => {
    if (Number.isNaN(code)) return;
    const value = table.get(code) ?? (classes.default as number | undefined);
    if (value !== undefined) values[cell] = value;
    else if (unknown.size < 100) unknown.add(code);
  });
  if (unknown.size === 0) return;
  const codes = listWords([...unknown].sort((a, b) => a - b).map(String));
  throw inputs.error(key, `the raster also has the classes ${codes}. Add them, or "default".`);
}
