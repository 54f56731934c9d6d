import type { Grid } from './grid.ts';
import { finiteRange } from './numbers.ts';

/** Gives RGBA of the ground in pale tones, lit from the north-west, and transparent where there is none. */
export type Shading = (grid: Grid) => Uint8ClampedArray;

const LOW_GROUND = [216, 215, 205];
const HIGH_GROUND = [238, 233, 222];

/** Heights are exaggerated until typical slopes show, so that a flood plain and a gorge both read well. */
export function exaggeration(meanSquareSlope: number): number {
  return Math.min(30, Math.max(1, 0.4 / Math.sqrt(meanSquareSlope))) || 1;
}

/** `rise` is the height as a share of the range of heights. */
export function tint(pixels: Uint8ClampedArray, pixel: number, slopeX: number, slopeY: number, rise: number): void {
  // The cosine between the normal and a light 45 degrees up, relative to level ground.
  const light = (1 + Math.SQRT1_2 * (slopeX - slopeY)) / Math.sqrt(1 + slopeX ** 2 + slopeY ** 2);
  const brightness = light > 1 ? 0.75 + 0.25 * light : 0.6 + 0.4 * Math.max(light, 0);
  for (let channel = 0; channel < 3; channel++) {
    pixels[4 * pixel + channel] =
      brightness * (LOW_GROUND[channel] + rise * (HIGH_GROUND[channel] - LOW_GROUND[channel]));
  }
  pixels[4 * pixel + 3] = 255;
}

/** From the heights a step to each side, or to one side at the ground's edge. */
function slopeOf(before: number, here: number, after: number, step: number): number {
  if (!Number.isNaN(after - before)) return (after - before) / (2 * step);
  return (after - here || here - before || 0) / step;
}

/** Shades heights at a grid's pixels. Slopes span the `spacing` of their source, whose own pixels then do not show. */
export function shadeHeights(heights: Float64Array, { width, height, dx, dy }: Grid, spacing = 0): Uint8ClampedArray {
  const [across, down] = [dx, dy].map((size) => Math.max(1, Math.round(spacing / 2 / size)));
  const slopes = new Float32Array(2 * heights.length);
  let [squares, count] = [0, 0];
  for (let row = 0, pixel = 0; row < height; row++) {
    for (let column = 0; column < width; column++, pixel++) {
      if (Number.isNaN(heights[pixel])) continue;
      const west = column >= across ? heights[pixel - across] : NaN;
      const east = column + across < width ? heights[pixel + across] : NaN;
      const north = row >= down ? heights[pixel - down * width] : NaN;
      const south = row + down < height ? heights[pixel + down * width] : NaN;
      slopes[2 * pixel] = slopeOf(west, heights[pixel], east, across * dx);
      slopes[2 * pixel + 1] = slopeOf(south, heights[pixel], north, down * dy);
      squares += slopes[2 * pixel] ** 2 + slopes[2 * pixel + 1] ** 2;
      count++;
    }
  }
  const steepening = exaggeration(squares / count);
  const [lowest, highest] = finiteRange([heights]) ?? [0, 0];
  const pixels = new Uint8ClampedArray(4 * heights.length);
  for (let pixel = 0; pixel < heights.length; pixel++) {
    if (Number.isNaN(heights[pixel])) continue;
    const rise = highest > lowest ? (heights[pixel] - lowest) / (highest - lowest) : 0.5;
    tint(pixels, pixel, steepening * slopes[2 * pixel], steepening * slopes[2 * pixel + 1], rise);
  }
  return pixels;
}
