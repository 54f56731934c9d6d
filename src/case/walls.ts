import { MOST_WALLS } from '../kernel/structure-layout.ts';
import type { Structures, Wall, WallEdge } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import type { Site } from '../structures/site.ts';
import { type Crest, traceWall } from '../structures/wall-path.ts';
import { rounded } from '../support/numbers.ts';
import type { Inputs } from './inputs.ts';
import type { WallSpec } from './schema/structures.ts';
import { resolveLine } from './shapes.ts';

function crestOf(inputs: Inputs, key: string, { crest, line: given }: WallSpec, line: StationedLine): Crest {
  if (crest === 'terrain') return (_, ground) => ground;
  if (typeof crest === 'number') return () => crest;
  if (!Array.isArray(crest)) return (_, ground) => ground + crest.above;
  const count = line.points.length;
  if (crest.length === count) return (station) => line.valueAt(crest, station);
  const points = Array.isArray(given) && given.length !== count ? 'different points' : 'points';
  throw inputs.error(`${key}.crest`, `there are ${crest.length} levels, but the line has ${count} ${points}.`);
}

export function lowestCrest({ knots }: WallEdge): number {
  return Math.min(...knots.map(({ crest }) => crest));
}

/** Where the crest is lowest and, along a level crest, where the ground is. */
function weakestStation(edges: WallEdge[]): number {
  const knots = edges.flatMap((edge) => edge.knots);
  const crest = knots.reduce((lowest, knot) => Math.min(lowest, knot.crest), Infinity);
  const low = knots.filter((knot) => knot.crest <= crest + 1e-6);
  const ground = low.reduce((lowest, knot) => Math.min(lowest, knot.ground), Infinity);
  const deep = low.filter((knot) => knot.ground <= ground + 1e-6);
  return deep[deep.length >> 1].station;
}

/** Where walls meet or overlap, an edge stays with the higher. */
function shareEdges(walls: Wall[]): void {
  const kept = new Map<number, WallEdge>();
  const keyOf = ({ left, right }: WallEdge): number => Math.min(left, right);
  for (const edge of walls.flatMap(({ edges }) => edges)) {
    const other = kept.get(keyOf(edge));
    if (!other || lowestCrest(edge) > lowestCrest(other)) kept.set(keyOf(edge), edge);
  }
  for (const wall of walls) wall.edges = wall.edges.filter((edge) => kept.get(keyOf(edge)) === edge);
}

/** The walls, as yet without their breaches. */
export async function resolveWalls(
  inputs: Inputs,
  specs: Record<string, WallSpec>,
  site: Site,
): Promise<Pick<Structures, 'walls' | 'linesAcross'>> {
  if (Object.keys(specs).length > MOST_WALLS) throw inputs.error('walls', `there can be ${MOST_WALLS}. Join some.`);
  const walls: Wall[] = [];
  const linesAcross = new Map<number, number[]>();
  for (const [name, spec] of Object.entries(specs)) {
    const key = `walls.${name}`;
    const line = new StationedLine(await resolveLine(inputs, `${key}.line`, spec.line));
    const path = traceWall(site, line, crestOf(inputs, key, spec, line));
    if (path.edges.length === 0) {
      const problem = 'it parts no two cells: it is outside the mesh, on its outline, or shorter than a cell.';
      throw inputs.error(`${key}.line`, `${problem} Check its coordinates, or make the base mesh finer.`);
    }
    const knots = path.edges.flatMap((edge) => edge.knots);
    const isGiven = spec.crest !== 'terrain' && (typeof spec.crest === 'number' || Array.isArray(spec.crest));
    if (isGiven && !spec.breach && knots.every(({ crest, ground }) => crest <= ground)) {
      const lowest = rounded(
        knots.reduce((least, { ground }) => Math.min(least, ground), Infinity),
        6,
      );
      inputs.warn(
        `${key}.crest`,
        `it is nowhere above the ground, which is at least ${lowest}. For a height, write {above: HEIGHT}.`,
      );
    }
    for (const [triangle, ends] of path.linesAcross)
      linesAcross.set(triangle, [...(linesAcross.get(triangle) ?? []), ...ends]);
    const { edges } = path;
    walls.push({ name, line: line.points, edges, coefficient: spec.coefficient, gaugeStation: weakestStation(edges) });
  }
  shareEdges(walls);
  const hidden = walls.find(({ edges }) => edges.length === 0);
  if (hidden)
    throw inputs.error(`walls.${hidden.name}`, 'it lies in the same cells as a wall that is no lower. Remove one.');
  return { walls, linesAcross };
}
