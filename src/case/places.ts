import { featureProperty, type PolygonFeature, type Properties } from '../formats/index.ts';
import { createLocator } from '../mesh/locate.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import { packPlaces, type Place, type Places, ringMoments } from '../model/places.ts';
import { listWords } from '../support/nearest.ts';
import type { Inputs } from './inputs.ts';
import type { CompleteCase } from './schema/case.ts';
import { requireAttribute, resolvePointsOrPolygons } from './shapes.ts';

type PlacesSpec = NonNullable<CompleteCase['output']['places']>;
type Feature = Place & { properties: Properties };

const KEY = 'output.places';

function outlineOf({ polygon: { rings }, properties }: PolygonFeature, index: number): Feature {
  const corner: Point = [rings[0][0], rings[0][1]];
  const [area, alongX, alongY] = rings
    .map((ring) => ringMoments(ring, corner))
    .reduce((sum, moments) => [sum[0] + moments[0], sum[1] + moments[1], sum[2] + moments[2]]);
  const rounded = (metres: number): number => Math.round(metres * 1e6) / 1e6;
  const position: Point = [rounded(corner[0] + alongX / area), rounded(corner[1] + alongY / area)];
  const labels = ['id', 'name', 'label'].map((key) => featureProperty({ properties }, key) ?? '');
  return {
    name: String(labels.find((label) => label !== '') ?? index + 1),
    position,
    rings,
    properties,
  };
}

function peopleAt(inputs: Inputs, file: string, feature: Feature, attribute: string): number | undefined {
  const given = featureProperty(feature, attribute);
  if (given === undefined) return undefined;
  const count = typeof given === 'boolean' ? NaN : Number(given);
  if (count >= 0 && count < Infinity) return count;
  throw inputs.error(
    KEY,
    `in ${file}, "${feature.name}" has ${JSON.stringify(given)} for ${attribute}. Give a number from 0, or leave it empty.`,
  );
}

function warnOfStrays(inputs: Inputs, file: string, places: Place[], mesh: Mesh): void {
  const locate = createLocator(mesh, places.length);
  // A building may be a hole in the mesh.
  const isOnMesh = ({ position, rings = [] }: Place): boolean =>
    locate(...position) >= 0 ||
    rings.some((ring) => ring.some((x, at) => at % 2 === 0 && locate(x, ring[at + 1]) >= 0));
  const strays = places.filter((place) => !isOnMesh(place));
  if (strays.length === places.length) {
    throw inputs.error(
      KEY,
      `no place in ${file} lies on the mesh. Check its coordinate system, and the order of x and y.`,
    );
  }
  if (strays.length === 0) return;
  const names = listWords(strays.map(({ name }) => name));
  inputs.warn(
    KEY,
    `${strays.length} of the ${places.length} places lie outside the mesh, and get no values: ${names}.`,
  );
}

export async function resolvePlaces(inputs: Inputs, spec: PlacesSpec, mesh: Mesh): Promise<Places> {
  const { people: attribute, ...selection } = typeof spec === 'string' ? { file: spec, people: undefined } : spec;
  const shapes = await resolvePointsOrPolygons(inputs, KEY, selection);
  const features = shapes.map((shape, index): Feature => ('polygon' in shape ? outlineOf(shape, index) : shape));
  if (attribute !== undefined) requireAttribute(inputs, `${KEY}.people`, features, attribute);
  for (const feature of features) feature.people = peopleAt(inputs, selection.file, feature, attribute ?? 'people');
  warnOfStrays(inputs, selection.file, features, mesh);
  return packPlaces(features);
}
