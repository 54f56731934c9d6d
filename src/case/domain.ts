import type { Extent } from '../formats/index.ts';
import { buildMesh, type OutlineEdge } from '../mesh/build.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { compileField, type Field, type Layer } from '../model/field.ts';
import type { Boundary } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';
import { FineGround } from '../terrain/fine-ground.ts';
import { chooseDepths } from '../terrain/resolution.ts';
import { surveyFormula } from '../terrain/formula-detail.ts';
import { measureBoundaries, planBoundaries } from './boundaries.ts';
import { type FieldRules, type Ground, resolveField } from './fields.ts';
import type { Inputs } from './inputs.ts';
import { keepOverData, settleNodata } from './nodata.ts';
import { extentOfPoints, makeRawMesh } from './raw-mesh.ts';
import type { CompleteCase } from './schema/case.ts';
import type { SizeCheck } from './size.ts';
import type { BoundaryFacts } from './types.ts';

/** The mesh with its bed and boundaries. */
export interface Domain extends Ground {
  extent: Extent;
  outline: OutlineEdge[];
  boundaries: Boundary[];
  boundaryFacts: BoundaryFacts[];
  /** The mesh file's element number of each triangle. */
  elementIds?: Int32Array;
}

/** Under a first layer that covers only a part, the mesh file's elevations show. */
export const HEIGHT_OVER_BED: FieldRules = {
  base: { kind: 'variable', name: 'bed' },
  least: -Number.MAX_VALUE,
  isHeight: true,
};

/** Nothing in the result holds on to the raw mesh, which on a large case is as big as the built one. */
export async function resolveDomain(inputs: Inputs, spec: CompleteCase, checkSize: SizeCheck): Promise<Domain> {
  const raw = await makeRawMesh(inputs, spec.mesh, checkSize);
  const extent = extentOfPoints(raw.points);
  const plan = await planBoundaries(inputs, spec.boundaries, [...raw.boundaries.keys()]);
  const bedSpec = spec.bed ?? (spec.mesh.raster ? { raster: spec.mesh.raster, nodata: 'fill' as const } : undefined);
  const bedKey = spec.bed === undefined ? 'mesh' : 'bed';
  const terrain =
    bedSpec === undefined ? undefined : await resolveField({ inputs, extent }, bedKey, bedSpec, HEIGHT_OVER_BED);

  const { mesh, outline, sourcePoints, sourceTriangles } = buildMesh(raw, {
    ...plan,
    source: spec.mesh.file ? inputs.path('mesh.file', spec.mesh.file) : inputs.place('mesh'),
    keep: terrain && keepOverData(terrain, raw),
  });
  if (terrain) settleNodata(inputs, terrain, mesh);
  const elevations = raw.elevations && gather(raw.elevations, sourcePoints);
  const { materials, materialNames, elementIds } = raw;
  const field = terrain?.field;
  const bed = field
    ? await sampleBed(mesh, field, elevations)
    : (elevations ?? sharedArray(Float64Array, sourcePoints.length));
  return {
    mesh,
    extent,
    outline,
    bed,
    terrain: field?.kind === 'layers' ? await resolveTerrain(mesh, bed, field, elevations, spec.adapt) : undefined,
    boundaries: plan.boundaries,
    boundaryFacts: measureBoundaries(inputs, plan, outline, mesh.neighbours),
    materials: materials && sourceTriangles.map((triangle) => materials[triangle]),
    materialNames,
    elementIds: elementIds && sourceTriangles.map((triangle) => elementIds[triangle]),
  };
}

/** The same mesh, with further layers on its bed. */
export async function cutBed(
  inputs: Inputs,
  domain: Domain,
  cuts: Layer[],
  adapt: CompleteCase['adapt'],
): Promise<Domain> {
  const { mesh, terrain } = domain;
  const elevations = terrain ? terrain.elevations : domain.bed;
  const below: Layer[] =
    terrain?.field.kind === 'layers'
      ? terrain.field.layers
      : [{ amount: { kind: 'formula', formula: HEIGHT_OVER_BED.base }, effect: 'value' }];
  const field: Field = {
    kind: 'layers',
    layers: [...below, ...cuts],
    place: inputs.place('bed'),
    least: HEIGHT_OVER_BED.least,
  };
  const bed = await sampleBed(mesh, field, elevations);
  return { ...domain, bed, terrain: await resolveTerrain(mesh, bed, field, elevations, adapt) };
}

async function resolveTerrain(
  mesh: Mesh,
  bed: Float64Array,
  field: Field,
  elevations: Float64Array | undefined,
  adapt: CompleteCase['adapt'],
): Promise<Domain['terrain']> {
  const terrain = {
    field,
    ...(elevations && { elevations }),
    depths: new Uint8Array(0),
    seesCrests: adapt.terrainLevels !== 0,
  };
  const ground = await FineGround.create({ mesh, bed, terrain });
  return { ...terrain, depths: chooseDepths(mesh, field, adapt, () => surveyFormula(ground)) };
}

function gather(values: Float64Array, indices: Int32Array): Float64Array {
  const gathered = sharedArray(Float64Array, indices.length);
  indices.forEach((source, index) => (gathered[index] = values[source]));
  return gathered;
}

async function sampleBed({ origin, points }: Mesh, field: Field, elevations?: Float64Array): Promise<Float64Array> {
  const sample = await compileField(field);
  const bed = sharedArray(Float64Array, points.length / 2);
  for (let point = 0; point < bed.length; point++) {
    const elevation = elevations ? elevations[point] : 0;
    bed[point] = sample(origin[0] + points[2 * point], origin[1] + points[2 * point + 1], elevation, -1);
  }
  return bed;
}
