import { type Sampler, compileField } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { onOwnSide } from '../model/wall-side.ts';
import type { Kernel } from '../patches/kernel.ts';
import { type NodeGeometry, riseOf } from '../forest/node-geometry.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { NUDGE, Survey } from '../terrain/survey.ts';
import { Underlay } from './underlay.ts';

/** A cell with a jump in it is quartered this many times. */
const SUBDIVISIONS = 5;
/** A field is smooth in a cell if its centre departs from its corners' mean by less than this share of their range. */
const SMOOTH_SHARE = 0.05;

/** Flatter than any river. */
const FLAT_SLOPE = 1e-5;

function nearlyEqual(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4e-16 * (Math.abs(a) + Math.abs(b));
}

/** Averages a case's initial water over cells: to second order where smooth, finely at jumps, and exactly for a lake. */
export class InitialState {
  private readonly model: Model;
  private readonly survey: Survey;
  private readonly kernel: Kernel;
  private readonly samplers: Sampler[];
  private readonly isLevel: boolean;
  private readonly underlay: Underlay | undefined;
  /** For each depth of subdivision: x, y and bed of three corners. */
  private readonly triangles = Array.from({ length: SUBDIVISIONS + 1 }, () => new Float64Array(9));
  /** The field and the bed at the three corners and the centroid. */
  private readonly values = new Float64Array(4);
  private readonly beds = new Float64Array(4);
  /** Whether each point of the surveyed cell is under water. */
  private isWet = new Uint8Array(0);
  private root = 0;

  private constructor(model: Model, ground: FineGround, kernel: Kernel, samplers: Sampler[]) {
    this.model = model;
    this.survey = new Survey(ground);
    this.kernel = kernel;
    this.samplers = samplers;
    this.isLevel = model.initial.kind === 'level';
    this.underlay = model.initial.earlier && new Underlay(model.initial, ground);
  }

  static async create(model: Model, ground: FineGround, kernel: Kernel): Promise<InitialState> {
    const { water, u, v } = model.initial;
    return new InitialState(model, ground, kernel, await Promise.all([water, u, v].map(compileField)));
  }

  private sample(field: number, x: number, y: number, bed: number): number {
    const { mesh, structures } = this.model;
    const lines = structures?.linesAcross.get(this.root);
    if (lines) [x, y] = onOwnSide(mesh, lines, this.root, x, y);
    return this.samplers[field](mesh.origin[0] + x, mesh.origin[1] + y, bed, this.root);
  }

  /** Writes a piece's depth at `at`, and its momentum two and three places on. */
  fill(geometry: NodeGeometry, piece: number, state: Float64Array, at: number): void {
    this.fillFromFields(geometry, piece, state, at);
    if (!this.underlay) return;
    const [x, y, bed] = [geometry.centre(piece, 0), geometry.centre(piece, 1), geometry.planeBed(piece)];
    this.root = geometry.root;
    this.underlay.mergeInto(state, at, geometry, piece, (axis) => this.sample(1 + axis, x, y, bed));
  }

  private fillFromFields(geometry: NodeGeometry, piece: number, state: Float64Array, at: number): void {
    const { survey } = this;
    const { water } = this.model.initial;
    if (!this.isLevel && water.kind === 'constant' && water.value === 0) return;
    this.root = geometry.root;
    const bed = geometry.planeBed(piece);
    const isSurveyed = !survey.isPlain(geometry.root, geometry.level);
    if (isSurveyed) geometry.survey(piece, survey);
    geometry.layOut(piece, this.triangles[0], 0);
    state[at] = isSurveyed && !survey.isPlainTriangle ? this.depthOnFineGround() : this.meanDepth(0, bed);
    if (state[at] === 0) return;
    state[at + 2] = state[at] * this.sample(1, geometry.centre(piece, 0), geometry.centre(piece, 1), bed);
    state[at + 3] = state[at] * this.sample(2, geometry.centre(piece, 0), geometry.centre(piece, 1), bed);
  }

  /** The starting level at the lowest point of a surveyed cell. */
  readonly startingLevel = (survey: Survey): number => {
    this.root = survey.root;
    return this.levelOver(survey.near(survey.seed, 0), survey.near(survey.seed, 1), survey.heights[survey.seed]);
  };

  private depthOnFineGround(): number {
    const { survey } = this;
    const { count } = survey.stencil;
    if (this.isWet.length < count) this.isWet = new Uint8Array(count);
    const { isWet } = this;
    let lowest = Infinity;
    let highest = -Infinity;
    let lowestDry = Infinity;
    for (let point = 0; point < count; point++) {
      const level = this.levelOver(survey.near(point, 0), survey.near(point, 1), survey.heights[point]);
      isWet[point] = level > survey.heights[point] ? 1 : 0;
      if (!isWet[point]) {
        lowestDry = Math.min(lowestDry, survey.heights[point]);
        continue;
      }
      lowest = Math.min(lowest, level);
      highest = Math.max(highest, level);
    }
    if (highest === -Infinity) return 0;
    if (!nearlyEqual(lowest, highest)) return this.sumFineTriangles(NaN);
    if (lowestDry >= lowest) return this.sumFineTriangles(lowest);
    if (!this.isLake(lowest)) return this.sumFineTriangles(NaN);
    return isWet[survey.seed] ? this.sumFineTriangles(lowest) : 0;
  }

  /** Whether only crests part the wet ground from the dry. The cell then has the lake if its lowest point has. */
  private isLake(level: number): boolean {
    const { survey, isWet } = this;
    survey.flood();
    for (let point = 0; point < survey.stencil.count; point++) {
      if (isWet[point] !== isWet[survey.seed] && survey.reach[point] < level) return false;
    }
    return true;
  }

  /** The mean depth under a lake's level or, given NaN, of the field as it is. */
  private sumFineTriangles(level: number): number {
    const { survey, isWet } = this;
    const { heights } = survey;
    const { triangles, shares, alongI, alongJ } = survey.stencil;
    const p = this.triangles[0];
    let sum = 0;
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
      const rise = riseOf(heights[a], heights[b], heights[c]);
      if (!Number.isNaN(level)) {
        const nextRise = riseOf(heights[b], heights[c], heights[a]);
        sum += shares[at / 3] * this.kernel.depthAtLevel(level - heights[a] + rise, rise, nextRise);
      } else if (isWet[a] || isWet[b] || isWet[c]) {
        for (let k = 0; k < 9; k++) {
          const point = triangles[at + Math.floor(k / 3)];
          p[k] = k % 3 === 2 ? heights[point] : survey.placeAt(alongI[point], alongJ[point], k % 3);
        }
        sum += shares[at / 3] * this.meanDepth(0, heights[a] - rise);
      }
    }
    return sum;
  }

  private depthAt(point: number): number {
    return this.isLevel ? this.values[point] - this.beds[point] : this.values[point];
  }

  private levelAt(point: number): number {
    return this.isLevel ? this.values[point] : this.values[point] + this.beds[point];
  }

  /** The one level that explains all four samples, or NaN. */
  private lakeLevel(): number {
    let level = NaN;
    for (let point = 0; point < 4; point++) if (this.depthAt(point) > 0) level = this.levelAt(point);
    for (let point = 0; point < 4; point++) {
      if (this.depthAt(point) > 0 ? !nearlyEqual(this.levelAt(point), level) : this.beds[point] < level) return NaN;
    }
    return level;
  }

  private meanDepth(subdivision: number, meanBed: number): number {
    const { values, beds, kernel } = this;
    const p = this.triangles[subdivision];
    const x = (p[0] + p[3] + p[6]) / 3;
    const y = (p[1] + p[4] + p[7]) / 3;
    beds[3] = meanBed;
    values[3] = this.sample(0, x, y, meanBed);
    if (subdivision === SUBDIVISIONS) return Math.max(0, this.depthAt(3));
    for (let k = 0; k < 3; k++) {
      beds[k] = p[3 * k + 2];
      values[k] = this.sample(0, p[3 * k] + NUDGE * (x - p[3 * k]), p[3 * k + 1] + NUDGE * (y - p[3 * k + 1]), beds[k]);
    }
    if (Math.max(this.depthAt(0), this.depthAt(1), this.depthAt(2), this.depthAt(3)) <= 0) return 0;
    const level = this.lakeLevel();
    if (!Number.isNaN(level)) {
      return kernel.depthAtLevel(level - meanBed, riseOf(beds[0], beds[1], beds[2]), riseOf(beds[1], beds[0], beds[2]));
    }
    const bulge = (values[3] - values[0] + (values[3] - values[1]) + (values[3] - values[2])) / 3;
    const range = Math.max(values[0], values[1], values[2]) - Math.min(values[0], values[1], values[2]);
    if (Math.abs(bulge) > SMOOTH_SHARE * range) return this.subdivide(subdivision);
    // Three quarters of the centre and a twelfth of each corner integrate a quadratic exactly.
    const corners = (this.depthAt(0) + this.depthAt(1) + this.depthAt(2)) / 3;
    return kernel.depthAtLevel(this.depthAt(3) - bulge / 4, corners - this.depthAt(0), corners - this.depthAt(1));
  }

  private subdivide(subdivision: number): number {
    const p = this.triangles[subdivision];
    const child = this.triangles[subdivision + 1];
    let sum = 0;
    for (let c = 0; c < 4; c++) {
      for (let k = 0; k < 9; k++)
        child[k] = (p[c < 3 ? k : (k + 3) % 9] + p[c < 3 ? 3 * c + (k % 3) : (k + 6) % 9]) / 2;
      sum += this.meanDepth(subdivision + 1, (child[2] + child[5] + child[8]) / 3);
    }
    return sum / 4;
  }

  /** The level of the water that a piece starts with, if that is flat and at rest; otherwise NaN. */
  poolLevel(geometry: NodeGeometry, piece: number): number {
    const { points } = geometry;
    const [x, y, bed] = [geometry.centre(piece, 0), geometry.centre(piece, 1), geometry.planeBed(piece)];
    this.root = geometry.root;
    if (this.underlay || this.sample(1, x, y, bed) !== 0 || this.sample(2, x, y, bed) !== 0) return NaN;
    const wet = [0, 1, 2]
      .map((corner) => {
        const at = geometry.cornerAt(piece, corner);
        const [nearX, nearY] = [points[at] + NUDGE * (x - points[at]), points[at + 1] + NUDGE * (y - points[at + 1])];
        const ground = bed + geometry.rise(piece, corner);
        return { ground, level: this.levelOver(nearX, nearY, ground) };
      })
      .filter(({ ground, level }) => level > ground)
      .map(({ level }) => level);
    const isFlat = Math.max(...wet) - Math.min(...wet) <= FLAT_SLOPE * Math.sqrt(geometry.area(piece));
    if (wet.length > 0 || !geometry.hidesTerrain) return wet.length > 0 && isFlat ? wet[0] : NaN;
    geometry.survey(piece, this.survey);
    const level = this.startingLevel(this.survey);
    return this.isLevel && level > this.survey.heights[this.survey.seed] ? level : NaN;
  }

  private levelOver(x: number, y: number, bed: number): number {
    return this.sample(0, x, y, bed) + (this.isLevel ? 0 : bed);
  }
}
