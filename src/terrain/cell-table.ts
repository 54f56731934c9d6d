import { KNOTS } from '../kernel/layout.ts';
import type { Sampler } from '../model/field.ts';
import { ROUND_OFF, type Survey } from './survey.ts';

const LAST = KNOTS - 1;
/** The last knot lies this share of the relief above the top, where the mean depth is the level less the mean bed. */
const FREEBOARD = 1e-3;
/** Roughness is sampled on a grid of this many blocks a side. */
const ROUGHNESS_BLOCKS = 16;
/** Water runs as a sheet over ground that departs from a plane by the first share of its relief, and never by the second. */
const SHEET_ROUGHNESS = [0.05, 0.25];
/** Less would vanish as a float. */
const LEAST_ANCHOR_DEPTH = 1e-30;

/** At `KNOTS * k + j`: the mean of (depth / relief)^(-1/3) at knot k over the ground that floods from knot j - 1 to j. */
const BAND_DRAG = Float64Array.from({ length: KNOTS * KNOTS }, (_, at) => {
  const [k, j] = [Math.floor(at / KNOTS), at % KNOTS];
  const under = (knot: number): number => (k * k - knot * knot) / (LAST * LAST);
  if (j > k || k === 0) return 0;
  if (j === 0) return under(0) ** (-1 / 3);
  return (1.5 * (under(j - 1) ** (2 / 3) - under(j) ** (2 / 3))) / (under(j - 1) - under(j));
});

// What is summed over the fine triangles at each knot, as shares of the cell.
const AREA = 0;
const VOLUME = 1;
const MOMENT_I = 2;
const MOMENT_J = 3;
const DRAG = 4;
const SUMS = 5;

/** How a cell's water lies under a flat surface, at knots that crowd toward its lowest point. */
export class CellTable {
  /** If so, nothing else is filled in. */
  isPlane = false;
  mean = 0;
  low = 0;
  /** The mean square of Manning's n, if that varies. */
  roughness = 0;
  /** From 0 to 1: how far thin water may lie on it as a sheet. */
  smoothness = 0;
  /** The starting level, if the table should be exact there, and the mean depth that it gives; else NaN. */
  anchor = NaN;
  anchorDepth = NaN;
  /** At each knot: the level above `low`, the mean depth, and the wet share of the area. */
  readonly heights: Float64Array = new Float64Array(KNOTS);
  readonly depths: Float64Array = new Float64Array(KNOTS);
  readonly shares: Float64Array = new Float64Array(KNOTS);
  /** x, y from the centroid to that of the wet part. */
  readonly centres: Float64Array = new Float64Array(2 * KNOTS);
  /** Friction, over that of the same water spread evenly. */
  readonly frictions: Float64Array = new Float64Array(KNOTS);
  private readonly survey: Survey;
  private readonly manning: Sampler | undefined;
  private readonly partial = new Float64Array(SUMS * KNOTS);
  /** Of the triangles that are first wholly under water at each knot; here VOLUME holds their ground. */
  private readonly whole = new Float64Array(SUMS * KNOTS);
  private readonly blocks = new Float64Array(ROUGHNESS_BLOCKS * ROUGHNESS_BLOCKS);
  private top = 0;
  private lowest = 0;

  /** `manning` is absent where roughness is the same everywhere. */
  constructor(survey: Survey, manning: Sampler | undefined) {
    this.survey = survey;
    this.manning = manning;
  }

  /** Sizes up the surveyed cell. Unless it is a plane, `fill` comes next. */
  measure(): void {
    const { heights, stencil } = this.survey;
    const { count, alongI, alongJ, sides } = stencil;
    const a = sides[2][0];
    const b = sides[0][0];
    const c = sides[1][0];
    const area = (alongI[b] - alongI[a]) * (alongJ[c] - alongJ[a]) - (alongJ[b] - alongJ[a]) * (alongI[c] - alongI[a]);
    const riseB = (heights[b] - heights[a]) / area;
    const riseC = (heights[c] - heights[a]) / area;
    const slopeI = riseB * (alongJ[c] - alongJ[a]) - riseC * (alongJ[b] - alongJ[a]);
    const slopeJ = riseC * (alongI[b] - alongI[a]) - riseB * (alongI[c] - alongI[a]);
    let top = -Infinity;
    let lowest = 0;
    let departure = 0;
    for (let point = 0; point < count; point++) {
      const plane = slopeI * (alongI[point] - alongI[a]) + slopeJ * (alongJ[point] - alongJ[a]);
      departure = Math.max(departure, Math.abs(heights[point] - heights[a] - plane));
      top = Math.max(top, heights[point]);
      if (heights[point] < heights[lowest]) lowest = point;
    }
    this.top = top;
    this.lowest = lowest;
    this.low = heights[lowest];
    this.isPlane = departure <= ROUND_OFF * (Math.abs(top) + Math.abs(this.low));
    const share = (SHEET_ROUGHNESS[1] - departure / (top - this.low)) / (SHEET_ROUGHNESS[1] - SHEET_ROUGHNESS[0]);
    this.smoothness = Math.min(Math.max(share, 0), 1);
  }

  /** One knot moves to `startingLevel`. Tables of all sizes are then exact there, so a lake can be split and merged. */
  fill(startingLevel: number): void {
    const { heights, low } = this;
    const relief = this.top - low;
    const wanted = (startingLevel - low) / relief;
    const span = relief * (1 + (Math.abs(wanted - 1 - FREEBOARD) < FREEBOARD ? 3 : 1) * FREEBOARD);
    for (let k = 0; k < KNOTS; k++) heights[k] = (span * k * k) / (LAST * LAST);
    const isAnchored = wanted > 1e-9 && startingLevel - low < span;
    const anchored = isAnchored
      ? Math.min(Math.max(Math.round(LAST * Math.sqrt(Math.min(wanted, 1))), 1), LAST - 1)
      : 0;
    if (isAnchored) heights[anchored] = startingLevel - low;
    this.sumTriangles();
    this.readSums(span);
    this.anchorDepth = this.depths[anchored];
    this.anchor = this.anchorDepth > LEAST_ANCHOR_DEPTH ? startingLevel : NaN;
  }

  private roughnessAt(i: number, j: number, bed: number): number {
    const { survey, blocks } = this;
    const block = Math.floor(i * ROUGHNESS_BLOCKS) + ROUGHNESS_BLOCKS * Math.floor(j * ROUGHNESS_BLOCKS);
    if (blocks[block] >= 0) return blocks[block];
    const { origin } = survey.ground.model.mesh;
    const n = this.manning!(origin[0] + survey.placeAt(i, j, 0), origin[1] + survey.placeAt(i, j, 1), bed, survey.root);
    return (blocks[block] = n * n);
  }

  private sumTriangles(): void {
    const { partial, whole, heights: knots, low } = this;
    const { heights, stencil } = this.survey;
    const { triangles, shares, alongI, alongJ } = stencil;
    for (let at = 0; at < SUMS * KNOTS; at++) partial[at] = whole[at] = 0;
    if (this.manning) this.blocks.fill(-1);
    for (let triangle = 0; triangle < shares.length; triangle++) {
      const p = triangles[3 * triangle];
      const q = triangles[3 * triangle + 1];
      const r = triangles[3 * triangle + 2];
      const lower = heights[p] <= heights[q] ? p : q;
      const bottom = heights[r] < heights[lower] ? r : lower;
      const peak = heights[r] >= heights[p + q - lower] ? r : p + q - lower;
      const middle = p + q + r - bottom - peak;
      const z0 = heights[bottom] - low;
      const z1 = heights[middle] - low;
      const z2 = heights[peak] - low;
      const bed = (z0 + z1 + z2) / 3;
      const i = (alongI[p] + alongI[q] + alongI[r]) / 3;
      const j = (alongJ[p] + alongJ[q] + alongJ[r]) / 3;
      const share = shares[triangle];
      const drag = this.manning ? this.roughnessAt(i, j, low + bed) : 1;
      let k = 0;
      for (; knots[k] < z2; k++) {
        if (knots[k] <= z0) continue;
        // Either the wet part or the dry part is a triangle at one corner.
        const isLow = knots[k] <= z1;
        const apex = isLow ? bottom : peak;
        const opposite = isLow ? peak : bottom;
        const height = isLow ? knots[k] - z0 : z2 - knots[k];
        const toMiddle = height / (isLow ? z1 - z0 : z2 - z1);
        const toOpposite = height / (z2 - z0);
        const corner = share * toMiddle * toOpposite;
        const cornerI = toMiddle * (alongI[middle] - alongI[apex]) + toOpposite * (alongI[opposite] - alongI[apex]);
        const cornerJ = toMiddle * (alongJ[middle] - alongJ[apex]) + toOpposite * (alongJ[opposite] - alongJ[apex]);
        const base = isLow ? 0 : share;
        const signed = isLow ? corner : -corner;
        partial[SUMS * k + AREA] += base + signed;
        partial[SUMS * k + VOLUME] += base * (knots[k] - bed) + (corner * height) / 3;
        partial[SUMS * k + MOMENT_I] += base * i + signed * (alongI[apex] + cornerI / 3);
        partial[SUMS * k + MOMENT_J] += base * j + signed * (alongJ[apex] + cornerJ / 3);
        partial[SUMS * k + DRAG] += drag * (base + signed);
      }
      whole[SUMS * k + AREA] += share;
      whole[SUMS * k + VOLUME] += share * bed;
      whole[SUMS * k + MOMENT_I] += share * i;
      whole[SUMS * k + MOMENT_J] += share * j;
      whole[SUMS * k + DRAG] += share * drag;
    }
  }

  private readSums(span: number): void {
    const { partial, whole, heights, depths, shares, centres, survey } = this;
    const { alongI, alongJ, centreI, centreJ } = survey.stencil;
    const { corners } = survey;
    for (let at = SUMS; at < SUMS * KNOTS; at++) whole[at] += whole[at - SUMS];
    this.mean = this.low + whole[SUMS * LAST + VOLUME];
    this.roughness = whole[SUMS * LAST + DRAG];
    for (let k = 0, at = 0; k < KNOTS; k++, at += SUMS) {
      const area = (shares[k] = whole[at + AREA] + partial[at + AREA]);
      depths[k] = whole[at + AREA] * heights[k] - whole[at + VOLUME] + partial[at + VOLUME];
      partial[at + DRAG] += whole[at + DRAG];
      const i = (area > 0 ? (whole[at + MOMENT_I] + partial[at + MOMENT_I]) / area : alongI[this.lowest]) - centreI;
      const j = (area > 0 ? (whole[at + MOMENT_J] + partial[at + MOMENT_J]) / area : alongJ[this.lowest]) - centreJ;
      centres[2 * k] = i * (corners[2] - corners[0]) + j * (corners[4] - corners[0]);
      centres[2 * k + 1] = i * (corners[3] - corners[1]) + j * (corners[5] - corners[1]);
      this.frictions[k] = k === LAST ? 1 : this.frictionAt(k, span);
    }
  }

  /** Water of one velocity meets the drag g n^2 u^2 h^(-1/3) on each patch of its bed. */
  private frictionAt(k: number, span: number): number {
    const { shares, partial } = this;
    let even = 0;
    let weighted = 0;
    for (let j = 0; j <= k; j++) {
      const band = k === 0 ? 1 : BAND_DRAG[KNOTS * k + j];
      even += band * (shares[j] - (j > 0 ? shares[j - 1] : 0));
      weighted += band * (partial[SUMS * j + DRAG] - (j > 0 ? partial[SUMS * (j - 1) + DRAG] : 0));
    }
    // Capped, so that it meets the friction of a flooded cell without a jump.
    const shape = Math.min(1, even * Math.cbrt(k === 0 ? shares[0] : this.depths[k] / span));
    return weighted > 0 ? (shape * weighted) / (even * this.roughness) : shape;
  }
}
