import { type Box, emptyBox } from '../mesh/geometry.ts';
import { type PolygonIndex, forEachEdgeIn } from '../model/polygon-index.ts';
import type { FineGround } from './fine-ground.ts';
import { latticeIndex } from './lattice.ts';
import { RidgeFinder } from './ridges.ts';

/** Lines are moved by this much, in metres, so that none passes exactly through a point of the lattice. */
const NUDGE_X = 1.3e-7;
const NUDGE_Y = 0.7e-7;
/** A crest must stand this far above the lattice to count; in metres. */
const LEAST_RISE = 1e-6;

/**
 * Walls that slip between the points of a lattice: the ridges of the bed's rasters, and the outlines of its polygons.
 * Wherever one crosses a link above both of its ends, one end is raised to it, so no path gets past the wall lower.
 */
export class Crests {
  private readonly ground: FineGround;
  private readonly ridges: RidgeFinder[] = [];
  private readonly polygons: PolygonIndex[] = [];
  private readonly box: Box = emptyBox();
  /** The first corner's x and y, then the matrix that turns an offset from it into steps of the lattice. */
  private readonly frame = new Float64Array(6);
  /** x and y of both ends of the line being crossed, from the mesh's origin, and its height if that is not the ground's. */
  private readonly line = new Float64Array(5);
  private root = 0;
  private n = 1;
  private heights: Float64Array = new Float64Array(0);
  private barriers: Float64Array = new Float64Array(0);
  private hasRaised = false;

  constructor(ground: FineGround) {
    this.ground = ground;
    const { terrain } = ground.model;
    if (terrain?.field.kind !== 'layers' || !terrain.seesCrests) return;
    for (const { cover, amount } of terrain.field.layers) {
      if (amount.kind === 'raster') this.ridges.push(new RidgeFinder(amount.raster));
      if (cover?.kind === 'polygons') this.polygons.push(cover.index);
    }
  }

  get arePossible(): boolean {
    return this.ridges.length + this.polygons.length > 0;
  }

  /** Raises `barriers`, which start as `heights`, on a lattice of n steps. `corners` are x, y pairs. */
  raise(root: number, corners: Float64Array, n: number, heights: Float64Array, barriers: Float64Array): boolean {
    const { box, frame } = this;
    const { origin } = this.ground.model.mesh;
    const scale =
      n /
      ((corners[2] - corners[0]) * (corners[5] - corners[1]) - (corners[3] - corners[1]) * (corners[4] - corners[0]));
    frame[0] = corners[0] - NUDGE_X;
    frame[1] = corners[1] - NUDGE_Y;
    frame[2] = scale * (corners[5] - corners[1]);
    frame[3] = scale * (corners[0] - corners[4]);
    frame[4] = scale * (corners[1] - corners[3]);
    frame[5] = scale * (corners[2] - corners[0]);
    box.minX = origin[0] + Math.min(corners[0], corners[2], corners[4]) - 2 * NUDGE_X;
    box.maxX = origin[0] + Math.max(corners[0], corners[2], corners[4]);
    box.minY = origin[1] + Math.min(corners[1], corners[3], corners[5]) - 2 * NUDGE_Y;
    box.maxY = origin[1] + Math.max(corners[1], corners[3], corners[5]);
    this.root = root;
    this.n = n;
    this.heights = heights;
    this.barriers = barriers;
    this.hasRaised = false;
    for (const ridges of this.ridges) ridges.search(box, this.crossRidge);
    for (const index of this.polygons) forEachEdgeIn(index, box, (at) => this.cross(index.edges, at, false));
    return this.hasRaised;
  }

  private readonly crossRidge = (ends: Float64Array, isDiagonal: boolean): void => this.cross(ends, 0, isDiagonal);

  /** Between pixels that touch at a corner the interpolated ground dips, while the wall that they stand for does not. */
  private cross(ends: Float64Array, at: number, keepsEndHeights: boolean): void {
    const { line, frame, ground, root, n } = this;
    const { origin } = ground.model.mesh;
    for (let k = 0; k < 4; k++) line[k] = ends[at + k] - origin[k & 1];
    line[4] = keepsEndHeights
      ? Math.min(ground.trueHeight(root, line[0], line[1]), ground.trueHeight(root, line[2], line[3]))
      : NaN;
    const i0 = frame[2] * (line[0] - frame[0]) + frame[3] * (line[1] - frame[1]);
    const j0 = frame[4] * (line[0] - frame[0]) + frame[5] * (line[1] - frame[1]);
    const i1 = frame[2] * (line[2] - frame[0]) + frame[3] * (line[3] - frame[1]);
    const j1 = frame[4] * (line[2] - frame[0]) + frame[5] * (line[3] - frame[1]);
    // The lattice has three families of lines, on which i, j or i + j is whole.
    for (let family = 0; family < 3; family++) {
      const from = family === 0 ? i0 : family === 1 ? j0 : i0 + j0;
      const to = family === 0 ? i1 : family === 1 ? j1 : i1 + j1;
      const last = Math.min(n, Math.floor(Math.max(from, to)));
      for (let whole = Math.max(0, Math.ceil(Math.min(from, to))); whole <= last && from !== to; whole++) {
        const share = (whole - from) / (to - from);
        const along = family === 0 ? j0 + share * (j1 - j0) : i0 + share * (i1 - i0);
        if (along < 0 || along >= (family === 2 ? whole : n - whole)) continue;
        const step = Math.floor(along);
        const before = this.pointOn(family, whole, step);
        const after = this.pointOn(family, whole, step + 1);
        if (along - step < 0.5) this.block(before, after, share);
        else this.block(after, before, share);
      }
    }
  }

  private pointOn(family: number, whole: number, step: number): number {
    return family === 0
      ? latticeIndex(this.n, whole, step)
      : latticeIndex(this.n, step, family === 1 ? whole : whole - step);
  }

  private block(nearer: number, farther: number, share: number): void {
    const { line, heights, barriers } = this;
    const crest = Number.isNaN(line[4])
      ? this.ground.trueHeight(this.root, line[0] + share * (line[2] - line[0]), line[1] + share * (line[3] - line[1]))
      : line[4];
    if (crest <= Math.max(heights[nearer], heights[farther]) + LEAST_RISE) return;
    const point = heights[farther] > heights[nearer] ? farther : nearer;
    barriers[point] = Math.max(barriers[point], crest);
    this.hasRaised = true;
  }
}
