import { createLocator } from '../mesh/locate.ts';
import { distance, pointAt } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import { compileField } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { type Reservoir, isInReservoir } from '../model/reservoir.ts';
import type { Wall } from '../model/structures.ts';
import { StationedLine } from '../structures/line.ts';
import { Site } from '../structures/site.ts';
import { InputError } from '../support/errors.ts';
import { FineGround } from '../terrain/fine-ground.ts';
import { type BreachFacts, type Impounded, estimateAll, levelAtFailure } from './breach.ts';
import { fillReservoir } from './fill-reservoir.ts';
import { type BreachSpec, breach } from './schema/breach.ts';
import type { CompleteCase } from './schema/case.ts';
import { layersOf } from './schema/field.ts';

/** The volume between a floor and a level, from the middles of small triangles. */
export function volumeAbove(site: Site, reservoir: Reservoir, floor: number, level: number): number {
  let volume = 0;
  reservoir.states.forEach((state, root) => {
    if (state === 0) return;
    const [a, b, c] = site.cornersOf(root);
    const n = 2 ** Math.min(4, Math.max(2, site.ground.depthOf(root)));
    const area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / (2 * n * n);
    for (let i = 0; i < n; i++) {
      for (let half = 0; half < 2 * (n - i) - 1; half++) {
        const [s, t] = [i, half >> 1].map((step) => (step + (half & 1 ? 2 : 1) / 3) / n);
        const [x, y] = [0, 1].map((axis) => a[axis] + s * (b[axis] - a[axis]) + t * (c[axis] - a[axis]));
        if (!isInReservoir(reservoir, x, y, root)) continue;
        volume += area * Math.max(0, level - Math.max(floor, site.heightAt([x, y], root)));
      }
    }
  });
  return volume;
}

/** The level of the starting water at a place, or NaN. */
async function startingLevels(site: Site, { kind, water, earlier }: Model['initial']): Promise<(at: Point) => number> {
  const sample = await compileField(water);
  const locateEarlier = earlier && createLocator({ ...earlier, origin: [0, 0] }, 100);
  return (at) => {
    const ground = site.heightAt(at);
    if (Number.isNaN(ground)) return NaN;
    const given = sample(...at, ground, site.locate(...at)) + (kind === 'depth' ? ground : 0);
    const cell = locateEarlier?.(...at) ?? -1;
    const level = given > ground || cell < 0 || earlier!.depth[cell] === 0 ? given : earlier!.level[cell];
    return level > ground ? level : NaN;
  };
}

/** The water behind a wall's breach when it fails; absent if there is none, or no closed reservoir. */
export async function findImpounded(
  site: Site,
  initial: Model['initial'],
  walls: Wall[],
  wall: Wall,
  spec: BreachSpec,
  { station, top }: { station: number; top: number },
): Promise<Impounded | undefined> {
  const line = new StationedLine(wall.line);
  const [centre, normal] = [line.pointAt(station), line.normalAt(station)];
  const levelAt = await startingLevels(site, initial);
  const size = site.longestSide(site.locate(...centre));
  const step = Math.max(size, top - spec.bottom) / 4;
  const [shore] = [1, -1]
    .flatMap((way) => {
      const along = (i: number): Point => [
        centre[0] + way * i * step * normal[0],
        centre[1] + way * i * step * normal[1],
      ];
      const wet = Array.from({ length: 40 }, (_, i) => along(i + 1)).filter((at) => levelAt(at) > spec.bottom);
      const at = wet.find((each) => distance(each, centre) >= size) ?? wet.at(-1);
      return at ? [{ at, level: levelAt(at) }] : [];
    })
    .sort((a, b) => b.level - a.level);
  const level = levelAtFailure(spec) ?? shore?.level;
  if (spec.volume !== undefined) return level === undefined ? undefined : { level, volume: spec.volume };
  if (!shore) return undefined;
  try {
    const reservoir = fillReservoir(site.ground, shore.at, level, wall.line, walls);
    return { level, volume: volumeAbove(site, reservoir, spec.bottom, level) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** For each reservoir that has a dam but no breach: what the methods give if it overtops, and fails down to its bed. */
export async function estimateReservoirs(
  { initial, structures, ...ground }: Model,
  spec: CompleteCase,
): Promise<BreachFacts[]> {
  const { water } = initial;
  if (water.kind !== 'layers' || structures?.walls.some((wall) => wall.breach)) return [];
  const filled = water.layers.flatMap(({ cover }) => (cover?.kind === 'reservoir' ? cover.reservoir : []));
  if (filled.length === 0) return [];
  const given = layersOf(spec.initial.level!, '')
    .flatMap(({ layer }) => layer.reservoir ?? [])
    .slice(-filled.length);
  const site = new Site(await FineGround.create(ground));
  return filled.flatMap((reservoir, i) => {
    const { level } = given[i];
    const dam = Array.from({ length: reservoir.dam.length / 2 }, (_, point) => pointAt(reservoir.dam, point));
    const points =
      dam.length > 0
        ? dam
        : structures?.walls.find(({ edges }) =>
            edges.some(({ left, right }) => reservoir.states[left >> 2] + reservoir.states[right >> 2] > 0),
          )?.line;
    if (!points) return [];
    const line = new StationedLine(points);
    const heights = Array.from({ length: 1001 }, (_, step) => site.heightAt(line.pointAt((step / 1000) * line.end)));
    const bottom = Math.min(...heights.filter((height) => !Number.isNaN(height)));
    if (!(bottom < level)) return [];
    const name = filled.length > 1 ? `reservoir ${i + 1}` : 'reservoir';
    const usual = breach.parse({ bottom, width: 0, duration: 0 });
    return estimateAll(name, usual, level, { level, volume: volumeAbove(site, reservoir, bottom, level) }) ?? [];
  });
}
