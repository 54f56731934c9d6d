import type { Point } from '../mesh/mesh.ts';
import type { Layer } from '../model/field.ts';
import type { Model, StructureEntry } from '../model/model.ts';
import type { Breach, Structures, Viscosity } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import { Site } from '../structures/site.ts';
import { FineGround } from '../terrain/fine-ground.ts';
import { type BreachFacts, estimateAll, sizeBreach } from './breach.ts';
import { resolveCulvert } from './culverts.ts';
import { type Domain, cutBed } from './domain.ts';
import { findImpounded } from './impounded.ts';
import type { Inputs } from './inputs.ts';
import { type ResolvedPool, resolvePool } from './pools.ts';
import type { CompleteCase } from './schema/case.ts';
import { checkWidth, cutEmbankment, placeBreach } from './wall-breach.ts';
import { resolveWalls } from './walls.ts';

/** Between the 0.15 of a straight flume and the 0.6 of a winding river. */
const USUAL_MIXING = 0.3;

/** The starting water, on a domain and behind its walls. */
export type InitialResolver = (domain: Domain, walls: Structures['walls']) => Promise<Model['initial']>;

export interface ResolvedStructures extends Pick<Model, 'initial' | 'structures' | 'structureList'> {
  /** With the breaches cut through its embankments. */
  domain: Domain;
  breaches: BreachFacts[];
}

export function resolveViscosity(inputs: Inputs, { viscosity, manning }: CompleteCase): Viscosity | undefined {
  if (!viscosity || viscosity === 'none') return undefined;
  if (typeof viscosity === 'number') return { constant: viscosity, depthScaled: 0 };
  if (manning === 0) inputs.warn('viscosity', 'it comes from the friction of the bed, and so is 0. Set "manning".');
  return { constant: 0, depthScaled: (typeof viscosity === 'object' && viscosity.coefficient) || USUAL_MIXING };
}

function entryOf(name: string, kind: StructureEntry['kind'], line: Point[], breach?: Breach): StructureEntry {
  if (!breach) return { name, kind, line };
  const { station, bottom, width, sideSlope, duration } = breach;
  return {
    name,
    kind,
    line,
    breach: { at: new StationedLine(line).pointAt(station), bottom, width, sideSlope, duration },
  };
}

function checkNames(inputs: Inputs, list: StructureEntry[]): void {
  const twin = list.find(({ name }, i) => list.findIndex((other) => other.name === name) < i);
  if (!twin) return;
  const key = `${twin.kind === 'pool' ? 'boundaries' : 'culverts'}.${twin.name}`;
  throw inputs.error(key, 'another structure has this name, and the results could not tell them apart. Rename one.');
}

/** With `estimatesAll`, breaches that name no method get the four estimates too. */
export async function resolveStructures(
  inputs: Inputs,
  spec: CompleteCase,
  domain: Domain,
  resolveInitial: InitialResolver,
  estimatesAll: boolean,
): Promise<ResolvedStructures> {
  const { walls: wallSpecs = {}, culverts: culvertSpecs = {} } = spec;
  const hasPools = domain.boundaries.some((boundary) => 'isPool' in boundary);
  if (!hasPools && Object.keys({ ...wallSpecs, ...culvertSpecs }).length === 0) {
    return { domain, initial: await resolveInitial(domain, []), breaches: [] };
  }
  const site = new Site(await FineGround.create(domain));
  const { walls, linesAcross } = await resolveWalls(inputs, wallSpecs, site);
  const initial = await resolveInitial(domain, walls);
  const breaches: (BreachFacts | undefined)[] = [];
  const cuts: Layer[] = [];
  for (const wall of walls) {
    const [key, given] = [`walls.${wall.name}.breach`, wallSpecs[wall.name].breach];
    if (!given) continue;
    const place = placeBreach(inputs, key, given, wall, site);
    const water =
      given.method || estimatesAll ? await findImpounded(site, initial, walls, wall, given, place) : undefined;
    breaches.push(estimateAll(wall.name, given, place.top, water));
    wall.breach = sizeBreach(inputs, key, given, place, breaches.at(-1));
    wall.gaugeStation = place.station;
    checkWidth(inputs, key, wall.breach, new StationedLine(wall.line).end, 'Narrow it, or move "at".');
    const cut = cutEmbankment(inputs, key, wall, site);
    if (cut) cuts.push(cut);
  }

  const pools: ResolvedPool[] = [];
  for (const [index, boundary] of domain.boundaries.entries()) {
    const given = spec.boundaries[boundary.name];
    const stretch = domain.outline.filter(({ side }) => domain.mesh.neighbours[side] === -1 - index);
    if (typeof given !== 'object' || !given.pool || stretch.length === 0) continue;
    pools.push(await resolvePool(inputs, boundary.name, given.pool, stretch, site));
  }
  const culverts = Object.entries(culvertSpecs).map(([name, given]) =>
    resolveCulvert(inputs, name, given, site, walls),
  );
  const structureList = [
    ...walls.map(({ name, line, breach }) => entryOf(name, 'wall', line, breach)),
    ...pools.map(({ pool, line }) => entryOf(pool.name, 'pool', line, pool.breach)),
    ...culverts.map(({ name, ends }) => entryOf(name, 'culvert', [ends[0].position, ends[1].position])),
  ];
  checkNames(inputs, structureList);
  const cutDomain = cuts.length > 0 ? await cutBed(inputs, domain, cuts, spec.adapt) : domain;
  return {
    domain: cutDomain,
    initial: cuts.length > 0 ? await resolveInitial(cutDomain, walls) : initial,
    structures: { walls, pools: pools.map(({ pool }) => pool), culverts, linesAcross },
    structureList,
    breaches: [...breaches, ...pools.map(({ facts }) => facts)].filter((facts) => facts !== undefined),
  };
}
