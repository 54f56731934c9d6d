import type { TreeGeometry } from '../forest/tree-geometry.ts';
import * as L from '../kernel/layout.ts';
import { centreOf } from '../mesh/geometry.ts';
import { type Sampler, compileField } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import { Surface } from '../patches/surface.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import { type Records, addVolumes, plotLevel } from '../solver/clock.ts';
import { integral } from '../solver/series.ts';
import type { Timetable } from '../solver/timetable.ts';
import type { Works } from '../solver/works.ts';
import { sharedArray } from '../support/shared.ts';

const MILLIMETRE = 1e-3;
const MM_PER_HOUR = MILLIMETRE / 3600;
/** Cells add to a plot in whole numbers of this depth, so that their order does not matter. */
const GAIN_UNIT = 2 ** -50;

// A plot's soil.
const INITIAL = 0;
const RATE = 1;
const SUCTION = 2;
const DEFICIT = 3;
const SOIL_VALUES = 4;

/** What the threads share of the plots, besides the depths in `Records`. */
export interface Plots {
  soils: Float32Array;
  gains: BigInt64Array;
}

export function createPlots(count: number): Plots {
  return { soils: sharedArray(Float32Array, SOIL_VALUES * count), gains: sharedArray(BigInt64Array, count) };
}

/**
 * What Green and Ampt's soil takes in from water that stands on it: the root of d - M ln(1 + d / (F + M)) = K t.
 * `pull` is M, the suction plus the water's depth, times the deficit.
 */
export function greenAmptLoss(taken: number, pull: number, conducted: number): number {
  if (!(pull > 0 && conducted > 0)) return conducted;
  let depth = conducted + Math.sqrt(2 * pull * conducted);
  for (let i = 0, change = depth; i < 40 && change > 1e-9 * depth; i++) {
    const excess = depth - pull * Math.log1p(depth / (taken + pull)) - conducted;
    change = (excess * (taken + pull + depth)) / (taken + depth);
    depth -= change;
  }
  return depth;
}

/**
 * Takes the ground's losses out of each macro step. What the ground has taken is kept on plots, the nodes of one level
 * of the refinement trees, so no remesh moves it.
 */
export class Infiltration implements Works {
  readonly isDriving = false;
  private readonly model: Model;
  private readonly passes: Passes;
  private readonly records: Records;
  private readonly trees: TreeGeometry;
  private readonly plots: Plots;
  private readonly level: number;
  private readonly lost = new ExactSums(1);
  private readonly surface = new Surface();
  /** The cells that this thread will drain, with the depth that each loses; and the plots that they add to. */
  private drains: { patch: Patch; losses: Float64Array }[] = [];
  private readonly gained = new Map<number, bigint>();

  constructor(model: Model, passes: Passes, records: Records, trees: TreeGeometry, plots: Plots) {
    this.model = model;
    this.passes = passes;
    this.records = records;
    this.trees = trees;
    this.plots = plots;
    this.level = plotLevel(model);
  }

  /** Samples this thread's share of the plots, at their centres. */
  async sampleSoils(): Promise<void> {
    const { mesh, infiltration } = this.model;
    const { initial, rate, greenAmpt } = infiltration!;
    const fields = [initial, rate, ...(greenAmpt ? [greenAmpt.suction, greenAmpt.deficit] : [])];
    const samplers: Sampler[] = await Promise.all(fields.map(compileField));
    const units = [MILLIMETRE, MM_PER_HOUR, MILLIMETRE, 1];
    const [first, end] = this.passes.team.shareOf(mesh.triangles.length / 3);
    for (let root = first, plot = first * 4 ** this.level; root < end; root++) {
      const centre = centreOf(mesh, root);
      for (let own = 0; own < 4 ** this.level; own++, plot++) {
        const [x, y] = [0, 1].map((axis) => centre[axis] + this.offsetOf(root, own, axis));
        const bed = this.trees.ground.trueHeight(root, x - mesh.origin[0], y - mesh.origin[1]);
        samplers.forEach(
          (sample, k) => (this.plots.soils[SOIL_VALUES * plot + k] = units[k] * sample(x, y, bed, root)),
        );
      }
    }
  }

  /** From a base triangle's centroid to that of its plot. A corner child's lies halfway to that corner. */
  private offsetOf(root: number, own: number, axis: number): number {
    const { points, triangles } = this.model.mesh;
    const corners = [0, 1, 2].map((k) => points[2 * triangles[3 * root + k] + axis]);
    const mean = (corners[0] + corners[1] + corners[2]) / 3;
    let offset = 0;
    for (let level = this.level - 1, size = 0.5; level >= 0; level--, size /= 2) {
      const child = (own >> (2 * level)) & 3;
      if (child === 3) size = -size;
      else offset += size * (corners[child] - mean);
    }
    return offset;
  }

  prepare(): void {}

  wakes(): boolean {
    return false;
  }

  stir(): void {}

  /** The number of the plot that holds a node, or of the first in it. */
  private firstPlot(node: number): number {
    const { forest } = this.trees;
    const level = forest.level(node);
    if (level === 0) return node * 4 ** this.level;
    const own = level <= this.level ? forest.childIndex(node) * 4 ** (this.level - level) : 0;
    return this.firstPlot(forest.parent(node)) + own;
  }

  private capacity(plot: number, depth: number, seconds: number): number {
    const { soils } = this.plots;
    const at = SOIL_VALUES * plot;
    const taken = this.records.infiltrated[plot];
    const lossUnder = (water: number): number => {
      const pull = (soils[at + SUCTION] + water) * soils[at + DEFICIT];
      return greenAmptLoss(Math.max(0, taken - soils[at + INITIAL]), pull, soils[at + RATE] * seconds);
    };
    // The water falls as it soaks in.
    const lasting = lossUnder(depth - Math.min(depth, lossUnder(depth)) / 2);
    return Math.max(0, soils[at + INITIAL] - taken) + lasting;
  }

  /** The share of a cell's ground that is under water. */
  private wetShare(patch: Patch, cell: number): number {
    if (patch.isFlooded(cell)) return 1;
    const depth = patch.depth(cell);
    const rise = patch.flatLevel(cell, 1.01 * depth) - patch.flatLevel(cell, depth);
    const pooled = rise > 0.01 * depth ? (0.01 * depth) / rise : 1;
    return this.surface.read(patch, cell) ? pooled + this.surface.tilt * (1 - pooled) : 0;
  }

  private findLosses(patch: Patch, seconds: number, rained: number): Float64Array {
    const { forest } = this.trees;
    const losses = new Float64Array(patch.own);
    for (let i = 0, cell = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      const [first, end] = [cell, cell + PIECE_COUNT[forest.memory.pattern[leaf]]];
      let area = 0;
      for (; cell < end; cell++) area += patch.area(cell);
      for (let piece = first; piece < end; piece++) {
        const depth = patch.depth(piece);
        // Whether an idle cell's patch is awake depends on how the mesh is cut.
        if (depth === 0 || patch.timeClass(piece) === L.IDLE) continue;
        const plotsInLeaf = 4 ** (this.level - forest.level(leaf));
        const count = Math.max(1, plotsInLeaf);
        const firstPlot = this.firstPlot(leaf);
        const wet = this.wetShare(patch, piece);
        // Rain soaks in where it falls, also on the part of a cell that is not under water.
        const wanted = Array.from({ length: count }, (_, plot) => {
          const capacity = this.capacity(firstPlot + plot, depth, seconds);
          return wet * capacity + (1 - wet) * Math.min(capacity, rained);
        });
        const mean = wanted.reduce((a, b) => a + b) / count;
        losses[piece] = Math.min(mean, depth);
        const share = ((losses[piece] / mean) * patch.area(piece) * Math.min(1, plotsInLeaf)) / area;
        for (let plot = 0; mean > 0 && plot < count; plot++) {
          const gain = BigInt(Math.round((wanted[plot] * share) / GAIN_UNIT));
          this.gained.set(firstPlot + plot, gain + (this.gained.get(firstPlot + plot) ?? 0n));
        }
      }
    }
    return losses;
  }

  /** Water leaves with its own momentum, so what stays keeps its velocity. */
  private drain(patch: Patch, losses: Float64Array): void {
    const { f64 } = patch.arena;
    losses.forEach((loss, cell) => {
      if (loss === 0) return;
      const at = patch.stateAt(cell);
      const left = f64[at] - loss;
      this.lost.add(0, (f64[at] - left) * patch.area(cell));
      f64[at + (L.MOMENTUM >> 3)] *= left / f64[at];
      f64[at + (L.MOMENTUM >> 3) + 1] *= left / f64[at];
      f64[at] = left;
    });
  }

  commit({ start, end }: Timetable): void {
    const { passes, gained } = this;
    const { gains } = this.plots;
    const rained = this.model.rain ? integral(this.model.rain, start, end) : 0;
    passes.team.sync();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      mirrorFarGhosts(passes.arenas, patch);
      this.drains.push({ patch, losses: this.findLosses(patch, end - start, rained) });
    }
    for (const [plot, gain] of gained) Atomics.add(gains, plot, gain);
    passes.team.sync();
    this.lost.clear();
    for (const { patch, losses } of this.drains) this.drain(patch, losses);
    for (const plot of gained.keys()) {
      const gain = Atomics.exchange(gains, plot, 0n);
      if (gain > 0n) this.records.infiltrated[plot] += Number(gain) * GAIN_UNIT;
    }
    this.drains = [];
    gained.clear();
    this.lost.combine(passes.team);
    addVolumes(this.records.clock, 0, this.lost.total(0));
  }
}
