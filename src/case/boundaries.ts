import type { OutlineEdge } from '../mesh/build.ts';
import { distance } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import { edgesAlong, endsAlong } from '../mesh/stretch.ts';
import type { Boundary, Series } from '../model/model.ts';
import { rounded } from '../support/numbers.ts';
import { listWords, nearestWord } from '../support/nearest.ts';
import type { Inputs } from './inputs.ts';
import type { SeriesSpec } from './schema/basics.ts';
import type { BoundarySpec } from './schema/forcing.ts';
import { resolveRating, resolveSeries, warnOfCutRecord } from './series.ts';
import { resolveLine } from './shapes.ts';
import type { BoundaryFacts } from './types.ts';

export interface BoundaryPlan {
  /** The first is the default. */
  boundaries: Boundary[];
  stretches: Map<string, Point[]>;
  /** The stretches that bring water in, and have the width that was drawn. */
  inlets: Set<string>;
  periodic: [string, string][];
  boundaryIndex: ReadonlyMap<string, number>;
}

/** An outlet's whole edges may differ by this share from the width that was drawn. */
const MOST_MISFIT = 0.25;

const OPPOSITE_SIDES: [string, string][] = [
  ['left', 'right'],
  ['bottom', 'top'],
];

/** `meshNames` are the boundaries that the mesh brings. */
export async function planBoundaries(
  inputs: Inputs,
  specs: Record<string, BoundarySpec>,
  meshNames: string[],
): Promise<BoundaryPlan> {
  const { default: rest = 'wall', ...named } = specs;
  if (typeof rest === 'object' && rest.along) {
    throw inputs.error('boundaries.default.along', '"default" covers what is left. Give this stretch another name.');
  }
  const boundaries = [await resolveBoundary(inputs, 'default', rest === 'periodic' ? 'wall' : rest)];
  const stretches = new Map<string, Point[]>();
  const boundaryIndex = new Map<string, number>();
  for (const [name, spec] of Object.entries(named)) {
    const key = `boundaries.${name}`;
    if (typeof spec === 'object' && spec.along) {
      if (meshNames.includes(name)) throw inputs.error(key, `the mesh has a boundary "${name}" too. Rename this one.`);
      stretches.set(name, await resolveLine(inputs, `${key}.along`, spec.along));
    } else if (!meshNames.includes(name)) {
      const known = [...meshNames, 'default'];
      throw inputs.error(
        key,
        `the mesh has no boundary of this name. The nearest known key is "${nearestWord(name, known)}"; ` +
          `the keys here are ${listWords(known)}. To draw a boundary of your own, add "along: LINE".`,
      );
    }
    if (spec !== 'periodic') boundaryIndex.set(name, boundaries.push(await resolveBoundary(inputs, name, spec)) - 1);
  }
  const periodic = meshNames.filter((name) => (Object.hasOwn(named, name) ? named[name] : rest) === 'periodic');
  const inlets = new Set(boundaries.filter((each) => 'discharge' in each || 'level' in each).map(({ name }) => name));
  return {
    boundaries,
    stretches,
    inlets,
    boundaryIndex,
    periodic: pairUp(inputs, periodic, meshNames, boundaryIndex, rest),
  };
}

function pairUp(
  inputs: Inputs,
  periodic: string[],
  meshNames: string[],
  others: ReadonlyMap<string, number>,
  rest: BoundarySpec,
): [string, string][] {
  const pairs = OPPOSITE_SIDES.filter(
    (sides) => sides.some((side) => periodic.includes(side)) && sides.every((side) => meshNames.includes(side)),
  );
  const clash = pairs.flat().find((side) => others.has(side));
  if (clash) throw inputs.error(`boundaries.${clash}`, 'the opposite side is periodic, so this one must be too.');
  const unpaired = periodic.filter((name) => !pairs.flat().includes(name));
  if (unpaired.length === 2) return [...pairs, [unpaired[0], unpaired[1]]];
  if (unpaired.length === 0 && (pairs.length > 0 || rest !== 'periodic')) return pairs;
  const key = `boundaries.${rest === 'periodic' ? 'default' : unpaired[0]}`;
  throw inputs.error(key, 'periodic joins left with right, bottom with top, or exactly two other named boundaries.');
}

async function resolveBoundary(
  inputs: Inputs,
  name: string,
  spec: Exclude<BoundarySpec, 'periodic'>,
): Promise<Boundary> {
  if (typeof spec === 'string') return { name, kind: spec };
  if (spec.pool) return { name, kind: 'wall', isPool: true };
  const key = `boundaries.${name}`;
  const read = async (field: string, given: SeriesSpec, quantity: 'level' | 'discharge'): Promise<Series> => {
    const series = await resolveSeries(inputs, `${key}.${field}`, given, quantity);
    if (!Array.isArray(given)) warnOfCutRecord(inputs, `${key}.${field}`, series);
    return series;
  };
  const level = spec.level === undefined ? undefined : await read('level', spec.level, 'level');
  if (spec.discharge !== undefined) {
    const discharge = await read('discharge', spec.discharge, 'discharge');
    return { name, kind: 'discharge', discharge, ...(level && { level }) };
  }
  if (level) return { name, kind: 'level', level };
  if (spec.wave !== undefined) return { name, kind: 'wave', level: await read('wave', spec.wave, 'level') };
  if (spec.rating) return { name, kind: 'rating', rating: await resolveRating(inputs, `${key}.rating`, spec.rating) };
  return spec.kind ? { name, kind: spec.kind } : { name, kind: 'normalDepth', slope: spec.normalDepth! };
}

/** Of edges, or of their `parts` where they have any. */
function lengthOf(edges: OutlineEdge[], parts?: Map<OutlineEdge, [number, number]>): number {
  return edges.reduce((sum, edge) => {
    const [from, to] = parts?.get(edge) ?? [0, 1];
    return sum + (to - from) * distance(edge.from, edge.to);
  }, 0);
}

/** Measures each boundary, and trims the inlets. One that got no edge is warned of, and becomes a wall so that it brings no water. */
export function measureBoundaries(
  inputs: Inputs,
  { boundaries, periodic, stretches, inlets }: BoundaryPlan,
  outline: OutlineEdge[],
  neighbours: Int32Array,
): BoundaryFacts[] {
  const measure = (name: string, kind: BoundaryFacts['kind'], edges: OutlineEdge[]): BoundaryFacts => ({
    name,
    kind,
    edges: edges.length,
    length: lengthOf(edges),
  });
  const facts = boundaries.map(({ name, kind }, index) => {
    const edges = outline.filter(({ side }) => neighbours[side] === -1 - index);
    if (edges.length === 0 && (index > 0 || kind !== 'wall')) {
      const remedy = stretches.has(name) ? 'Draw the line along the outline' : 'It must lie on the outline';
      inputs.warn(`boundaries.${name}`, `it matches no edge and has no effect. ${remedy}, clear of other boundaries.`);
      boundaries[index] = { name, kind: 'wall' };
    }
    const line = stretches.get(name);
    if (!line || edges.length === 0) return measure(name, kind, edges);
    const matches = edgesAlong(outline, line);
    const parts = endsAlong(outline, matches, line);
    if (inlets.has(name)) {
      const ends = [...parts].filter(([edge]) => edges.includes(edge));
      if (ends.length > 0) boundaries[index].openings = ends.map(([{ side }, [from, to]]) => ({ side, from, to }));
      return { name, kind, edges: edges.length, length: lengthOf(edges, parts) };
    }
    const [drawn, taken] = [lengthOf([...new Set([...matches, ...parts.keys()])], parts), lengthOf(matches)];
    if (kind !== 'wall' && Math.abs(taken - drawn) > MOST_MISFIT * drawn) {
      const widths = `it is drawn ${rounded(drawn, 3)} m wide, but takes whole edges of ${rounded(taken, 3)} m`;
      inputs.warn(`boundaries.${name}`, `${widths}. Give the mesh points at its ends.`);
    }
    return measure(name, kind, edges);
  });
  const joined = periodic.flat().map((name) => {
    const edges = outline.filter(({ names }) => names.includes(name));
    return measure(name, 'periodic', edges);
  });
  return [...facts.slice(1), ...joined, ...facts.slice(0, 1).filter(({ edges }) => edges > 0)];
}
