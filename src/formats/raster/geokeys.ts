import { geographicWkt, localWkt, projectedWkt } from '../crs/compose.ts';
import { parseCrs } from '../crs/crs.ts';
import { lookUpEpsg } from '../crs/registry.ts';
import { ellipsoidOf, GEOGRAPHIC_NODE } from '../crs/terms.ts';
import { findNode, parseWkt, unitOf } from '../crs/wkt.ts';
import { refuse } from '../refusal.ts';
import { FOOT, US_SURVEY_FOOT } from '../units.ts';

export type GeoKeys = Partial<Record<string, unknown>>;

const USER_DEFINED = 32_767;
const DEGREE_CODES = [undefined, 9102, 9122];
/** Metres in the EPSG dataset's units of length. */
const unitsByCode = new Map<unknown, number>([
  [1025, 0.001],
  [1033, 0.01],
  [9001, 1],
  [9002, FOOT],
  [9003, US_SURVEY_FOOT],
  [9005, 0.3047972654],
  [9036, 1000],
  [9096, 3 * FOOT],
]);

/** The names in WKT of GeoTIFF's codes of projection methods. */
const methods = new Map<unknown, string>([
  [1, 'Transverse_Mercator'],
  [3, 'Hotine_Oblique_Mercator'],
  [7, 'Mercator'],
  [8, 'Lambert_Conformal_Conic_2SP'],
  [9, 'Lambert_Conformal_Conic_1SP'],
  [10, 'Lambert_Azimuthal_Equal_Area'],
  [11, 'Albers_Conic_Equal_Area'],
  [12, 'Azimuthal_Equidistant'],
  [13, 'Equidistant_Conic'],
  [14, 'Stereographic'],
  [15, 'Polar_Stereographic'],
  [16, 'Oblique_Stereographic'],
  [17, 'Equirectangular'],
  [18, 'Cassini_Soldner'],
  [20, 'Miller_Cylindrical'],
  [22, 'Polyconic'],
  [23, 'Robinson'],
  [24, 'Sinusoidal'],
  [26, 'New_Zealand_Map_Grid'],
  [27, 'Transverse_Mercator_South_Orientated'],
  [28, 'Cylindrical_Equal_Area'],
  [9815, 'Hotine_Oblique_Mercator_Azimuth_Center'],
]);

function codeIn(key: unknown): number | undefined {
  return typeof key === 'number' && key >= 1024 && key < USER_DEFINED ? key : undefined;
}

function numberIn(keys: GeoKeys, ...names: string[]): number | undefined {
  return names.map((name) => keys[`${name}GeoKey`]).find((value) => typeof value === 'number');
}

/** Undefined if the keys do not give the ellipsoid. */
function geographicOf(keys: GeoKeys): string | undefined {
  // The code of an older datum is that of its geographic system plus 2000.
  const datumCode = codeIn(keys.GeogGeodeticDatumGeoKey) ?? 0;
  const code = codeIn(keys.GeographicTypeGeoKey) ?? (datumCode > 6000 ? datumCode - 2000 : undefined);
  const listed = findNode(parseWkt(lookUpEpsg(code ?? 0)?.wkt ?? ''), GEOGRAPHIC_NODE);
  const [major, minor, rf] = ['SemiMajorAxis', 'SemiMinorAxis', 'InvFlattening'].map((name) =>
    numberIn(keys, `Geog${name}`),
  );
  const { a, b } = listed ? ellipsoidOf(listed) : { a: major, b: minor ?? (rf ? major! * (1 - 1 / rf) : major) };
  if (!a || !b) return undefined;
  const citation = typeof keys.GeogCitationGeoKey === 'string' ? keys.GeogCitationGeoKey : '';
  const cited = (what: string): string | undefined => new RegExp(`${what} = ([^|]+)`).exec(citation)?.[1];
  const shift = keys.GeogTOWGS84GeoKey;
  return geographicWkt({
    name: listed?.values[0] ?? cited('GCS Name'),
    datum: findNode(listed, /^DATUM$/)?.values[0] ?? cited('Datum'),
    code: listed && code,
    a,
    b,
    meridian: numberIn(keys, 'GeogPrimeMeridianLong') ?? Number(findNode(listed, /^PRIMEM$/)?.values[1] ?? 0),
    towgs84: ArrayBuffer.isView(shift) ? (shift as Float64Array).join() : undefined,
  });
}

function projectionOf(
  keys: GeoKeys,
  metres: number,
): { method: string; parameters: Record<string, number | undefined> } | undefined {
  const code = codeIn(keys.ProjectionGeoKey) ?? 0;
  if (code > 16_000 && code <= 16_160 && code % 100 >= 1 && code % 100 <= 60) {
    const [false_easting, false_northing] = [5e5 / metres, code > 16_100 ? 1e7 / metres : 0];
    const parameters = {
      central_meridian: 6 * (code % 100) - 183,
      scale_factor: 0.9996,
      false_easting,
      false_northing,
    };
    return { method: 'Transverse_Mercator', parameters };
  }
  const method = methods.get(keys.ProjCoordTransGeoKey);
  const parameters = {
    latitude_of_origin: numberIn(keys, 'ProjNatOriginLat', 'ProjFalseOriginLat', 'ProjCenterLat'),
    central_meridian: numberIn(
      keys,
      'ProjStraightVertPoleLong',
      'ProjNatOriginLong',
      'ProjFalseOriginLong',
      'ProjCenterLong',
    ),
    standard_parallel_1: numberIn(keys, 'ProjStdParallel1'),
    standard_parallel_2: numberIn(keys, 'ProjStdParallel2'),
    azimuth: numberIn(keys, 'ProjAzimuthAngle'),
    rectified_grid_angle: numberIn(keys, 'ProjRectifiedGridAngle'),
    scale_factor: numberIn(keys, 'ProjScaleAtNatOrigin', 'ProjScaleAtCenter'),
    false_easting: numberIn(keys, 'ProjFalseEasting', 'ProjFalseOriginEasting', 'ProjCenterEasting'),
    false_northing: numberIn(keys, 'ProjFalseNorthing', 'ProjFalseOriginNorthing', 'ProjCenterNorthing'),
  };
  return method === undefined ? undefined : { method, parameters };
}

/** NaN for a unit that is not known. */
function linearUnit(keys: GeoKeys): number | undefined {
  const code = keys.ProjLinearUnitsGeoKey;
  return code ? (unitsByCode.get(code) ?? numberIn(keys, 'ProjLinearUnitSize') ?? NaN) : undefined;
}

/** A unit among the keys overrules that of the code, as in GDAL. Surveys in feet often come so. */
async function withUnit(code: number, metres: number | undefined): Promise<string> {
  const { definition, name, unit, proj, wkt } = await parseCrs(`EPSG:${code}`);
  if (!metres) return definition;
  if (unit === 'unknown') return localWkt(name, metres, code);
  const root = parseWkt(wkt ?? '');
  const listed = unitOf(root) ?? (unit === 'metre' ? 1 : metres);
  if (Math.abs(metres / listed - 1) < 1e-7) return definition;
  const geographic = findNode(root, GEOGRAPHIC_NODE)?.text.replace(/,TOWGS84\[[^\]]*\]/, '');
  const changed = proj?.replace(/\+(units|to_meter|towgs84)=\S+/g, '').concat(` +to_meter=${metres}`);
  const own = `${name} in units of ${metres} m`;
  return geographic && changed
    ? projectedWkt({ name: own, geographic, method: 'custom_proj4', metres, proj: changed })
    : localWkt(own, metres);
}

/** The coordinate system that a GeoTIFF's keys give: by its code, as ESRI's WKT, or by its parameters. */
export async function crsOfKeys(file: string, keys: GeoKeys): Promise<string | undefined> {
  const isGeographic = keys.GTModelTypeGeoKey === 2;
  const code = codeIn(isGeographic ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey);
  if (code) return isGeographic ? `EPSG:${code}` : withUnit(code, linearUnit(keys));
  const citations = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey].filter((text) => typeof text === 'string');
  const esri = /ESRI PE String = ([^|]+)/.exec(citations.join('|'));
  if (esri) return esri[1];
  const isInDegrees = DEGREE_CODES.includes(keys.GeogAngularUnitsGeoKey as number);
  const metres = linearUnit(keys) ?? 1;
  if (isGeographic ? !isInDegrees : Number.isNaN(metres)) {
    refuse(file, 'the unit of its coordinates is unknown. Convert it with gdalwarp -t_srs and a system in metres.');
  }
  const geographic = geographicOf(keys);
  if (isGeographic) return geographic ?? 'EPSG:4326';
  const name = citations[0]?.split('|')[0] ?? 'an unnamed system';
  const projection = projectionOf(keys, metres);
  if (projection && geographic && isInDegrees) return projectedWkt({ name, geographic, metres, ...projection });
  const isProjected = (keys.ProjCoordTransGeoKey ?? codeIn(keys.ProjectionGeoKey)) !== undefined;
  return isProjected || metres !== 1 ? localWkt(name, metres) : undefined;
}

/** Negative for depths, and NaN for a unit that is not known. */
export async function verticalUnitOfKeys(keys: GeoKeys): Promise<number | undefined> {
  const code = codeIn(keys.VerticalCSTypeGeoKey);
  const byCode = code === undefined ? undefined : (await import('../crs/recognise.ts')).verticalUnitOfCode(code);
  const stated = unitsByCode.get(keys.VerticalUnitsGeoKey);
  if (stated) return stated * Math.sign(byCode ?? 1);
  return byCode ?? (keys.VerticalUnitsGeoKey ? NaN : undefined);
}
