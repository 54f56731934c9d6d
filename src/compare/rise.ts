import { bisector } from 'd3-array';
import type { Grid } from '../figures/grid.ts';
import type { Pair } from '../results/comparison.ts';
import type { Results } from '../results/index.ts';
import { frameWater } from '../results/water.ts';

/** The two entries of rising times round a time, and the later one's weight. Beyond the ends, the end holds. */
export function bracket(times: readonly number[], time: number): { before: number; after: number; weight: number } {
  const after = Math.min(times.length - 1, bisector((each: number) => each).left(times, time));
  const before = times[after] > time ? Math.max(0, after - 1) : after;
  return { before, after, weight: before === after ? 0 : (time - times[before]) / (times[after] - times[before]) };
}

/** When a value that runs straight from one moment to the next passes a threshold. */
export function crossingTime(from: number, to: number, before: number, after: number, threshold: number): number {
  return from + ((to - from) * (threshold - before)) / (after - before);
}

/** Negative on a bank above the water, so that a rising shore is followed between frames. */
async function depthsIn(results: Results, index: number, band: Grid): Promise<Float64Array> {
  const water = await frameWater(results, await results.frame(index), 0);
  return water
    .at(band)('margin')
    .map((depth) => depth || 0);
}

/** Gives a run's depths at rising times, between its frames too. It holds two frames. */
function depthsOverTime(results: Results, band: Grid): (time: number) => Promise<Float64Array> {
  const times = results.frames.map(({ time }) => time);
  const held = new Map<number, Float64Array>();
  return async (time) => {
    const { before, after, weight } = bracket(times, time);
    for (const index of held.keys()) if (index < before) held.delete(index);
    for (const index of [before, after]) if (!held.has(index)) held.set(index, await depthsIn(results, index, band));
    const [early, late] = [held.get(before)!, held.get(after)!];
    return early.map((depth, pixel) => depth + weight * (late[pixel] - depth));
  };
}

/** For each pixel: when the other run's frames first stand more than `rise` over the base's, or NaN. */
export async function riseInFrames(
  { base, other }: Pair<Results>,
  band: Grid,
  rise: number,
): Promise<{ seen: Float64Array; passed: Float64Array; baseWasDry: Uint8Array }> {
  const baseAt = depthsOverTime(base, band);
  // The time of the frame that first shows it, and the time between frames at which it happened.
  const [seen, passed] = [0, 1].map(() => new Float64Array(band.width * band.height).fill(NaN));
  // On ground that starts wet, the base's own arrival is that of a rise, and so says nothing of dry ground.
  const baseWasDry = Uint8Array.from(await baseAt(0), (depth) => Number(depth <= (base.wetDepth ?? 0)));
  let earlier: { time: number; excess: Float64Array } | undefined;
  for (const [index, { time }] of other.frames.entries()) {
    const beneath = await baseAt(time);
    const excess = (await depthsIn(other, index, band)).map((depth, pixel) => depth - Math.max(0, beneath[pixel]));
    for (let pixel = 0; pixel < excess.length; pixel++) {
      if (!(excess[pixel] > rise) || !Number.isNaN(seen[pixel])) continue;
      seen[pixel] = time;
      passed[pixel] = earlier ? crossingTime(earlier.time, time, earlier.excess[pixel], excess[pixel], rise) : time;
    }
    earlier = { time, excess };
  }
  return { seen, passed, baseWasDry };
}
