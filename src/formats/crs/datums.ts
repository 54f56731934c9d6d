import { GEOGRAPHIC_NODE } from './terms.ts';
import { findNode, type WktNode } from './wkt.ts';

/**
 * National datums whose one shift to WGS 84 holds within a few metres, by the code of their geographic system and
 * their plain names. Continental ones, such as ED50 and NAD27, vary by tens to hundreds of metres.
 */
export const nationalDatums: ReadonlyMap<number, RegExp> = new Map([
  [4277, /^(osgb36|ordnancesurveyofgreatbritain36)$/],
  [4299, /^tm65$/],
  [4300, /^(tm75|geodeticof65)$/],
  [4289, /^amersfoort$/],
  [4313, /^(belge72|bd72|reseaunationalbelge72)$/],
  [4314, /^(dhdn|deutscheshauptdreiecksnetz)$/],
  [4149, /^ch03$/],
  [4150, /^ch03plus$/],
  [4312, /^(mgi|militargeographischeinstitut)$/],
  [4156, /^sjtsk$/],
  [4237, /^(hd72|hungarian72)$/],
  [4121, /^(ggrs87|greekgeodeticreferencesystem87)$/],
  [4141, /^israel(93)?$/],
  [4272, /^(nzgd49|newzealand(geodetic)?49)$/],
]);

/** Datums on the modern ellipsoid that lie metres or more from WGS 84, which their WKT need not show. */
export const displacedDatums: ReadonlyMap<number, RegExp> = new Map([
  [6983, /^ig05intermediate/],
  [6990, /^ig05(20)?12intermediate/],
]);

/** ESRI's `WGS_1984_UTM_Zone_56S` and EPSG's `WGS 84 / UTM zone 56S` come out the same. */
export function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(gcs|d)_|datum|_adj_|_def(inition)?_/g, '')
    .replace(/19(\d\d)/g, '$1')
    .replace('+', 'plus')
    .replace(/[^a-z0-9]/g, '');
}

/** EPSG lists a datum again for each prime meridian that it is used with. */
export function withoutMeridian(name: string): string {
  return name.replace(/ \((Athens|Bern|Bogota|Brussels|Ferro|Jakarta|Lisbon|Madrid|Oslo|Paris|Rome|Stockholm)\)$/, '');
}

/** The plain names of a system's datum and of its geographic system. */
export function datumNames(node: WktNode | undefined): string[] {
  const named = [findNode(node, /^(DATUM|ENSEMBLE)$/), findNode(node, GEOGRAPHIC_NODE)];
  return named.map((each) => plainName(each?.values[0] ?? '')).filter(Boolean);
}

/** The code of a datum that is listed here, by any of its plain names. */
export function listedDatum(names: string[]): number | undefined {
  return [...nationalDatums, ...displacedDatums].find(([, known]) => names.some((name) => known.test(name)))?.[0];
}
