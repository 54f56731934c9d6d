import { openTable } from '../formats/index.ts';
import { readStorage } from '../formats/table/storage.ts';
import type { OutlineEdge } from '../mesh/build.ts';
import { distance, formatPoint } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Pool, Storage } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import type { Site } from '../structures/site.ts';
import { storageOfAreas, storageOfVolumes, volumeAt } from '../structures/storage.ts';
import { rounded } from '../support/numbers.ts';
import { type BreachFacts, checkFloor, estimateAll, levelAtFailure, sizeBreach } from './breach.ts';
import type { Inputs } from './inputs.ts';
import type { BreachSpec } from './schema/breach.ts';
import type { PoolSpec } from './schema/pool.ts';
import { resolveRating, resolveSeries } from './series.ts';
import { checkWidth } from './wall-breach.ts';

export interface ResolvedPool {
  pool: Pool;
  line: Point[];
  facts?: BreachFacts;
}

async function resolveStorage(inputs: Inputs, key: string, spec: PoolSpec['storage']): Promise<Storage> {
  if (Array.isArray(spec)) {
    spec.forEach(([level, volume], row) => {
      const at = `${key}.${row}`;
      if (volume < 0) throw inputs.error(at, 'a volume cannot be negative.');
      if (row > 0 && level <= spec[row - 1][0])
        throw inputs.error(at, `the level ${level} is not above the one before. Sort the rows.`);
      if (row > 0 && volume <= spec[row - 1][1])
        throw inputs.error(at, 'the volume must grow as the level rises. Correct the row.');
    });
    return storageOfVolumes(
      Float64Array.from(spec, ([level]) => level),
      Float64Array.from(spec, ([, volume]) => volume),
    );
  }
  const { file, ...options } = typeof spec === 'string' ? { file: spec } : spec;
  const { levels, values, quantity } = await inputs.read(key, file, async (path) =>
    readStorage(
      await openTable(path, { ...options, warn: inputs.hear }),
      'quantity' in options ? options.quantity : undefined,
    ),
  );
  return quantity === 'area' ? storageOfAreas(levels, values) : storageOfVolumes(levels, values);
}

/** The edges in the order in which they follow each other, run after run. */
function inOrder(edges: OutlineEdge[]): OutlineEdge[] {
  const byStart = new Map(edges.map((edge) => [String(edge.from), edge]));
  const ends = new Set(edges.map(({ to }) => String(to)));
  const ordered = new Set<OutlineEdge>();
  for (const first of [...edges.filter(({ from }) => !ends.has(String(from))), ...edges]) {
    for (let edge: OutlineEdge | undefined = first; edge && !ordered.has(edge); edge = byStart.get(String(edge.to))) {
      ordered.add(edge);
    }
  }
  return [...ordered];
}

const sideOf = ({ side }: OutlineEdge): number => 4 * Math.floor(side / 3) + (side % 3);

/** Points along the stretch, with their ground. */
function profileOf(site: Site, edges: OutlineEdge[], sides: Pool['sides']): { station: number; ground: number }[] {
  return edges.flatMap((edge) => {
    const line = new StationedLine([edge.from, edge.to], sides.get(sideOf(edge)));
    return Array.from({ length: 9 }, (_, i) => line.stations[0] + (i / 8) * distance(edge.from, edge.to)).map(
      (station) => ({ station, ground: site.heightAt(line.pointAt(station), sideOf(edge) >> 2) }),
    );
  });
}

function addBreach(
  inputs: Inputs,
  key: string,
  spec: BreachSpec,
  pool: Pool,
  edges: OutlineEdge[],
  site: Site,
): BreachFacts | undefined {
  const { storage, crest, length, crestLength, sides } = pool;
  checkFloor(inputs, key, spec, crest);
  const profile = profileOf(site, edges, sides);
  const lowest = profile.reduce((least, { ground }) => Math.min(least, ground), Infinity);
  const deepest = profile.filter(({ ground }) => ground <= lowest + 1e-6);
  let { station } = deepest[deepest.length >> 1];
  if (spec.at) {
    const lines = edges.map((edge) => new StationedLine([edge.from, edge.to], sides.get(sideOf(edge))));
    const nearest = lines.reduce((a, b) => (b.distanceTo(spec.at!) < a.distanceTo(spec.at!) ? b : a));
    if (nearest.distanceTo(spec.at) > length) {
      throw inputs.error(
        `${key}.at`,
        `${formatPoint(spec.at)} is far from the pool's stretch of the outline. Put it there, or leave it out.`,
      );
    }
    station = nearest.stationOf(spec.at);
  }
  if (spec.bottom < lowest - 0.02 * (crest - spec.bottom)) {
    throw inputs.error(
      `${key}.bottom`,
      `${spec.bottom} is below the ground, which on this stretch is at least ${rounded(lowest, 6)}. Raise the floor.`,
    );
  }
  const level = levelAtFailure(spec) ?? pool.level;
  const volume = spec.volume ?? volumeAt(storage, level) - volumeAt(storage, spec.bottom);
  const facts = estimateAll(pool.name, spec, crest, { level, volume });
  pool.breach = sizeBreach(inputs, key, spec, { station, top: crest }, facts);
  const dam = Math.max(length, crestLength);
  checkWidth(
    inputs,
    key,
    { ...pool.breach, station: dam / 2 },
    dam,
    'Narrow it, or give the dam\'s length as "crestLength".',
  );
  return facts;
}

/** `outline` is the pool's stretch. */
export async function resolvePool(
  inputs: Inputs,
  name: string,
  spec: PoolSpec,
  outline: OutlineEdge[],
  site: Site,
): Promise<ResolvedPool> {
  const key = `boundaries.${name}.pool`;
  const { level, crest, coefficient } = spec;
  const edges = inOrder(outline);
  const sides = new Map<number, number>();
  let length = 0;
  for (const edge of edges) {
    sides.set(sideOf(edge), length);
    length += distance(edge.from, edge.to);
  }
  const storage = await resolveStorage(inputs, `${key}.storage`, spec.storage);
  const [bottom, top] = [storage.levels[0], storage.levels.at(-1)!];
  if (level < bottom || level > top + 1e-3 * (top - bottom)) {
    throw inputs.error(
      `${key}.level`,
      `${level} is outside the storage table, which runs from ${rounded(bottom, 7)} to ${rounded(top, 7)}. Check that both have one datum.`,
    );
  }
  const inflow =
    spec.inflow === undefined ? undefined : await resolveSeries(inputs, `${key}.inflow`, spec.inflow, 'discharge');
  const spillway =
    spec.spillway === undefined ? undefined : await resolveRating(inputs, `${key}.spillway`, spec.spillway);
  for (const [what, series] of Object.entries({ inflow, spillway })) {
    if (series?.values.some((value) => value < 0))
      throw inputs.error(`${key}.${what}`, 'a discharge here cannot be negative.');
  }
  const volume = volumeAt(storage, level);
  const pool: Pool = {
    name,
    sides,
    length,
    storage,
    level,
    volume,
    crest,
    crestLength: spec.crestLength ?? length,
    coefficient,
    inflow,
    spillway,
  };
  const facts = spec.breach && addBreach(inputs, `${key}.breach`, spec.breach, pool, edges, site);
  return { pool, line: [edges[0].from, ...edges.map(({ to }) => to)], facts };
}
