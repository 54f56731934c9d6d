import proj4 from 'proj4';
import type { Point } from '../../mesh/mesh.ts';
import { displacedDatums, nationalDatums } from './datums.ts';
import { lookUpEpsg } from './registry.ts';

export type Transform = (x: number, y: number) => Point;

interface Datum {
  datum_params?: number[];
  grids?: unknown;
}

/** The parts of proj4's projection object that are used here. */
export interface Projection {
  projName: string;
  a: number;
  b: number;
  axis: string;
  x0: number;
  y0: number;
  to_meter?: number;
  lat_ts?: number;
  lat0: number;
  long0: number;
  longc?: number;
  from_greenwich?: number;
  datum: Datum;
  /** The EPSG code of the geographic system that it is based on. */
  baseCode?: number;
}

const DEGREE = Math.PI / 180;

type Proj4Projection = InstanceType<typeof proj4.Proj>;

function build(definition: string): Projection | undefined {
  try {
    return new proj4.Proj(definition) as unknown as Projection;
  } catch {
    return undefined;
  }
}

function datumOn({ a, b }: Projection, terms: string): Datum {
  return build(`+proj=longlat +a=${a} +b=${b} ${terms}`)!.datum;
}

function withDatum(projection: Projection, datum: Datum): Projection {
  return { ...projection, datum };
}

export function sameEllipsoid(first: Pick<Projection, 'a' | 'b'>, second: Pick<Projection, 'a' | 'b'>): boolean {
  return Math.abs(first.a - second.a) < 0.01 && Math.abs(first.b - second.b) < 0.01;
}

function datumOf(projection: Projection, code: number | undefined, isOwn: boolean): Datum {
  const own = projection.datum;
  if (isOwn && own.datum_params && !own.grids) return own;
  if (code !== undefined && nationalDatums.has(code)) {
    // The EPSG index mixes units and signs in seven-parameter shifts, so proj4's own table comes first.
    const listed = datumOn(projection, `+datum=EPSG_${code}`);
    return listed.datum_params || own.grids ? listed : own;
  }
  // Datums on the modern ellipsoid with no shift of their own are within two metres of WGS 84.
  const isModern = sameEllipsoid(projection, { a: 6_378_137, b: 6_356_752.314 });
  const shifts = [own, build(lookUpEpsg(code ?? 0)?.proj4 ?? '')?.datum].flatMap(
    (each) => each?.datum_params?.slice(0, 3) ?? [],
  );
  const isShifted = displacedDatums.has(code ?? 0) || shifts.some((metres) => Math.abs(metres) > 2);
  return datumOn(projection, isModern && !isShifted ? '+towgs84=0,0,0' : '');
}

/**
 * From a PROJ string; undefined for a projection that proj4 lacks. `isOwn` says that a datum shift in it is the
 * user's, and not one of the EPSG index, which gives a single shift even where none will do.
 */
export function makeProjection(proj: string, baseCode?: number, isOwn: boolean = false): Projection | undefined {
  const projection = build(proj);
  if (!projection || !(projection.a > 0 && projection.b > 0)) return undefined;
  // proj4 and PROJ give a false origin of Krovak's grid opposite signs.
  if (projection.projName === 'krovak' && (projection.x0 || projection.y0)) return undefined;
  if (isWebMercator(projection)) return withDatum(build('EPSG:3857')!, build('EPSG:4326')!.datum);
  return { ...withDatum(projection, datumOf(projection, baseCode, isOwn && proj.includes('towgs84'))), baseCode };
}

function isWebMercator({ projName, a, b, long0, lat_ts, x0, y0, to_meter = 1 }: Projection): boolean {
  return projName === 'merc' && a === 6_378_137 && b === a && to_meter === 1 && ![long0, lat_ts, x0, y0].some(Boolean);
}

/** Made for maps of the world: its metres are true near one or two latitudes at most. */
export function isWorldProjection({ projName }: Projection): boolean {
  return /^(merc|eqc|cea|sinu|moll|robin|mill|vandg|eqearth|eck6)$/.test(projName);
}

/** Some grids count towards the west or the south. */
function fromEastNorth({ axis }: Projection, [east, north]: Point): Point {
  const along = (way: string): number => ({ e: east, w: -east, n: north, s: -north })[way] ?? NaN;
  return [along(axis[0]), along(axis[1])];
}

function toEastNorth({ axis }: Projection, point: Point): Point {
  const towards = (way: string, back: string): number => point[axis.indexOf(way)] ?? -point[axis.indexOf(back)];
  return [towards('e', 'w'), towards('n', 's')];
}

function converter(from: Projection, to: Projection): Transform {
  return (x, y) => {
    try {
      const point = proj4.transform(
        from as unknown as Proj4Projection,
        to as unknown as Proj4Projection,
        [...toEastNorth(from, [x, y])],
        false,
      );
      return fromEastNorth(to, [point?.x ?? NaN, point?.y ?? NaN]);
    } catch {
      return [NaN, NaN];
    }
  };
}

/** Undefined when the shift between the two datums is not known. Gives NaN for a point that has no image. */
export function transformBetween(from: Projection, to: Projection): Transform | undefined {
  // Versions of PROJ differ by kilometres on this projection of an ellipsoid.
  if ([from, to].some(({ projName, a, b }) => projName === 'eqc' && a !== b)) return undefined;
  return relatesDatums(from, to) ? converter(from, to) : undefined;
}

/** Whether both shifts are known, or the datums may be one. */
function relatesDatums(first: Projection, second: Projection): boolean {
  if (first.datum.datum_params !== undefined && second.datum.datum_params !== undefined) return true;
  const codesDiffer = first.baseCode && second.baseCode && first.baseCode !== second.baseCode;
  return sameEllipsoid(first, second) && !codesDiffer;
}

/** Longitudes from Greenwich and latitudes, on the projection's own datum. */
function geographicOf(projection: Projection): Projection {
  return withDatum(build(`+proj=longlat +a=${projection.a} +b=${projection.b}`)!, projection.datum);
}

/** In metres: how far apart the two systems put the same places, within a few degrees of the first's origin. */
export function disagreement(first: Projection, second: Projection): number {
  const isGeographic = first.projName === 'longlat';
  if (!sameEllipsoid(first, second) || isGeographic !== (second.projName === 'longlat')) return Infinity;
  if (!relatesDatums(first, second)) return Infinity;
  const metres = isGeographic ? 111_000 : (first.to_meter ?? 1);
  const [toFirst, toSecond] = [first, second].map((each) => converter(geographicOf(first), each));
  const longitude = ((first.longc ?? first.long0) + (first.from_greenwich ?? 0)) / DEGREE;
  const latitude = Math.max(-80, Math.min(80, first.lat0 / DEGREE));
  const distances = [-1, 0.2, 1].map((offset) => {
    const [a, b] = [toFirst, toSecond].map((project) => project(longitude + offset, latitude + 2 * offset));
    return metres * Math.hypot(a[0] - b[0], a[1] - b[1]);
  });
  return Math.max(...distances);
}

/** The largest share by which a length on the map differs from that on the ground, at a position; NaN off the map. */
export function stretchAt(projection: Projection, [x, y]: Point): number {
  const { a, b, to_meter = 1 } = projection;
  const toDegrees = converter(projection, geographicOf(projection));
  const [longitude, latitude] = toDegrees(x, y);
  const inSpace = ([lon, lat]: Point): number[] => {
    const [cos, sin] = [Math.cos(lat * DEGREE), Math.sin(lat * DEGREE)];
    const normal = (a * a) / Math.hypot(a * cos, b * sin);
    return [normal * cos * Math.cos(lon * DEGREE), normal * cos * Math.sin(lon * DEGREE), normal * (b / a) ** 2 * sin];
  };
  const [centre, step] = [inSpace([longitude, latitude]), 1000];
  const stretches = [0, 1, 2, 3, 4, 5, 6, 7].map((way) => {
    const [dx, dy] = [Math.cos, Math.sin].map((part) => (step / to_meter) * part((way * Math.PI) / 8));
    const ground = Math.hypot(...inSpace(toDegrees(x + dx, y + dy)).map((value, axis) => value - centre[axis]));
    return Math.abs(step / ground - 1);
  });
  return Math.max(...stretches);
}
