import { range } from 'd3-array';
import type { Chart } from '../../src/figures/index.ts';
import { cellGeometry, type Snapshot } from '../support/index.ts';
import type { Depth } from './exact.ts';

const LINE_POINTS = 800;

/** The band of cells to draw, for a flow that varies across its channel. */
export interface Band {
  y: number;
  halfWidth: number;
}

/** The depth of each cell against x, under the exact line. */
export function depthProfile(title: string, { frame, mesh }: Snapshot, exact: Depth, band?: Band): Chart {
  const { x, y } = cellGeometry(mesh);
  const cells = range(x.length).filter((cell) => !band || Math.abs(y[cell] - band.y) < band.halfWidth);
  cells.sort((a, b) => x[a] - x[b]);
  const [first, last] = [x[cells[0]], x[cells.at(-1)!]];
  const line = range(LINE_POINTS + 1).map((i) => first + ((last - first) * i) / LINE_POINTS);
  return {
    title: band ? `${title}, at y = ${band.y} m` : title,
    x: { label: 'x (m)' },
    y: { label: 'Depth (m)' },
    series: [
      { label: 'Freshet', x: cells.map((i) => x[i]), y: cells.map((i) => frame.depth[i]), style: 'points' },
      { label: 'exact', x: line, y: line.map((at) => exact(at, band?.y ?? 0)), style: 'dashed' },
    ],
  };
}
