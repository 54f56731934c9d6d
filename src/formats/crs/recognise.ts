import { quoted, refuse } from '../refusal.ts';
import { parseUnit } from '../units.ts';
import { plainName, withoutMeridian } from './datums.ts';
import { agrees, baseCodeOf, datumCode, identify } from './identify.ts';
import { makeProjection, type Projection } from './projection.ts';
import { codeOfProj, lookUpEpsg, type RegistryEntry } from './registry.ts';
import { GEOGRAPHIC_NODE as geographic, projOfWkt } from './terms.ts';
import { epsgOf, findNode, parseWkt, unitOf, type WktNode } from './wkt.ts';

export interface Crs {
  /** `EPSG:n` where the code is known, and else the WKT or PROJ string. */
  definition: string;
  epsg?: number;
  name: string;
  unit: 'metre' | 'foot' | 'degree' | 'other' | 'unknown';
  wkt?: string;
  proj?: string;
  /** Metres in a unit of height, where the definition has a vertical part; negative if it counts downwards. */
  verticalUnit?: number;
}

export interface KnownCrs {
  crs: Crs;
  projection?: Projection;
}

const horizontal = /^(PROJCS|PROJ(ECTED)?CRS|GEOGCS|GEO[GD](RAPHIC|ETIC)?CRS|LOCAL_CS|ENG(INEERING)?CRS)$/;
const vertical = /^VERT(_?CS|(ICAL)?CRS)$/;

const WEB_MERCATOR_ALIASES = [900_913, 102_100, 102_113];
/** They count south and west, which their entries in the index do not say. */
const WRONG_AXES = [8044, 8045];

function unitName(metres: number): Crs['unit'] {
  if (metres === 1) return 'metre';
  return Math.abs(metres - 0.3048) < 1e-4 ? 'foot' : 'other';
}

function unitOfNode(node: WktNode): Crs['unit'] {
  return geographic.test(node.keyword) ? 'degree' : unitName(unitOf(node) ?? 1);
}

function withHeights(known: KnownCrs | undefined, verticalUnit: number | undefined): KnownCrs | undefined {
  return known && verticalUnit ? { ...known, crs: { ...known.crs, verticalUnit } } : known;
}

/** Negative for a system of depths. */
function heightUnitOf(node: WktNode | undefined): number | undefined {
  const isDown = node?.children.some(({ values }) => /^(.*,down|direction,-1(\.0*)?)$/i.test(values.join()));
  const unit = unitOf(node);
  return unit && isDown ? -unit : unit;
}

export function verticalUnitOfCode(code: number): number | undefined {
  return heightUnitOf(findNode(parseWkt(lookUpEpsg(code)?.wkt ?? ''), vertical));
}

/** The index has no WKT for some systems. */
function fromBareEntry(epsg: number, { name, kind, unit, proj4 }: RegistryEntry): KnownCrs {
  const base = kind.includes('GEOG') ? epsg : datumCode([plainName(withoutMeridian(name.split(' / ')[0]))]);
  const projection = makeProjection(proj4 ?? '', base);
  const named = unit === null ? 'unknown' : unit === 'metre' ? 'metre' : unit.includes('foot') ? 'foot' : 'other';
  const found = kind.includes('GEOG') ? 'degree' : projection ? unitName(projection.to_meter ?? 1) : named;
  return { crs: { definition: `EPSG:${epsg}`, epsg, name, unit: found, ...(proj4 && { proj: proj4 }) }, projection };
}

function fromCode(epsg: number): KnownCrs | undefined {
  const definition = `EPSG:${epsg}`;
  if (WEB_MERCATOR_ALIASES.includes(epsg)) return fromCode(3857);
  const entry = lookUpEpsg(epsg);
  if (!entry) return { crs: { definition, epsg, name: definition, unit: 'unknown' } };
  if (!entry.wkt) return fromBareEntry(epsg, entry);
  const root = parseWkt(entry.wkt);
  const node = findNode(root, horizontal);
  if (!node) return undefined;
  const inner = epsgOf(node);
  if (node !== root && inner && inner !== epsg) return withHeights(fromCode(inner), verticalUnitOfCode(epsg));
  const proj = WRONG_AXES.includes(epsg) ? undefined : (entry.proj4 ?? undefined);
  return {
    crs: { definition, epsg, name: entry.name, unit: unitOfNode(node), wkt: entry.wkt, ...(proj && { proj }) },
    projection: proj ? makeProjection(proj, baseCodeOf(node)) : undefined,
  };
}

function fromWkt(text: string): KnownCrs | undefined {
  const root = parseWkt(text);
  const node = findNode(root, horizontal);
  if (!root || !node) return undefined;
  // ESRI writes the vertical system after the horizontal one, not around it.
  const heights = findNode(root, vertical) ?? findNode(parseWkt(text.slice(root.text.length)), vertical);
  const name = node.values[0] ?? 'unnamed';
  const proj = projOfWkt(node);
  const stated = epsgOf(node);
  const entry = stated === undefined ? undefined : lookUpEpsg(stated);
  const projection = makeProjection(proj ?? '', baseCodeOf(node), true);
  const crs: Crs = { definition: text, name, unit: unitOfNode(node), wkt: node.text, ...(proj && { proj }) };
  // An edited definition often keeps the code of the one that it was made from.
  const isAsListed = entry && (!projection || !entry.proj4 || agrees(entry, node, projection));
  const code = isAsListed ? stated : identify(node, projection);
  const listed = code ? fromCode(code) : undefined;
  if (listed?.crs.unit === crs.unit && (listed.crs.wkt || listed.projection))
    return withHeights(listed, heightUnitOf(heights));
  // The index may lack the code, or have only its name.
  const epsg = listed?.crs.unit === crs.unit ? code : entry ? undefined : stated;
  return withHeights({ crs: { ...crs, ...(epsg && { epsg }) }, projection }, heightUnitOf(heights));
}

function fromProj(text: string): KnownCrs | undefined {
  const projection = makeProjection(text, undefined, true);
  const code = codeOfProj(text);
  const [, heightUnit, heightSize] = /\+vunits=(\S+)|\+vto_meter=(\S+)/.exec(text) ?? [];
  const verticalUnit = parseUnit(heightUnit ?? '')?.factor ?? Number(heightSize);
  if (code) return fromCode(code);
  // proj4 takes a unit that it does not know for metres.
  if (/\+units=(?!m\b)/.test(text) && !projection?.to_meter && projection?.projName !== 'longlat') return undefined;
  if (!projection) return undefined;
  const unit = projection.projName === 'longlat' ? 'degree' : unitName(projection.to_meter ?? 1);
  return withHeights({ crs: { definition: text, name: text, unit, proj: text }, projection }, verticalUnit);
}

function fromText(text: string): KnownCrs | undefined {
  if (/^(wgs ?84|(.*[:/])?crs:?84)$/i.test(text)) return fromCode(4326);
  const codes =
    /^(?:(?:\+init=|urn:[\w:-]*|https?:[\w./]*)?epsg[:/ ]+(?:[\d.]+[:/])?)?(\d{4,6})(?:\+(\d{4,5}))?$/i.exec(text);
  if (codes) return withHeights(fromCode(Number(codes[1])), verticalUnitOfCode(Number(codes[2] ?? 0)));
  const esri = /^esri:+(\d{5,6})$/i.exec(text);
  if (esri) return fromCode(Number(esri[1]));
  return text.startsWith('+') ? fromProj(text) : fromWkt(text);
}

const recognised = new Map<string, KnownCrs>();

/** `source` names the file or key that the definition came from. */
export function recognise(definition: string, source: string = 'crs'): KnownCrs {
  const known = recognised.get(definition) ?? (definition.length < 20_000 ? fromText(definition.trim()) : undefined);
  if (!known) {
    const remedy = 'Give an EPSG code such as EPSG:32756, WKT or a PROJ string.';
    refuse(source, `${quoted(definition)} is not a coordinate system for maps. ${remedy}`);
  }
  recognised.set(definition, known);
  return known;
}
