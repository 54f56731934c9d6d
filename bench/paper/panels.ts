import type { Picture } from '../../src/figures/index.ts';
import type { Snapshot } from '../support/index.ts';

/** How a case's water is coloured. One range for all its pictures makes them comparable. */
export interface Colouring {
  quantity: 'rise' | 'depth';
  range: [number, number];
}

/** Of every case but the dam break, m. */
export const LAKE_LEVEL = 1;
/** Thinner water is drawn as dry, m. */
const FILM = 1e-4;
/** The sides of more cells than this merge into grey, so their levels are coloured instead. */
const MOST_OUTLINED = 20_000;

export function waterPanel({ frame, mesh }: Snapshot, { quantity, range }: Colouring, title: string): Picture {
  const isRise = quantity === 'rise';
  const values = Float64Array.from(frame.depth, (depth, cell) => {
    if (depth < FILM) return NaN;
    return isRise ? 1000 * (frame.level[cell] - LAKE_LEVEL) : depth;
  });
  const [label, palette] = isRise ? (['w - 1 (mm)', 'diverging'] as const) : (['Depth (m)', 'water'] as const);
  return { title, mesh, values, range, label, palette, terrain: { bed: frame.bed } };
}

export function meshPanel({ frame, mesh }: Snapshot, title: string): Picture {
  const cells = frame.depth.length;
  const levels = { values: frame.refinement, label: 'Level of refinement', palette: 'heat' } as const;
  return { title: `${title}: ${cells.toLocaleString('en-US')} cells`, mesh, ...(cells > MOST_OUTLINED && levels) };
}
