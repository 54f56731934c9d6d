// Every dialect of WKT is put into PROJ's terms here, because proj4 misreads several of them without complaint.
import { findNode, unitOf, type WktNode } from './wkt.ts';

/** Angles in degrees and lengths in metres. An empty string is a flag. */
export type Terms = Partial<Record<string, number | string>>;

export const GEOGRAPHIC_NODE: RegExp = /^(GEOGCS|(BASE)?GEO[GD](RAPHIC|ETIC)?CRS)$/;
const DEGREE = Math.PI / 180;

const parameters: [term: string, names: RegExp][] = [
  ['lat_0', /^(latitude_of_((natural_|false_)?origin|(projection_)?cent(er|re))|central_parallel)$/],
  ['lon_0', /^(longitude_of_((natural_|false_)?origin|(projection_)?cent(er|re))|central_meridian)$/],
  ['lat_1', /^(standard_parallel_1|latitude_of_(1st_)?standard_parallel)$/],
  ['lat_2', /^(standard_parallel_2|latitude_of_2nd_standard_parallel)$/],
  ['alpha', /^(azimuth|co_latitude_of_cone_axis)/],
  ['gamma', /^(rectified_grid_angle|angle_from_rectified|xy_plane_rotation)/],
  ['pseudo', /^(latitude_of_)?pseudo_standard_parallel/],
  ['k', /^scale_factor/],
  ['x_0', /^(false_easting|easting_at_)/],
  ['y_0', /^(false_northing|northing_at_)/],
  ['h_0', /^(height|projection_plane_origin_height)$/],
  ['x_scale', /^x_scale$/],
  ['y_scale', /^y_scale$/],
  ['sphere_type', /^auxiliary_sphere_type$/],
];

type Method = (given: Terms) => Terms | undefined;

const plain =
  (proj: string): Method =>
  (given) => ({ proj, ...given });
const trueAtParallel =
  (proj: string): Method =>
  ({ lat_1, ...rest }) => ({ proj, ...rest, lat_ts: lat_1 });

/** ESRI writes a south-oriented grid with a negative scale. */
const transverse: Method = ({ k = 1, ...rest }) =>
  Number(k) < 0 ? { proj: 'tmerc', ...rest, k: -Number(k), axis: 'wsu' } : { proj: 'tmerc', ...rest, k };

const webMercator: Method = ({ sphere_type: _type, ...rest }) =>
  trueAtParallel('merc')({ ...rest, rf: undefined, b: 6_378_137 });

const polar: Method = ({ lat_0, lat_1, ...rest }) => {
  const parallel = Number(lat_1 ?? lat_0);
  const trueAt = Math.abs(parallel) < 90 - 1e-9 ? parallel : undefined;
  return { proj: 'stere', ...rest, lat_0: 90 * Math.sign(parallel), lat_ts: trueAt };
};

const oblique =
  (isFromCentre: boolean): Method =>
  ({ lon_0, alpha, gamma = alpha, ...rest }) =>
    isFromCentre && [alpha, gamma].every((angle) => Math.abs(Number(angle) - 90) < 1e-9)
      ? { proj: 'somerc', ...rest, lon_0 }
      : { proj: 'omerc', ...rest, lonc: lon_0, alpha, gamma, no_uoff: isFromCentre ? undefined : '' };

/** ESRI tells the two orientations apart by a mirror and a quarter turn. */
const krovak: Method = ({ x_scale, y_scale: _y, gamma, pseudo: _pseudo, ...rest }) => {
  if (x_scale === undefined || (x_scale === -1 && Math.round(Number(gamma)) === 90)) return { proj: 'krovak', ...rest };
  return x_scale === 1 && gamma === 0 ? { proj: 'krovak', ...rest, axis: 'swu' } : undefined;
};

const methods: [names: RegExp, method: Method][] = [
  [/^(transverse_mercator(_complex)?|gauss_kruger)$/, transverse],
  [/^transverse_mercator_south_orientated$/, (given) => ({ proj: 'tmerc', ...given, axis: 'wsu' })],
  [/^lambert_(conformal_conic|conic_conformal)(_[12]sp)?$/, (given) => ({ proj: 'lcc', lat_1: given.lat_0, ...given })],
  [/^albers(_conic)?(_equal_area)?$/, plain('aea')],
  [/^lambert_azimuthal_equal_area$/, plain('laea')],
  [/^(oblique|double)_stereographic$/, plain('sterea')],
  [/^stereographic$/, plain('stere')],
  [/^(polar_stereographic(_variant_[ab])?|stereographic_(north|south)_pole)$/, polar],
  [/^mercator(_[12]sp|_variant_[ab])?$/, trueAtParallel('merc')],
  [/^(mercator_auxiliary_sphere|popular_visualisation_pseudo_mercator)$/, webMercator],
  [/^cassini(_soldner)?$/, plain('cass')],
  [/^(american_)?polyconic$/, plain('poly')],
  [/^(hotine_oblique_mercator_(azimuth_center|variant_b)|rectified_skew_orthomorphic_center)$/, oblique(true)],
  [/^(hotine_oblique_mercator(_azimuth_natural_origin|_variant_a)?|rectified_skew\w*_origin)$/, oblique(false)],
  [/^krovak(_north_orientated)?$/, krovak],
  [/^laborde_oblique_mercator$/, ({ alpha, ...rest }) => ({ proj: 'labrd', ...rest, azi: alpha })],
  [/^new_zealand_map_grid$/, plain('nzmg')],
  [/^(colombia_urban|igac_plano_cartesiano)$/, plain('col_urban')],
  [/^((lambert_)?cylindrical_equal_area|behrmann)$/, trueAtParallel('cea')],
  [/^(equirectangular|equidistant_cylindrical|plate_carree)$/, trueAtParallel('eqc')],
  [/^equidistant_conic$/, plain('eqdc')],
  [/^(modified_)?azimuthal_equidistant$/, plain('aeqd')],
  [/^sinusoidal$/, plain('sinu')],
  [/^mollweide$/, plain('moll')],
  [/^robinson$/, plain('robin')],
  [/^miller_cylindrical$/, plain('mill')],
  [/^equal_earth$/, plain('eqearth')],
];

function keyOf(name: string = ''): string {
  return (name.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('_');
}

export function projText(terms: Terms): string {
  const given = Object.entries(terms).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => (value === '' ? `+${name}` : `+${name}=${value}`)).join(' ');
}

function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

/** In WKT 2 a value has its own unit; in WKT 1, that of the system. */
function sizeOfUnit(node: WktNode | undefined): number | undefined {
  return Number(node?.children.find(({ keyword }) => keyword.endsWith('UNIT'))?.values[1]) || undefined;
}

/** Each parameter under its term, or under its own name if it has none. */
export function parametersOf(node: WktNode): Record<string, number> {
  const angle = (sizeOfUnit(findNode(node, GEOGRAPHIC_NODE)) ?? DEGREE) / DEGREE;
  const written = (findNode(node, /^CONVERSION$/) ?? node).children.filter(({ keyword }) => keyword === 'PARAMETER');
  const entries = written.map((each) => {
    const key = keyOf(each.values[0]);
    const term = parameters.find(([, names]) => names.test(key))?.[0] ?? key;
    const own = sizeOfUnit(each);
    const isAngle = /^(lat|lon|alpha|gamma|pseudo)/.test(term);
    const factor = isAngle ? (own ? own / DEGREE : angle) : /^[xyh]_0$/.test(term) ? (own ?? unitOf(node) ?? 1) : 1;
    return [term, tidy(Number(each.values[1]) * (Math.abs(factor - 1) < 1e-9 ? 1 : factor))] as const;
  });
  return Object.fromEntries(entries);
}

export function ellipsoidOf(node: WktNode): { a: number; b: number } {
  const ellipsoid = findNode(node, /^(SPHEROID|ELLIPSOID)$/);
  const [size, flattening] = [1, 2].map((index) => Number(ellipsoid?.values[index]));
  const a = size * (sizeOfUnit(ellipsoid) ?? 1);
  return { a, b: flattening ? a * (1 - 1 / flattening) : a };
}

function datumTerms(node: WktNode): Terms {
  const meridian = findNode(node, /^PRIME?M(ERIDIAN)?$/);
  // Writers disagree on the unit of the meridian of Paris.
  const isParis = /^paris$/i.test(meridian?.values[0] ?? '');
  const pm = isParis ? 2.33722917 : Number(meridian?.values[1]) * ((sizeOfUnit(meridian) ?? DEGREE) / DEGREE);
  const { a, b } = ellipsoidOf(node);
  // proj4's Swiss projection needs the flattening.
  const shape = a === b ? { b } : { rf: tidy(a / (a - b)) };
  return { a, ...shape, pm: tidy(pm) || undefined, towgs84: findNode(node, /^TOWGS84$/)?.values.join() };
}

/** GDAL's WKT shows the orientation of Krovak's grid only in its axes. */
function isSouthWest({ children }: WktNode): boolean {
  const directions = children.filter(({ keyword }) => keyword === 'AXIS').map(({ values }) => keyOf(values[1]));
  return directions.join() === 'south,west';
}

/** The PROJ string of a horizontal system; undefined if its method, or one of its parameters, is not known. */
export function projOfWkt(node: WktNode): string | undefined {
  if (GEOGRAPHIC_NODE.test(node.keyword)) {
    const isInDegrees = Math.abs((sizeOfUnit(node) ?? DEGREE) / DEGREE - 1) < 1e-6;
    return isInDegrees ? projText({ proj: 'longlat', ...datumTerms(node) }) : undefined;
  }
  const extension = node.children.find(({ keyword, values }) => keyword === 'EXTENSION' && values[0] === 'PROJ4');
  if (extension) return extension.values[1];
  const name = keyOf(findNode(node, /^(PROJECTION|METHOD)$/)?.values[0]);
  const given = parametersOf(node);
  if (!Object.keys(given).every((key) => parameters.some(([term]) => term === key))) return undefined;
  const terms = methods.find(([names]) => names.test(name))?.[1](given);
  if (!terms) return undefined;
  if (terms.proj === 'krovak' && isSouthWest(node)) terms.axis = 'swu';
  const metres = unitOf(node) ?? 1;
  const unit = metres === 1 ? { units: 'm' } : { to_meter: metres };
  return projText({ proj: terms.proj, ...datumTerms(node), ...terms, ...unit });
}
