// Writes WKT for systems that files give by their parameters.

export interface Geodetic {
  name?: string;
  datum?: string;
  /** The EPSG code of the geographic system. */
  code?: number;
  a: number;
  b: number;
  /** In degrees from Greenwich. */
  meridian?: number;
  towgs84?: string;
}

function label(name: string = 'unknown'): string {
  return `"${name.replace(/["\p{Cc}]/gu, ' ')}"`;
}

export function authority(code: number | undefined): string {
  return code ? `,AUTHORITY["EPSG","${code}"]` : '';
}

export function geographicWkt({ name, datum, code, a, b, meridian = 0, towgs84 }: Geodetic): string {
  const ellipsoid = `SPHEROID["unknown",${a},${a === b ? 0 : Number((a / (a - b)).toPrecision(13))}]`;
  const shift = towgs84 ? `,TOWGS84[${towgs84}]` : '';
  const angles = `PRIMEM["${meridian ? 'unknown' : 'Greenwich'}",${meridian}],UNIT["degree",0.0174532925199433]`;
  return `GEOGCS[${label(name)},DATUM[${label(datum)},${ellipsoid}${shift}],${angles}${authority(code)}]`;
}

export interface Projected {
  name?: string;
  /** As WKT. */
  geographic: string;
  method: string;
  parameters?: Record<string, number | undefined>;
  metres: number;
  /** A PROJ string, which stands for the method and its parameters. */
  proj?: string;
}

export function projectedWkt({ name, geographic, method, parameters = {}, metres, proj }: Projected): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const listed = given.map(([key, value]) => `PARAMETER["${key}",${value}],`).join('');
  const unit = `UNIT["${metres === 1 ? 'metre' : 'unknown'}",${metres}]`;
  const extension = proj ? `,EXTENSION["PROJ4",${label(proj)}]` : '';
  return `PROJCS[${label(name)},${geographic},PROJECTION[${label(method)}],${listed}${unit}${extension}]`;
}

/** A system that cannot be reprojected, but whose unit is known, and which is not mistaken for another. */
export function localWkt(name: string, metres: number, code?: number): string {
  return `LOCAL_CS[${label(name)},UNIT["unit",${metres}]${authority(code)}]`;
}
