// Finds the EPSG code of a system whose WKT has none, as in most .prj files.
import { group } from 'd3-array';
import { datumNames, listedDatum, plainName } from './datums.ts';
import { disagreement, makeProjection, type Projection, sameEllipsoid } from './projection.ts';
import { allEntries, type RegistryEntry } from './registry.ts';
import { ellipsoidOf, GEOGRAPHIC_NODE, parametersOf } from './terms.ts';
import { epsgOf, findNode, parseWkt, unitOf, type WktNode } from './wkt.ts';

let codesByDatum: Map<string, number> | undefined;
let entriesByName: Map<string, RegistryEntry[]> | undefined;

/** The index also holds ESRI's own codes. */
function isOfEpsg({ code }: RegistryEntry): boolean {
  return Number(code) < 32_768;
}

function entriesNamed(name: string): RegistryEntry[] {
  entriesByName ??= group(allEntries().filter(isOfEpsg), (entry) => plainName(entry.name));
  return entriesByName.get(name) ?? [];
}

/** The code of the geographic system that has one of these plain names, or whose datum has. */
export function datumCode(names: string[]): number | undefined {
  if (!codesByDatum) {
    const systems = allEntries().filter(({ kind }) => kind === 'CRS-GEOGCRS');
    const byDatum = systems.map(({ wkt, code }) => [/DATUM\["([^"]*)/.exec(wkt ?? '')?.[1] ?? '', code]);
    // Of several systems with one name, the first in the list counts.
    const pairs = [...systems.map(({ name, code }) => [name, code]), ...byDatum].reverse();
    codesByDatum = new Map(pairs.map(([name, code]) => [plainName(name), Number(code)]));
  }
  return listedDatum(names) ?? (names.map((name) => name && codesByDatum!.get(name)).find((code) => !!code) as number);
}

export function baseCodeOf(node: WktNode): number | undefined {
  return epsgOf(findNode(node, GEOGRAPHIC_NODE)) ?? datumCode(datumNames(node));
}

/** For methods that cannot be worked out here: the same ellipsoid, unit and values, whatever they are called. */
export function sameValues(first: WktNode | undefined, second: WktNode | undefined): boolean {
  if (!first || !second || !sameEllipsoid(ellipsoidOf(first), ellipsoidOf(second))) return false;
  const [a, b] = [first, second].map((node) =>
    [unitOf(node) ?? 1, ...Object.values(parametersOf(node))].filter((value) => value !== 0 && value !== 1),
  );
  const holds = (all: number[], some: number[]): boolean =>
    some.every((value) => all.some((other) => Math.abs(other - value) <= 1e-8 * Math.abs(value)));
  return a.length > 0 && holds(a, b) && holds(b, a);
}

/** Whether the entry has the same grid, leaving its datum aside. */
export function agrees(entry: RegistryEntry, node: WktNode, projection: Projection | undefined): boolean {
  if (!entry.proj4 && !entry.wkt) return plainName(entry.name) === plainName(node.values[0] ?? '');
  const other = makeProjection(entry.proj4 ?? '');
  if (!projection || !other) return sameValues(node, parseWkt(entry.wkt ?? ''));
  // GDAL leaves the axes of Krovak's grid to the code.
  const { axis } = epsgOf(node) && other.projName === 'krovak' ? projection : other;
  return disagreement(projection, { ...other, axis, datum: projection.datum }) < 1;
}

function hasOrigin({ proj4 }: RegistryEntry, { x0, y0 }: Projection): boolean {
  const [, x, y] = /\+x_0=(\S+) \+y_0=(\S+)/.exec(proj4 ?? '') ?? [];
  return Math.hypot(Number(x) - x0, Number(y) - y0) < 0.01;
}

/** The entry of the same name; or else the one of the same datum, which may be in its name. Its grid must agree. */
export function identify(node: WktNode, projection: Projection | undefined): number | undefined {
  const name = plainName(node.values[0] ?? '');
  const named = entriesNamed(name).find((entry) => agrees(entry, node, projection));
  if (named) return Number(named.code);
  const base = baseCodeOf(node);
  if (GEOGRAPHIC_NODE.test(node.keyword)) {
    return allEntries().some((entry) => Number(entry.code) === base && agrees(entry, node, projection))
      ? base
      : undefined;
  }
  const datumOf = (entry: RegistryEntry): string => plainName(entry.name.split(' / ')[0].replace(/ v1$/, ''));
  const onDatum = (entry: RegistryEntry): boolean =>
    base ? entry.wkt?.includes(`AUTHORITY["EPSG","${base}"]`) === true : new RegExp(`^${datumOf(entry)}\\D`).test(name);
  const similar = allEntries().filter(
    (entry) =>
      entry.kind.includes('PROJ') &&
      isOfEpsg(entry) &&
      (!projection || !entry.proj4?.includes('+x_0') || hasOrigin(entry, projection)) &&
      onDatum(entry) &&
      agrees(entry, node, projection),
  );
  // Deprecated entries have no unit. The longest datum is the most exact; a suffix such as (E-N) marks a variant.
  const rank = (entry: RegistryEntry): number =>
    (entry.unit ? 0 : 1000) - 2 * datumOf(entry).length + Number(entry.name.endsWith(')'));
  return Number(similar.sort((a, b) => rank(a) - rank(b))[0]?.code) || undefined;
}

/** Whether two texts of WKT have the same values, on datums that are not known to differ. */
export function sameDefinition(first: string = '', second: string = ''): boolean {
  const [a, b] = [parseWkt(first), parseWkt(second)];
  if (!a || !b || !sameValues(a, b)) return false;
  return new Set([baseCodeOf(a), baseCodeOf(b)].filter(Boolean)).size < 2;
}
