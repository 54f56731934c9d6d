import { folderWith } from '../case/helpers.ts';
import { dice } from '../solver/random-case.ts';
import { box, modelOf, rectangle, simulate } from '../solver/simulate.ts';

/** An ESRI grid with its corner at the origin. `heightAt` gets a pixel's column and its row from the bottom. */
export function pixels(columns, rows, size, heightAt) {
  const line = (row) => Array.from({ length: columns }, (_, column) => heightAt(column, rows - 1 - row)).join(' ');
  const header = `ncols ${columns}\nnrows ${rows}\nxllcorner 0\nyllcorner 0\ncellsize ${size}\n`;
  return header + Array.from({ length: rows }, (_, row) => line(row)).join('\n');
}

/** Runs a case whose bed is `z.asc`. */
export function onRaster(grid, source, options = {}) {
  return simulate({ bed: { raster: 'z.asc' }, ...source }, { data: folderWith({ 'z.asc': grid }), ...options });
}

/** A section's discharges over the last fifth of a run. */
export function lateDischarges({ samples }) {
  return samples.sections.slice(Math.floor(0.8 * samples.sections.length));
}

/** Hills, noise from pixel to pixel, pits and a wall, on a square of 100 m; sometimes in whole metres, and high up. */
export function roughCase(seed, end, more) {
  const random = dice(seed);
  const { between, whole, pick, chance } = random;
  const [size, noise, datum, wall] = [pick(12, 25, 40), pick(0.05, 0.5, 2), pick(0, 0, 1200), whole(0, 40)];
  const rounded = chance(0.3) ? Math.round : (height) => height;
  const [a, b] = [between(2, 9) / size, between(2, 9) / size];
  const heightAt = (column, row) =>
    datum + rounded(3 * Math.sin(a * column) * Math.cos(b * row) + between(0, noise) + (column === wall ? 4 : 0));
  const levels = whole(1, 2);
  const regions = Array.from({ length: 4 }, (_, i) => {
    const [x, y] = [between(0, 70), between(0, 70)];
    return {
      polygon: box(x, y, x + 40, y + 40),
      min: whole(1, levels),
      from: (i * end) / 6,
      until: ((i + 1) * end) / 6,
    };
  });
  const source = {
    mesh: rectangle(100, 100, whole(2, 6), whole(2, 6), { jitter: pick(0, 0.2), seed }),
    bed: { raster: 'z.asc' },
    adapt: { levels, regions },
    time: { end },
    ...more(random, datum),
  };
  return modelOf(source, { data: folderWith({ 'z.asc': pixels(size, size, 100 / size, heightAt) }) });
}
