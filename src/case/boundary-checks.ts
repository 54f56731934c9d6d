// Warnings of boundaries that are valid, but will not do what is likely meant.
import { between, distance } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import { compileField } from '../model/field.ts';
import type { Boundary, Forcing, Series } from '../model/model.ts';
import { sillOf } from '../model/rating.ts';
import { valueAt } from '../solver/series.ts';
import { rounded } from '../support/numbers.ts';
import { FineGround } from '../terrain/fine-ground.ts';
import { type Domain, HEIGHT_OVER_BED } from './domain.ts';
import { resolveField } from './fields.ts';
import type { Inputs } from './inputs.ts';
import { settleNodata } from './nodata.ts';
import type { CompleteCase } from './schema/case.ts';

/** A rating is far from the bed if it lets out this share of its greatest discharge with no water there, */
const MOST_AT_THE_BED = 0.1;
/** or begins this many of its own heights above the bed and any water at the start. */
const MOST_SILL_HEIGHTS = 2;
/** An inlet is lost in a side that is this many times as wide. */
const MOST_WIDENING = 2;

interface Spot {
  point: Point;
  triangle: number;
  bed: number;
}

/** The points of the fine ground along a boundary. */
async function spotsAlong(domain: Domain, boundary: number): Promise<Spot[]> {
  const ground = await FineGround.create(domain);
  return domain.outline
    .filter(({ side }) => domain.mesh.neighbours[side] === -1 - boundary)
    .flatMap(({ side, from, to }) => {
      const triangle = Math.floor(side / 3);
      const heights = ground.alongSide(triangle, side % 3);
      return heights.map((bed, i) => ({ point: between(from, to, i / (heights.length - 1)), triangle, bed }));
    });
}

export async function lowestBed(domain: Domain, boundary: number): Promise<number> {
  return (await spotsAlong(domain, boundary)).reduce((lowest, { bed }) => Math.min(lowest, bed), Infinity);
}

/** The highest level of any water on a boundary; -Infinity if it is dry, and NaN if the state comes from another run. */
async function startingLevel(
  inputs: Inputs,
  { initial }: CompleteCase,
  domain: Domain,
  boundary: number,
): Promise<number> {
  if ('from' in initial && initial.from !== undefined) return NaN;
  const kind = initial.level === undefined ? 'depth' : 'level';
  const rules =
    kind === 'level' ? HEIGHT_OVER_BED : { ...HEIGHT_OVER_BED, base: { kind: 'number', value: 0 } as const };
  const context = { inputs, extent: domain.extent, ground: domain };
  const resolved = await resolveField(context, `initial.${kind}`, initial[kind] ?? 0, rules);
  settleNodata(inputs, resolved, domain.mesh);
  const sample = await compileField(resolved.field);
  return (await spotsAlong(domain, boundary)).reduce((highest, { point, triangle, bed }) => {
    const level = sample(...point, bed, triangle) + (kind === 'depth' ? bed : 0);
    return level > bed ? Math.max(highest, level) : highest;
  }, -Infinity);
}

export async function checkBoundaries(
  inputs: Inputs,
  spec: CompleteCase,
  domain: Domain,
  forcing: Forcing,
): Promise<void> {
  for (const [index, boundary] of forcing.boundaries.entries()) {
    const level = (): Promise<number> => startingLevel(inputs, spec, domain, index);
    const problems = [describeLostInlet(boundary, spec.adapt.levels, domain)];
    if (boundary.kind === 'open') problems.push(describeOpen(spec, domain, forcing));
    if (boundary.kind === 'rating')
      problems.push(await describeRating(boundary.rating, await lowestBed(domain, index), level));
    if (boundary.kind === 'wave' && (await level()) === -Infinity) {
      problems.push('"wave" needs water there at the start, so it acts as "level". Use that, or set "initial".');
    }
    for (const problem of problems) if (problem) inputs.warn(`boundaries.${boundary.name}`, problem);
  }
}

function describeOpen({ manning }: CompleteCase, { bed }: Domain, forcing: Forcing): string | undefined {
  const { rain, sources, boundaries } = forcing;
  const remedy = 'Use "outflow", which does neither.';
  const isFed = [...sources, ...boundaries].some(
    (each) => 'discharge' in each && each.discharge.values.some((value) => value > 0),
  );
  const isRunOnto = rain !== undefined && bed.some((height) => height !== bed[0]);
  if (!isRunOnto && !((isFed || rain) && manning !== 0)) return undefined;
  return `"open" backs up slow flow with friction, and invents water where the ground falls inward. ${remedy}`;
}

async function describeRating(rating: Series, bed: number, level: () => Promise<number>): Promise<string | undefined> {
  const [sill, top] = [sillOf(rating), rating.times[rating.times.length - 1]];
  const isLow = top <= bed || (sill < bed && valueAt(rating, bed) > MOST_AT_THE_BED * valueAt(rating, top));
  const reach = MOST_SILL_HEIGHTS * (top - sill);
  const isHigh = sill - bed > reach && sill - (await level()) > reach;
  if (!isLow && !isHigh) return undefined;
  return (
    `the rating runs from ${sill} to ${top} m, but the bed there is at ${rounded(bed, 6)} m. ` +
    "Give it levels on the bed's datum, not depths or gauge heights."
  );
}

function describeLostInlet({ name, openings = [] }: Boundary, levels: number, domain: Domain): string | undefined {
  if (openings.length === 0) return undefined;
  const drawn = domain.boundaryFacts.find((facts) => facts.name === name)!.length;
  const sides = domain.outline.filter(({ side }) => openings.some((opening) => opening.side === side));
  const finest = Math.max(...sides.map(({ from, to }) => distance(from, to))) / 2 ** levels;
  if (finest <= MOST_WIDENING * drawn) return undefined;
  return (
    `it is ${rounded(drawn, 3)} m wide, but its water spreads at once over a cell ${rounded(finest, 3)} m wide. ` +
    'Refine the mesh there.'
  );
}
