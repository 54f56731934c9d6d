// What the CF conventions say of a variable's values, and of its coordinate system.
import { geographicWkt, localWkt, projectedWkt } from '../crs/compose.ts';
import { WGS84 } from '../crs/crs.ts';
import { quoted, refuse } from '../refusal.ts';
import { parseUnit } from '../units.ts';
import type { NetcdfFile, Variable } from './netcdf.ts';

export function text(variable: Variable, attribute: string): string {
  return String(variable.attribute(attribute) ?? '');
}

/** What netCDF writes for values that were never set, by the bits of a signed integer. */
const defaultFills: Partial<Record<number, number>> = { 16: -32_767, 32: -2_147_483_647, 64: -(2 ** 63) };
const REAL_FILL = 9e36;

/** Unpacked, and with NaN where a value is missing. */
export function valuesOf(variable: Variable): Float64Array {
  const { integerBits: bits = 0, isUnsigned } = variable;
  const wrap = /^true$/i.test(text(variable, '_Unsigned')) && bits > 0 ? 2 ** bits : 0;
  const stored = (value: number): number => (value < 0 ? value + wrap : variable.isSingle ? Math.fround(value) : value);
  const listed = (name: string): number[] =>
    variable.numbers(name).map((value) => (variable.isSingle ? Math.fround(value) : stored(value)));
  const unset = isUnsigned && bits > 8 ? 2 ** bits - 1 : defaultFills[bits];
  const fills = [listed('_FillValue').at(0) ?? stored(unset ?? NaN), ...listed('missing_value')];
  const [least = listed('valid_min').at(0) ?? -Infinity, most = listed('valid_max').at(0) ?? REAL_FILL] =
    listed('valid_range');
  const [scale, offset] = [variable.attribute('scale_factor') ?? 1, variable.attribute('add_offset') ?? 0].map(Number);
  return variable.read().map((raw) => {
    const value = stored(raw);
    return fills.includes(value) || value < least || value > most ? NaN : value * scale + offset;
  });
}

/** Undefined if the variable names no unit. */
export function metresPerUnit(file: string, variable: Variable): number | undefined {
  const name = text(variable, 'units') || text(variable, 'unit');
  if (/^(|1|-)$/.test(name)) return undefined;
  const unit = parseUnit(name);
  if (unit?.dimension === 'length') return unit.factor;
  return refuse(
    file,
    `${quoted(name)} is not a known unit of length. Set its units to m, km, cm or ft.`,
    `variable ${variable.name}`,
  );
}

const methods: Partial<Record<string, string>> = {
  transverse_mercator: 'Transverse_Mercator',
  lambert_conformal_conic: 'Lambert_Conformal_Conic',
  albers_conical_equal_area: 'Albers',
  lambert_azimuthal_equal_area: 'Lambert_Azimuthal_Equal_Area',
  lambert_cylindrical_equal_area: 'Cylindrical_Equal_Area',
  mercator: 'Mercator',
  polar_stereographic: 'Polar_Stereographic',
  stereographic: 'Stereographic',
  azimuthal_equidistant: 'Azimuthal_Equidistant',
  sinusoidal: 'Sinusoidal',
};

/** A grid mapping that has only CF's parameters. Its false origin is in the unit of the coordinates. */
function fromParameters(mapping: Variable, metres: number): string | undefined {
  const name = text(mapping, 'grid_mapping_name');
  if (!name || /^(latitude_longitude|unknown.*)$/i.test(name)) return undefined;
  const number = (...keys: string[]): number | undefined => keys.flatMap((key) => mapping.numbers(key)).at(0);
  const method = methods[name];
  if (!method) return localWkt(name, 1);
  const [radius, flattening] = [number('earth_radius'), number('inverse_flattening')];
  const a = number('semi_major_axis') ?? radius ?? 6_378_137;
  const b = number('semi_minor_axis') ?? radius ?? (flattening === 0 ? a : a * (1 - 1 / (flattening ?? 298.257223563)));
  const [standard_parallel_1, standard_parallel_2] = mapping.numbers('standard_parallel');
  const geographic = geographicWkt({
    name: text(mapping, 'geographic_crs_name'),
    datum: text(mapping, 'horizontal_datum_name'),
    a,
    b,
    meridian: number('longitude_of_prime_meridian'),
    towgs84: mapping.numbers('towgs84').join(),
  });
  const parameters = {
    latitude_of_origin: number('latitude_of_projection_origin'),
    central_meridian: number(
      'longitude_of_central_meridian',
      'longitude_of_projection_origin',
      'straight_vertical_longitude_from_pole',
    ),
    standard_parallel_1,
    standard_parallel_2,
    scale_factor: number('scale_factor_at_central_meridian', 'scale_factor_at_projection_origin'),
    false_easting: metres * (number('false_easting') ?? 0),
    false_northing: metres * (number('false_northing') ?? 0),
  };
  return projectedWkt({ name: text(mapping, 'projected_crs_name') || name, geographic, method, parameters, metres: 1 });
}

function definitionIn(mapping: Variable, metres: number): string | undefined {
  const code = Number(
    /\d+/.exec(text(mapping, 'epsg') || text(mapping, 'EPSG_code') || text(mapping, 'epsg_code'))?.[0],
  );
  const texts = [
    'crs_wkt',
    'spatial_ref',
    'wkt',
    'esri_pe_string',
    'proj4_params',
    'proj4',
    'proj4text',
    'proj4string',
  ];
  return code > 0
    ? `EPSG:${code}`
    : (texts.map((key) => text(mapping, key)).find((each) => /[[+:]/.test(each)) ?? fromParameters(mapping, metres));
}

export function isInDegrees(x: Variable): boolean {
  const units = text(x, 'units');
  return /^deg/i.test(units) || (text(x, 'standard_name') === 'longitude' && !parseUnit(units));
}

/** The system of the coordinate `x`, whose unit has so many metres. Any variable may name the grid mapping. */
export function declaredCrs(file: string, { variables }: NetcdfFile, x: Variable, metres: number): string | undefined {
  const named = (user: Variable): Variable[] =>
    variables.filter(({ name }) => name === text(user, 'grid_mapping').split(':')[0]);
  const own = named(x);
  const mappings =
    own.length > 0 ? own : [...variables.flatMap(named), ...variables.filter(({ shape }) => shape.length === 0)];
  if (
    mappings.some((each) => text(each, 'grid_mapping_name').startsWith('rotated')) &&
    text(x, 'standard_name') !== 'longitude'
  ) {
    refuse(file, 'its coordinates are on a rotated pole. Export the mesh in a projected system.');
  }
  const definitions = mappings.flatMap((mapping) => definitionIn(mapping, metres) ?? []);
  return isInDegrees(x) ? (own.length > 0 && definitions[0]) || WGS84 : definitions.at(0);
}
