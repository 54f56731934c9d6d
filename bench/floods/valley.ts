import { max } from 'd3-array';
import { cellCentre } from '../../src/model/raster.ts';
import { gaugeNamed, peakDepths, type Pixels } from './errors.ts';
import type { Flood } from './flood.ts';

/** By this time the wave has passed every gauge, and only the pond at the valley's end still rises. */
export const WAVE_SECONDS = 14_400;
/** The highest levels until then, on which two fine runs of Freshet agree within 0.05 m. */
export const PEAK_LEVELS = { P1: 174.8, P2: 166.18, P3: 155.89, P4: 152.2, P5: 147.28, P6: 173.82, P7: 155.72 };
const POND_GAUGE = 'P5';

/** Each gauge's highest level during the wave, less the reference's. */
export function peakErrors({ gauges }: Flood): number[] {
  return Object.entries(PEAK_LEVELS).map(([name, expected]) => {
    const { times, level } = gaugeNamed(gauges, name);
    return max(level.filter((_, row) => times[row] <= WAVE_SECONDS))! - expected;
  });
}

/** The most by which a whole run's map stands above both the map of its wave and the pond. A draining valley has none. */
export function lateRise(whole: Flood, wave: Flood, pixels: Pixels): number {
  const pond = max(gaugeNamed(whole.gauges, POND_GAUGE).level)!;
  const [late, early] = [whole, wave].map(({ maps }) => peakDepths(maps, pixels));
  return late.reduce((most, depth, pixel) => {
    if (depth === 0) return most;
    return Math.max(most, depth - Math.max(early[pixel], pond - pixels.ground(...cellCentre(pixels.grid, pixel))));
  }, 0);
}
