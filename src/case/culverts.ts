import { centreOf, distance, formatPoint, meetsLine } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Culvert, CulvertEnd, Wall } from '../model/structures.ts';
import { INLETS } from '../structures/culvert-law.ts';
import type { Site } from '../structures/site.ts';
import { rounded } from '../support/numbers.ts';
import type { Inputs } from './inputs.ts';
import type { CulvertSpec } from './schema/structures.ts';

/** An end's water comes from within this many of the culvert's widths or heights, and this share of a base cell's side. */
const [CULVERT_SIZES, CELL_SIZES] = [2, 0.6];

/** The base triangles that are reached from one through sides that `mayCross` allows, in the order of reaching. */
function spreadFrom(site: Site, first: number, mayCross: (side: number) => boolean): number[] {
  const reached = new Set([first]);
  for (const triangle of reached) {
    for (let k = 0; k < 3; k++) {
      const side = site.across(4 * triangle + k);
      if (side >= 0 && mayCross(side)) reached.add(side >> 2);
    }
  }
  return [...reached];
}

/** The triangle that holds a point or, if a wall has taken that to its other side, the nearest on the point's own. */
function holderOf(site: Site, position: Point, walls: Wall[]): number {
  const root = site.locate(...position);
  const apart = (triangle: number): number => distance(centreOf(site.mesh, triangle), position);
  const lines = walls.map(({ line }) => Float64Array.from(line.flat()));
  const isSeen = (triangle: number): boolean =>
    !lines.some((line) => meetsLine(line, ...position, ...centreOf(site.mesh, triangle)));
  if (isSeen(root)) return root;
  const near = spreadFrom(site, root, (side) => apart(side >> 2) < 2 * site.longestSide(root));
  return near.sort((a, b) => apart(a) - apart(b)).find(isSeen) ?? root;
}

export function resolveCulvert(inputs: Inputs, name: string, spec: CulvertSpec, site: Site, walls: Wall[]): Culvert {
  const key = `culverts.${name}`;
  const { barrels, manning, diameter } = spec;
  const { width = diameter!, height = diameter!, length = distance(spec.from, spec.to) } = spec;
  const walled = new Set(walls.flatMap(({ edges }) => edges.flatMap(({ left, right }) => [left, right])));
  const [from, to] = (['from', 'to'] as const).map((end, i): CulvertEnd => {
    const [position, other] = [spec[end], i === 0 ? spec.to : spec.from];
    const ground = site.heightAt(position);
    if (Number.isNaN(ground))
      throw inputs.error(`${key}.${end}`, `${formatPoint(position)} is outside the mesh. Move it in.`);
    const invert = spec.inverts?.[i] ?? ground;
    if (invert + height < ground) {
      inputs.warn(
        `${key}.inverts`,
        `the barrel at "${end}" lies wholly under the ground, which is at ${rounded(ground, 6)}. Check the level, or move the end off the embankment.`,
      );
    }
    const holder = holderOf(site, position, walls);
    const offCentre = distance(centreOf(site.mesh, holder), position);
    const cell = CELL_SIZES * site.longestSide(holder);
    const radius = Math.max(CULVERT_SIZES * Math.max(barrels * width, height), cell, offCentre + cell / 2);
    const isOwn = (triangle: number): boolean =>
      distance(centreOf(site.mesh, triangle), position) <= radius + site.longestSide(triangle) &&
      site.cornersOf(triangle).every((corner) => distance(corner, position) <= distance(corner, other));
    return {
      position,
      invert,
      radius,
      triangles: spreadFrom(site, holder, (side) => !walled.has(side) && isOwn(side >> 2)),
    };
  });
  from.triangles = from.triangles.filter((triangle) => triangle !== to.triangles[0]);
  if (
    from.triangles.length === 0 ||
    distance(spec.from, spec.to) === 0 ||
    holderOf(site, spec.from, walls) === to.triangles[0]
  ) {
    throw inputs.error(
      key,
      'both ends lie in one cell of the base mesh. Move them apart, or make the mesh finer there.',
    );
  }
  to.triangles = to.triangles.filter((triangle) => !from.triangles.includes(triangle));
  const isRound = diameter !== undefined;
  const inlet = INLETS[spec.inlet ?? (isRound ? 'square-edge' : 'headwall')];
  return {
    name,
    ends: [from, to],
    barrel: { isRound, width, height, length, manning, inlet },
    barrels,
    hasFlap: spec.flap,
  };
}
