import { type Box, boxOf } from '../mesh/geometry.ts';
import { sharedArray } from '../support/shared.ts';
import type { Polygon } from '../mesh/mesh.ts';

/** Lists of numbers, packed: list i is `items[starts[i]]` up to `items[starts[i + 1]]`. */
interface Buckets {
  starts: Int32Array;
  items: Int32Array;
}

/** A square grid finds the polygons near a point, and each polygon's horizontal strips the edges level with it. */
export interface PolygonIndex {
  /** minX, minY, maxX, maxY of each polygon, and last of all of them together. */
  boxes: Float64Array;
  /** x, y of both ends of each edge. */
  edges: Float64Array;
  /** Twice each polygon's area over its perimeter: the width of a strip. */
  widths: Float64Array;
  gridSide: number;
  polygonsByCell: Buckets;
  firstStrips: Int32Array;
  edgesByStrip: Buckets;
}

/** Metres within which a point counts as on an edge, and so inside: mesh points often lie on a polygon's outline. */
const ON_EDGE = 1e-8;

export function indexPolygons(polygons: readonly Polygon[]): PolygonIndex {
  const count = polygons.length;
  const firstEdges = [0];
  for (const { rings } of polygons) {
    firstEdges.push(rings.reduce((sum, ring) => sum + ring.length / 2, firstEdges.at(-1)!));
  }
  const edges = sharedArray(Float64Array, 4 * firstEdges[count]);
  let end = 0;
  for (const ring of polygons.flatMap(({ rings }) => rings)) {
    for (let i = 0; i < ring.length; i += 2) {
      for (let k = 0; k < 4; k++) edges[end++] = ring[(i + k) % ring.length];
    }
  }

  const boxes = sharedArray(Float64Array, 4 * count + 4);
  for (let polygon = 0; polygon <= count; polygon++) {
    const box = boxOf(polygon < count ? edges.subarray(4 * firstEdges[polygon], 4 * firstEdges[polygon + 1]) : edges);
    boxes.set([box.minX - ON_EDGE, box.minY - ON_EDGE, box.maxX + ON_EDGE, box.maxY + ON_EDGE], 4 * polygon);
  }
  const widths = sharedArray(Float64Array, count);
  for (let polygon = 0; polygon < count; polygon++) {
    widths[polygon] = widthOf(edges.subarray(4 * firstEdges[polygon], 4 * firstEdges[polygon + 1]));
  }
  return { boxes, edges, widths, ...indexBoxes(boxes), ...indexEdges(boxes, edges, firstEdges) };
}

function widthOf(edges: Float64Array): number {
  let doubleArea = 0;
  let perimeter = 0;
  for (let at = 0; at < edges.length; at += 4) {
    doubleArea += (edges[at] - edges[at + 2]) * (edges[at + 1] + edges[at + 3] - 2 * edges[1]);
    perimeter += Math.hypot(edges[at + 2] - edges[at], edges[at + 3] - edges[at + 1]);
  }
  return Math.abs(doubleArea) / perimeter;
}

function indexBoxes(boxes: Float64Array): Pick<PolygonIndex, 'gridSide' | 'polygonsByCell'> {
  const all = boxes.length - 4;
  const area = (at: number): number => (boxes[at + 2] - boxes[at]) * (boxes[at + 3] - boxes[at + 1]);
  let overlap = 0;
  for (let at = 0; at < all; at += 4) overlap += area(at) / area(all);
  const gridSide = Math.ceil(Math.sqrt(all / Math.max(1, overlap))) || 1;
  const step = (at: number): number => stepOf(boxes[at], boxes[all + (at % 2)], boxes[all + 2 + (at % 2)], gridSide);
  const polygonsByCell = fillBuckets(gridSide * gridSide, (add) => {
    for (let at = 0; at < all; at += 4) {
      for (let row = step(at + 1); row <= step(at + 3); row++) {
        for (let column = step(at); column <= step(at + 2); column++) add(row * gridSide + column, at / 4);
      }
    }
  });
  return { gridSide, polygonsByCell };
}

function indexEdges(
  boxes: Float64Array,
  edges: Float64Array,
  firstEdges: number[],
): Pick<PolygonIndex, 'firstStrips' | 'edgesByStrip'> {
  const count = firstEdges.length - 1;
  const firstStrips = sharedArray(Int32Array, count + 1);
  for (let polygon = 0; polygon < count; polygon++) {
    let rise = 0;
    for (let at = 4 * firstEdges[polygon]; at < 4 * firstEdges[polygon + 1]; at += 4) {
      rise += Math.abs(edges[at + 3] - edges[at + 1]);
    }
    // Fewer strips for a polygon that a level line cuts often keep the index linear in size.
    const crossings = Math.max(2, rise / (boxes[4 * polygon + 3] - boxes[4 * polygon + 1]) || 0);
    const strips = Math.ceil((firstEdges[polygon + 1] - firstEdges[polygon]) / crossings);
    firstStrips[polygon + 1] = firstStrips[polygon] + Math.max(1, strips);
  }
  const edgesByStrip = fillBuckets(firstStrips[count], (add) => {
    for (let polygon = 0; polygon < count; polygon++) {
      for (let edge = firstEdges[polygon]; edge < firstEdges[polygon + 1]; edge++) {
        const [from, to] = [edges[4 * edge + 1], edges[4 * edge + 3]];
        const lowest = stripAt(boxes, firstStrips, polygon, Math.min(from, to) - ON_EDGE);
        const highest = stripAt(boxes, firstStrips, polygon, Math.max(from, to) + ON_EDGE);
        for (let strip = lowest; strip <= highest; strip++) add(strip, edge);
      }
    }
  });
  return { firstStrips, edgesByStrip };
}

/** The last polygon that holds the point, or -1. */
export function polygonAt(index: PolygonIndex, x: number, y: number): number {
  const { boxes, gridSide, polygonsByCell } = index;
  const all = boxes.length - 4;
  if (!isInBox(boxes, all, x, y)) return -1;
  const row = stepOf(y, boxes[all + 1], boxes[all + 3], gridSide);
  const cell = row * gridSide + stepOf(x, boxes[all], boxes[all + 2], gridSide);
  for (let i = polygonsByCell.starts[cell + 1] - 1; i >= polygonsByCell.starts[cell]; i--) {
    const polygon = polygonsByCell.items[i];
    if (isInBox(boxes, 4 * polygon, x, y) && holds(index, polygon, x, y)) return polygon;
  }
  return -1;
}

/** Visits each edge that meets a box, perhaps more than once, by its place in `edges`. */
export function forEachEdgeIn(index: PolygonIndex, box: Box, visit: (at: number, polygon: number) => void): void {
  const { boxes, gridSide, polygonsByCell } = index;
  const all = boxes.length - 4;
  if (!meetsBox(boxes, all, box)) return;
  const step = (value: number, axis: number): number =>
    stepOf(value, boxes[all + axis], boxes[all + 2 + axis], gridSide);
  for (let row = step(box.minY, 1); row <= step(box.maxY, 1); row++) {
    const end = polygonsByCell.starts[row * gridSide + step(box.maxX, 0) + 1];
    for (let i = polygonsByCell.starts[row * gridSide + step(box.minX, 0)]; i < end; i++) {
      if (meetsBox(boxes, 4 * polygonsByCell.items[i], box)) visitEdges(index, polygonsByCell.items[i], box, visit);
    }
  }
}

function visitEdges(
  index: PolygonIndex,
  polygon: number,
  box: Box,
  visit: (at: number, polygon: number) => void,
): void {
  const { boxes, edges, firstStrips, edgesByStrip } = index;
  const lowest = stripAt(boxes, firstStrips, polygon, box.minY);
  const highest = stripAt(boxes, firstStrips, polygon, box.maxY);
  const [width, height] = [box.maxX - box.minX, box.maxY - box.minY];
  for (let i = edgesByStrip.starts[lowest]; i < edgesByStrip.starts[highest + 1]; i++) {
    const at = 4 * edgesByStrip.items[i];
    // Twice the offset between the two centres, which no axis of the box or of the edge may show as a gap.
    const x = edges[at] + edges[at + 2] - box.minX - box.maxX;
    const y = edges[at + 1] + edges[at + 3] - box.minY - box.maxY;
    const dx = edges[at + 2] - edges[at];
    const dy = edges[at + 3] - edges[at + 1];
    if (Math.abs(x) > width + Math.abs(dx) || Math.abs(y) > height + Math.abs(dy)) continue;
    if (Math.abs(x * dy - y * dx) <= width * Math.abs(dy) + height * Math.abs(dx)) visit(at, polygon);
  }
}

function meetsBox(boxes: Float64Array, at: number, { minX, minY, maxX, maxY }: Box): boolean {
  return maxX >= boxes[at] && maxY >= boxes[at + 1] && minX <= boxes[at + 2] && minY <= boxes[at + 3];
}

function holds(index: PolygonIndex, polygon: number, x: number, y: number): boolean {
  const { edges, edgesByStrip } = index;
  const strip = stripAt(index.boxes, index.firstStrips, polygon, y);
  let isInside = false;
  for (let i = edgesByStrip.starts[strip]; i < edgesByStrip.starts[strip + 1]; i++) {
    const at = 4 * edgesByStrip.items[i];
    const fromX = edges[at] - x;
    const fromY = edges[at + 1] - y;
    const toX = edges[at + 2] - x;
    const toY = edges[at + 3] - y;
    const cross = fromX * toY - fromY * toX;
    const slack = ON_EDGE * (Math.abs(toX - fromX) + Math.abs(toY - fromY));
    if (Math.abs(cross) <= slack && fromX * toX + fromY * toY <= slack) return true;
    if (fromY > 0 !== toY > 0 && cross > 0 === toY > 0) isInside = !isInside;
  }
  return isInside;
}

function isInBox(boxes: Float64Array, at: number, x: number, y: number): boolean {
  return x >= boxes[at] && y >= boxes[at + 1] && x <= boxes[at + 2] && y <= boxes[at + 3];
}

function stripAt(boxes: Float64Array, firstStrips: Int32Array, polygon: number, y: number): number {
  const strips = firstStrips[polygon + 1] - firstStrips[polygon];
  return firstStrips[polygon] + stepOf(y, boxes[4 * polygon + 1], boxes[4 * polygon + 3], strips);
}

/** Which of `steps` equal parts of min..max holds the value. */
function stepOf(value: number, min: number, max: number, steps: number): number {
  return Math.min(steps - 1, (Math.min(Math.max((value - min) / (max - min), 0), 1) * steps) | 0);
}

/** `list` runs twice: to count each bucket's items, and to store them. */
function fillBuckets(count: number, list: (add: (bucket: number, item: number) => void) => void): Buckets {
  const starts = sharedArray(Int32Array, count + 1);
  list((bucket) => starts[bucket + 1]++);
  for (let bucket = 0; bucket < count; bucket++) starts[bucket + 1] += starts[bucket];
  const items = sharedArray(Int32Array, starts[count]);
  const ends = Int32Array.from(starts);
  list((bucket, item) => (items[ends[bucket]++] = item));
  return { starts, items };
}
