import { cellsOnGrid, type Grid, gridOver } from './grid.ts';
import { type Bounds, boundsOf, type Triangles } from './triangles.ts';
import type { Point } from '../mesh/mesh.ts';
import { BOTTOM_MARGIN, drawAxes, leftMargin, scaleOf } from './axes.ts';
import { cellShading } from './cell-relief.ts';
import { type Palette, scaleForValues } from './colours.ts';
import { type Line, LINE_LOOKS, type Marker, MARKER_LOOKS, markerScale, namedSpots, placeLabels } from './labels.ts';
import { barLabels, type ColourScale, edgeCover, FIELD_OPACITY, paintCells, paintEdges } from './paint.ts';
import { type Layout, PIXEL_RATIO, type Underlay } from './render.ts';
import * as svg from './svg.ts';
import type { Shading } from './relief.ts';
import { drawnAspect, NORTH_ARROW, scaleBar, type Stretch, stretchFor } from './view.ts';

/** A plan view of a triangle mesh. A long, thin one is stretched across, and its scale bar says so. */
export interface Picture {
  title?: string;
  mesh: Triangles;
  /** One for each triangle; NaN is left blank. A Uint8Array or Uint16Array gets one colour for each number. */
  values?: ArrayLike<number>;
  /** In place of `values`: those at a grid's pixels. It needs a `scale`. */
  read?: (grid: Grid) => Float64Array;
  /** For the colour bar, with its unit. */
  label?: string;
  /** Default `viridis`. */
  palette?: Palette;
  /** Widened to round numbers. Default: that of the values. */
  range?: [number, number];
  /** In place of `palette` and `range`. */
  scale?: ColourScale;
  /** Draws the cells' sides. Default: only when there are no values. */
  edges?: boolean;
  /** Terrain to draw underneath, with a north arrow; or each triangle's bed, for terrain alone. */
  terrain?: Shading | { bed: ArrayLike<number>; mesh?: Triangles };
  /** The part to show. Default: all. */
  window?: Bounds;
  markers?: Marker[];
  lines?: Line[];
  contours?: Line[];
}

const RIGHT_MARGIN = 26;
const BAR_HEIGHT = 50;

function paintLayers(picture: Picture, scale: ColourScale | undefined, grid: Grid, [x, y]: Point): Underlay[] {
  const { mesh, values, read, terrain, edges = !values && !read } = picture;
  const layers: Underlay[] = [];
  const add = (pixels: Uint8ClampedArray, opacity: number): number =>
    layers.push({ pixels, opacity, x, y, width: grid.width, height: grid.height });
  if (typeof terrain === 'function') add(terrain(grid), 1);
  else if (terrain) add(cellShading(terrain.mesh ?? mesh, terrain.bed)(grid), 1);
  const opacity = terrain ? FIELD_OPACITY : 1;
  if (values && scale) add(paintCells(cellsOnGrid(mesh, grid), values, scale), opacity);
  if (read && scale) add(paintCells(undefined, read(grid), scale), opacity);
  if (edges) add(paintEdges(edgeCover(mesh, grid, 1)), 1);
  return layers;
}

function drawPlaces({ markers = [], lines = [], contours = [] }: Picture, grid: Grid): string {
  const project = ([x, y]: Point): Point => [
    (x - grid.left) / grid.dx / PIXEL_RATIO,
    (grid.top - y) / grid.dy / PIXEL_RATIO,
  ];
  const places = namedSpots(markers, lines, contours).map((place) => {
    const [x, y] = project(place.position);
    const label = svg.shortened(place.name, 150, 11);
    return { x, y, label, labelWidth: svg.textWidth(label, 11) };
  });
  const strokes = [...contours, ...lines].flatMap(({ line, kind = 'section' }, i) => {
    const path = { points: line.map(project).join(' '), fill: 'none', 'stroke-linejoin': 'round' };
    const { rim, width, colour, dashes } = LINE_LOOKS[i < contours.length ? 'contour' : kind];
    return [
      svg.element('polyline', { ...path, stroke: '#fff', 'stroke-width': rim }),
      svg.element('polyline', {
        ...path,
        stroke: colour,
        'stroke-width': width,
        'stroke-dasharray': dashes.join(' ') || undefined,
      }),
    ];
  });
  const dots = markers.map((marker) => {
    const { path, fill } = MARKER_LOOKS[marker.kind ?? 'gauge'];
    const transform = `translate(${project(marker.position).join(' ')}) scale(${markerScale(marker, markers.length)})`;
    return svg.element('path', { d: path, transform, fill, stroke: svg.INK });
  });
  const labels = placeLabels(places, grid.width / PIXEL_RATIO, grid.height / PIXEL_RATIO).map(
    (start, i) => start && svg.outlinedText(...start, places[i].label, { 'font-size': 11 }),
  );
  return [...strokes, ...dots, ...labels].join('');
}

function drawScaleBar(grid: Grid, stretch: Stretch): string {
  const { pixels, label } = scaleBar(grid.dx * PIXEL_RATIO, Math.min(140, grid.width / PIXEL_RATIO / 3), stretch);
  const plate = { x: -6, y: -12, width: pixels + svg.textWidth(label, 11) + 19, height: 18 };
  const bar = { d: `M0 -5V0H${pixels.toFixed(1)}V-5`, fill: 'none', 'stroke-linecap': 'square' };
  return [
    svg.element('rect', { ...plate, fill: '#fff', opacity: 0.87 }),
    svg.element('path', { ...bar, stroke: svg.INK, 'stroke-width': 1.5 }),
    svg.text(pixels + 7, 1, label, { 'font-size': 11 }),
  ].join('');
}

function drawNorthArrow(): string {
  const { outline, shaded, letter } = NORTH_ARROW;
  const pen = { 'stroke-linejoin': 'round', 'stroke-linecap': 'round' };
  return [
    svg.element('path', { d: outline + letter, ...pen, fill: 'none', stroke: '#fff', 'stroke-width': 3.5 }),
    svg.element('path', { d: outline, fill: '#fff' }),
    svg.element('path', { d: shaded, fill: svg.INK }),
    svg.element('path', { d: outline + letter, ...pen, fill: 'none', stroke: svg.INK, 'stroke-width': 1.5 }),
  ].join('');
}

function drawColourBar(scale: ColourScale, label: string, width: number): string {
  const step = width / scale.colours.length;
  const small = { 'font-size': 11, fill: svg.MUTED_INK, 'text-anchor': 'middle' };
  return [
    // Each patch runs to the bar's end under the next, which leaves no seams.
    ...scale.colours.map((fill, i) => svg.element('rect', { x: i * step, width: width - i * step, height: 11, fill })),
    ...barLabels(scale).map(({ share, label: tick }) => svg.text(share * width, 25, tick, small)),
    svg.text(width / 2, 42, label, { 'text-anchor': 'middle' }),
  ].join('');
}

export function drawPicture(picture: Picture, width: number): Layout {
  const bounds = picture.window ?? boundsOf(picture.mesh.points);
  const aspect = drawnAspect(bounds);
  const yAxis = { label: 'y (m)', min: bounds.bottom, max: bounds.top };
  const y = scaleOf(yAxis, undefined, Math.max(2, Math.min(width / aspect, width) / 90));
  const room = Math.floor(width) - leftMargin(y) - RIGHT_MARGIN;
  const height = Math.round(Math.min(room / aspect, room));
  const plotWidth = Math.min(room, Math.round(height * aspect));
  const x = scaleOf({ label: 'x (m)', min: bounds.left, max: bounds.right }, undefined, Math.max(2, plotWidth / 100));
  const grid = gridOver(bounds, PIXEL_RATIO * plotWidth, PIXEL_RATIO * height);
  const { values, palette = 'viridis' } = picture;
  const scale = picture.scale ?? (values && scaleForValues(values, palette, picture.range));

  const left = leftMargin(y) + Math.round((room - plotWidth) / 2);
  const top = picture.title === undefined ? 12 : 32;
  const barWidth = Math.min(room, scale?.hasClasses ? 50 * scale.stops.length : 420, 420);
  const plot = [
    svg.clipped(plotWidth, height, drawPlaces(picture, grid)),
    drawAxes(x, y, plotWidth, height, false),
    svg.translated(10, height - 10, drawScaleBar(grid, stretchFor(bounds))),
    typeof picture.terrain !== 'function' ? '' : svg.translated(20, 22, drawNorthArrow()),
    scale &&
      svg.translated(
        (plotWidth - barWidth) / 2,
        height + BOTTOM_MARGIN + 4,
        drawColourBar(scale, picture.label ?? '', barWidth),
      ),
  ];
  const title = picture.title === undefined ? '' : svg.heading(leftMargin(y), 20, picture.title, room, 13);
  return {
    markup: title + svg.translated(left, top, plot.join('')),
    underlays: paintLayers(picture, scale, grid, [left, top]),
    width,
    height: top + height + BOTTOM_MARGIN + (scale ? BAR_HEIGHT + 4 : 0),
  };
}
