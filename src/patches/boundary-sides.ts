import type { NodeGeometry } from '../forest/node-geometry.ts';
import { BORDERS } from '../forest/patterns.ts';
import { type Triangle, clipSegment, sideOf } from '../mesh/clip.ts';
import { between, distance, pointAt, projection } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Model, Opening } from '../model/model.ts';
import type { FineGround } from '../terrain/fine-ground.ts';

/** Ground that falls by less is level; the flattest rivers fall a few times more. */
const LEAST_FALL = 1e-5;
const FALL_SAMPLES = 8;
/** Less of a side than this is rounding. */
const LEAST_OPENING = 1e-6;

/** A side of a cell, as a part of a base triangle's side on the outline. */
export interface OutlinePart {
  /** The base side's index in `Mesh.neighbours`. */
  side: number;
  /** In shares of the way along that. */
  from: number;
  to: number;
}

export function cornersOf(geometry: NodeGeometry, piece: number): Triangle {
  const corner = (k: number): Point => {
    const at = geometry.cornerAt(piece, k);
    return [geometry.points[at], geometry.points[at + 1]];
  };
  return [corner(0), corner(1), corner(2)];
}

/** Finds what the boundaries need to know of a cell's side on the outline. */
export class BoundarySides {
  private readonly model: Model;
  private readonly ground: FineGround;
  private readonly openings: Map<number, Opening>;
  private readonly watches: Map<number, number>;

  constructor(model: Model, ground: FineGround) {
    this.model = model;
    this.ground = ground;
    this.openings = new Map(model.boundaries.flatMap(({ openings = [] }) => openings.map((each) => [each.side, each])));
    this.watches = new Map(Array.from(model.watchedSides ?? [], (side, place) => [side, place]));
  }

  locate(geometry: NodeGeometry, piece: number, k: number): OutlinePart {
    const side = 3 * geometry.root + (BORDERS[12 * geometry.pattern + 3 * piece + k] & 3);
    const whole = sideOf(this.baseCorners(side), side % 3);
    const [from, to] = sideOf(cornersOf(geometry, piece), k).map((point) => projection(point, ...whole));
    return { side, from, to };
  }

  /** The values of its fixture from CLOSED_SHARE on; see src/kernel/boundary-layout.ts. */
  describe(part: OutlinePart, boundary: number): number[] {
    const fall = this.model.boundaries[boundary].kind === 'outflow' ? this.fallToward(part) : 0;
    return [this.closedShare(part), fall < LEAST_FALL ? 0 : fall, this.watches.get(part.side) ?? -1];
  }

  private baseCorners(side: number): Triangle {
    const { points, triangles } = this.model.mesh;
    const corner = (k: number): Point => pointAt(points, triangles[side - (side % 3) + k]);
    return [corner(0), corner(1), corner(2)];
  }

  private closedShare({ side, from, to }: OutlinePart): number {
    const opening = this.openings.get(side);
    if (!opening) return 0;
    const covered = Math.min(to, opening.to) - Math.max(from, opening.from);
    return covered < LEAST_OPENING * (opening.to - opening.from) ? 1 : Math.max(0, 1 - covered / (to - from));
  }

  /** Straight across the base triangle, to the side's lowest place. Banks and single pixels then matter least. */
  private fallToward({ side, from, to }: OutlinePart): number {
    const corners = this.baseCorners(side);
    const [start, end] = sideOf(corners, side % 3);
    const heightAt = ([x, y]: Point): number => this.ground.trueHeight(Math.floor(side / 3), x, y);
    const [lowest] = Array.from({ length: FALL_SAMPLES }, (_, i) => {
      const point = between(start, end, from + ((to - from) * (i + 0.5)) / FALL_SAMPLES);
      const inward: Point = [point[0] - (end[1] - start[1]), point[1] + (end[0] - start[0])];
      const far = clipSegment(corners, point, inward, true)![1].point;
      return { height: heightAt(point), far, run: distance(point, far) };
    }).sort((a, b) => a.height - b.height || b.run - a.run);
    return (heightAt(lowest.far) - lowest.height) / lowest.run;
  }
}
