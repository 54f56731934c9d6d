import { between, distance, nearestOnSegment, projection, samePoint } from './geometry.ts';
import type { Point } from './mesh.ts';
import { middleOf, type OutlineEdge } from './outline.ts';

/** A drawn line may miss the outline by this share of its own length, or by one edge's length if that is more. */
const REACH = 0.1;
/** The cosine of the widest angle at which two directions still count as alike: 60 degrees. */
const ALIKE = 0.5;
/** A line that ends within this share of an edge, or of its own length, from a corner is meant to end there. */
const SLACK = 0.02;

interface Segment {
  from: Point;
  to: Point;
}

/**
 * The outline edges that a roughly drawn line stands for: those near it and in its direction whose middles lie between
 * its ends, but not the far bank of a narrow channel. A line too short to span any middle takes the edge beside it.
 */
export function edgesAlong(outline: readonly OutlineEdge[], line: readonly Point[]): OutlineEdge[] {
  const segments = segmentsOf(line);
  if (segments.length === 0) return [];
  const reach = REACH * segments.reduce((sum, segment) => sum + lengthOf(segment), 0);
  const [first, last] = [segments[0], segments[segments.length - 1]];
  const isOpen = distance(first.from, last.to) > 0;

  const near = outline.flatMap((edge) => {
    const middle = middleOf(edge);
    const segment = nearest(segments, middle);
    const foot = nearestOnSegment(middle, segment.from, segment.to);
    if (distance(middle, foot) > Math.max(reach, lengthOf(edge)) || Math.abs(cosine(edge, segment)) < ALIKE) return [];
    const along = projection(middle, segment.from, segment.to);
    return [{ edge, foot, isPastEnd: isOpen && ((segment === first && along < 0) || (segment === last && along > 1)) }];
  });
  const candidates = near.map(({ edge }) => edge);
  const matches = near
    .filter(({ edge, foot, isPastEnd }) => {
      if (isPastEnd) return false;
      const rival = nearest(candidates, foot);
      return cosine(edge, rival) > -ALIKE && gap(edge, foot) <= gap(rival, foot) + lengthOf(edge);
    })
    .map(({ edge }) => edge);
  if (matches.length > 0 || candidates.length === 0) return matches;

  const centre = between(first.from, last.to, 0.5);
  const beside = nearest(candidates, centre);
  return Math.abs(projection(centre, beside.from, beside.to) - 0.5) <= 0.5 ? [beside] : [];
}

/**
 * The edges in which a line ends, among those that it `matches` and their neighbours, each with the part of it that the
 * line covers, in shares of the way along it.
 */
export function endsAlong(
  outline: readonly OutlineEdge[],
  matches: readonly OutlineEdge[],
  line: readonly Point[],
): Map<OutlineEdge, [from: number, to: number]> {
  const parts = new Map<OutlineEdge, [number, number]>();
  const segments = segmentsOf(line);
  if (matches.length === 0 || samePoint(line[0], line[line.length - 1])) return parts;
  const corners = new Set(matches.flatMap(({ from, to }) => [from.join(), to.join()]));
  const joined = outline.filter(({ from, to }) => corners.has(from.join()) || corners.has(to.join()));
  const drawn = segments.reduce((sum, segment) => sum + lengthOf(segment), 0);
  const last = segments[segments.length - 1];
  for (const inward of [segments[0], { from: last.to, to: last.from }]) {
    const alike = joined.filter((edge) => Math.abs(cosine(edge, inward)) >= ALIKE);
    if (alike.length === 0) continue;
    const edge = nearest(alike, inward.from);
    const at = projection(inward.from, edge.from, edge.to);
    if (Math.min(at, 1 - at) <= SLACK * Math.min(1, drawn / lengthOf(edge))) continue;
    const [from, to] = parts.get(edge) ?? [0, 1];
    const part: [number, number] = cosine(edge, inward) > 0 ? [at, to] : [from, at];
    if (part[0] < part[1]) parts.set(edge, part);
  }
  return parts;
}

function segmentsOf(line: readonly Point[]): Segment[] {
  return line
    .slice(1)
    .map((to, i) => ({ from: line[i], to }))
    .filter((segment) => lengthOf(segment) > 0);
}

function lengthOf({ from, to }: Segment): number {
  return distance(from, to);
}

function gap({ from, to }: Segment, point: Point): number {
  return distance(point, nearestOnSegment(point, from, to));
}

function cosine(a: Segment, b: Segment): number {
  const dot = (a.to[0] - a.from[0]) * (b.to[0] - b.from[0]) + (a.to[1] - a.from[1]) * (b.to[1] - b.from[1]);
  return dot / (lengthOf(a) * lengthOf(b));
}

function nearest<T extends Segment>(segments: readonly T[], point: Point): T {
  let best = segments[0];
  let least = Infinity;
  for (const segment of segments) {
    const away = gap(segment, point);
    if (away < least) [best, least] = [segment, away];
  }
  return best;
}
