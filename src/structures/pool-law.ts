// What passes a level pool's dam: through the breach, over the crest and down the spillway.
import { overBroadCrest, overThinCrest } from '../kernel/weir-law.ts';
import type { Pool } from '../model/structures.ts';
import { valueAt } from '../solver/series.ts';
import type { Opening } from './breach.ts';

function headsOverCrest({ crest }: Pool, level: number): number {
  return level > crest ? (level - crest) ** 1.5 : 0;
}

/** Into no tail water. Above the crest, the breach's sides are upright. */
export function freeBreachFlow(pool: Pool, opening: Opening, level: number): number {
  if (!pool.breach || opening.floor === Infinity) return 0;
  const heads = opening.headsBetween(opening.floor, Math.min(opening.roof, pool.crest), level);
  const above = opening.roof === Infinity ? opening.widthAt(pool.crest) * headsOverCrest(pool, level) : 0;
  return pool.breach.coefficient * (heads + above);
}

export function freeCrestFlow(pool: Pool, opening: Opening, level: number): number {
  const gap = opening.roof === Infinity ? opening.widthAt(pool.crest) : 0;
  return pool.coefficient * Math.max(0, pool.crestLength - gap) * headsOverCrest(pool, level);
}

export function freeSpillwayFlow({ spillway }: Pool, level: number): number {
  return spillway && level >= spillway.times[0] ? valueAt(spillway, level) : 0;
}

/** Negative when the tail water is the higher. Nothing comes back up the spillway. */
export function poolOutflow(pool: Pool, opening: Opening, level: number, tail: number): number {
  const [high, low] = [Math.max(level, tail), Math.min(level, tail)];
  const drown = opening.roof === Infinity ? overBroadCrest : overThinCrest;
  const flow =
    drown(freeBreachFlow(pool, opening, high), freeBreachFlow(pool, opening, low)) +
    overThinCrest(freeCrestFlow(pool, opening, high), freeCrestFlow(pool, opening, low));
  if (tail > level) return -flow;
  const spilt = freeSpillwayFlow(pool, level);
  if (spilt === 0) return flow;
  // A rating says nothing of drowning, so it is taken to drown as a weir whose crest is its last level without flow.
  const { times, values } = pool.spillway!;
  const sill =
    times[
      Math.max(
        0,
        values.findLastIndex((value) => value <= 0),
      )
    ];
  return flow + (tail > sill ? spilt * overThinCrest(1, ((tail - sill) / (level - sill)) ** 1.5) : spilt);
}
