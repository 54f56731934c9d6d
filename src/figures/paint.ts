// Fields as pixels. The report's script uses this file too, so it needs nothing from Node.
import type { Grid } from './grid.ts';
import type { Triangles } from './triangles.ts';
import { tickLabels } from './numbers.ts';

export interface ColourScale {
  /** Rising values, which lie evenly along the colour bar. */
  stops: number[];
  /** `#rrggbb`: one for each stop if there are classes, else evenly from the first stop to the last. */
  colours: string[];
  hasClasses: boolean;
  /** One for each stop, in place of its number. */
  labels?: string[];
}

/** Of a field that lies over shaded terrain. */
export const FIELD_OPACITY = 0.88;

function colourIndex({ stops, colours }: ColourScale, value: number): number {
  if (value <= stops[0] || stops.length === 1) return 0;
  let upper = 1;
  while (upper < stops.length - 1 && value > stops[upper]) upper++;
  const within = Math.min(1, (value - stops[upper - 1]) / (stops[upper] - stops[upper - 1]));
  return Math.round(((upper - 1 + within) / (stops.length - 1)) * (colours.length - 1));
}

/** The labels of a colour bar, at shares of its length. */
export function barLabels({
  stops,
  hasClasses,
  labels = tickLabels(stops),
}: ColourScale): { share: number; label: string }[] {
  const stride = Math.ceil(stops.length / 12);
  return labels
    .map((label, i) => ({ label, share: hasClasses ? (i + 0.5) / stops.length : i / (stops.length - 1) }))
    .filter((_, i) => i % stride === 0);
}

/** RGBA for pixels that show the given cells, or each their own value. NaN and cell -1 stay transparent. */
export function paintCells(
  cells: Int32Array | undefined,
  values: ArrayLike<number>,
  scale: ColourScale,
): Uint8ClampedArray<ArrayBuffer> {
  const channels = scale.colours.flatMap((hex) =>
    [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).concat(255),
  );
  const colours = new Int32Array(Uint8Array.from(channels).buffer);
  const pixels = new Int32Array((cells ?? values).length);
  for (let i = 0, cell = -1, colour = 0; i < pixels.length; i++) {
    if (!cells || cells[i] !== cell) {
      cell = cells ? cells[i] : i;
      colour = cell < 0 || Number.isNaN(values[cell]) ? 0 : colours[colourIndex(scale, values[cell])];
    }
    pixels[i] = colour;
  }
  return new Uint8ClampedArray(pixels.buffer);
}

/** Spreads a line's length over the pixels that it passes. Pixel centres are at whole numbers. */
function addLine(ink: Float32Array, { width, height }: Grid, x: number, y: number, dx: number, dy: number): void {
  // The shares of the line at which it meets the grid's four sides. A line parallel to a side meets it at infinity.
  const left = (-1 - x) / dx;
  const right = (width - x) / dx;
  const top = (-1 - y) / dy;
  const bottom = (height - y) / dy;
  const from = Math.max(0, Math.min(left, right), Math.min(top, bottom));
  const to = Math.min(1, Math.max(left, right), Math.max(top, bottom));
  if (!(from < to)) return;
  const length = (to - from) * Math.sqrt(dx * dx + dy * dy);
  const steps = Math.ceil(length);
  for (let step = 0; step < steps; step++) {
    const along = from + ((to - from) * (step + 0.5)) / steps;
    const column = Math.floor(x + along * dx);
    const row = Math.floor(y + along * dy);
    const toRight = x + along * dx - column;
    const below = ((y + along * dy - row) * length) / steps;
    const above = length / steps - below;
    const pixel = row * width + column;
    if (column >= 0 && row >= 0) ink[pixel] += above * (1 - toRight);
    if (column < width - 1 && row >= 0) ink[pixel + 1] += above * toRight;
    if (column >= 0 && row < height - 1) ink[pixel + width] += below * (1 - toRight);
    if (column < width - 1 && row < height - 1) ink[pixel + width + 1] += below * toRight;
  }
}

/** How much the cells' sides darken each pixel, from 0 to 1. A mesh finer than the pixels shows as a tone. */
export function edgeCover({ points, triangles }: Triangles, grid: Grid, lineWidth: number): Float32Array {
  const ink = new Float32Array(grid.width * grid.height);
  for (let corner = 0; corner < triangles.length; corner++) {
    const from = 2 * triangles[corner];
    const to = 2 * triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    const x = (points[from] - grid.left) / grid.dx - 0.5;
    const y = (grid.top - points[from + 1]) / grid.dy - 0.5;
    addLine(ink, grid, x, y, (points[to] - points[from]) / grid.dx, (points[from + 1] - points[to + 1]) / grid.dy);
  }
  let [total, inked] = [0, 0];
  for (let i = 0; i < ink.length; i++) {
    total += ink[i];
    if (ink[i] > 0) inked++;
  }
  // Lines thin out as the mesh gets dense, so that it never turns black and its finer parts stay darker.
  const weight = Math.min(lineWidth, inked / total || 1);
  for (let i = 0; i < ink.length; i++) ink[i] = (ink[i] * weight) / (2 + ink[i] * weight);
  return ink;
}

export function paintEdges(cover: ArrayLike<number>): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint8ClampedArray(4 * cover.length);
  for (let i = 0; i < cover.length; i++) pixels[4 * i + 3] = 255 * cover[i];
  return pixels;
}
