import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Chart, drawChart } from './chart.ts';
import { drawPicture, type Picture } from './picture.ts';
import { encodePng } from './png.ts';
import { type Layout, render, type Underlay } from './render.ts';
import { heading, translated } from './svg.ts';

export type { Axis } from './axes.ts';
export type { Chart, ChartSeries } from './chart.ts';
export { type Palette, SERIES_COLOURS } from './colours.ts';
export type { Picture } from './picture.ts';

/** Charts and pictures in rows. Sizes are in layout units, each two pixels of the PNG. */
export interface Figure {
  title?: string;
  panels: (Chart | Picture)[];
  /** Default: up to three. */
  columns?: number;
  /** Default: 720 for one column, else 480. */
  panelWidth?: number;
}

const MARGIN = 8;

export function layOut({ title, panels, ...sizes }: Figure): Layout {
  const columns = sizes.columns ?? (panels.length === 4 ? 2 : Math.max(1, Math.min(3, panels.length)));
  const panelWidth = Math.round(sizes.panelWidth ?? (columns === 1 ? 720 : 480));
  const width = columns * panelWidth + 2 * MARGIN;
  const underlays: Underlay[] = [];
  let markup = title === undefined ? '' : heading(2 * MARGIN, 28, title, width - 4 * MARGIN, 16);
  let [top, bottom] = [0, title === undefined ? MARGIN : 38];
  for (const [index, panel] of panels.entries()) {
    if (index % columns === 0) top = bottom;
    const left = MARGIN + (index % columns) * panelWidth;
    const drawn: Layout = 'series' in panel ? drawChart(panel, panelWidth) : drawPicture(panel, panelWidth);
    markup += translated(left, top, drawn.markup);
    for (const layer of drawn.underlays ?? []) underlays.push({ ...layer, x: left + layer.x, y: top + layer.y });
    bottom = Math.max(bottom, Math.ceil(top + drawn.height + MARGIN));
  }
  return { markup, underlays, width, height: bottom };
}

/** Writes a PNG file, and makes its folder if need be. */
export async function writeFigure(path: string, figure: Figure): Promise<void> {
  const png = encodePng(await render(layOut(figure)));
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, png);
}
