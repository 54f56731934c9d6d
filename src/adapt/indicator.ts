import * as L from '../kernel/layout.ts';
import type { AdaptSettings } from '../model/model.ts';
import type { Passes } from '../patches/passes.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import { LEVEL, Surface } from '../patches/surface.ts';
import type { Stepper } from '../solver/stepper.ts';
import type { Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';

/** Far above round-off, and far below any flow worth refining. */
const DEFAULT_FLOOR = 1e-9;

/** Under this share of the threshold, a change may be the mesh's own ripples, which run in any direction. */
const CLEAR_SHARE = 0.03;

interface Rule {
  /** Each further level takes this many times the error. */
  perLevel: number;
  /** A cell keeps its level down to this share of the threshold, below which its parent would not be flagged again. */
  keep: number;
}

const RULES: Record<AdaptSettings['indicator'], Rule> = {
  // In smooth flow a parent's jump is four times its child's, so merging any sooner would make the mesh flicker.
  jump: { perLevel: 2, keep: 1 / 4 },
  wlr: { perLevel: 4, keep: 1 / 10 },
  'wlr-paper': { perLevel: 2, keep: 1 / 8 },
  gradient: { perLevel: 2, keep: 1 / 2 },
};

/** Measures each cell's error, and says which level it earns. */
export class Indicator {
  private readonly settings: AdaptSettings;
  private readonly passes: Passes;
  private readonly forest: Forest;
  private readonly stepper: Stepper;
  private readonly surface = new Surface();
  private readonly greatest = new Float64Array(1);

  constructor(settings: AdaptSettings, passes: Passes, forest: Forest, stepper: Stepper) {
    this.settings = settings;
    this.passes = passes;
    this.forest = forest;
    this.stepper = stepper;
  }

  /** Leaves the errors in the awake patches' states, and returns the threshold for refinement. */
  measure(isStart: boolean): number {
    const { passes, greatest } = this;
    const { indicator, tolerance, floor = DEFAULT_FLOOR } = this.settings;
    if (indicator === 'jump') return Math.max(this.measureJumps(isStart), floor, Number.MIN_VALUE);
    if (indicator !== 'gradient') {
      this.stepper.beginTrial();
      passes.beginStage(this.stepper.planner.timetable.slowest);
      for (let patch = passes.next(); patch; patch = passes.next()) this.stepper.tryStep(patch, indicator === 'wlr');
      passes.team.sync();
    }
    greatest[0] = 0;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      const worst =
        indicator === 'gradient'
          ? this.measureGradients(patch)
          : patch.kernel.sumResiduals(patch.ref, indicator === 'wlr' ? 1 : 0);
      greatest[0] = Math.max(greatest[0], worst);
    }
    passes.team.max(greatest);
    return Math.max(tolerance * greatest[0], floor, Number.MIN_VALUE);
  }

  /** Returns the threshold. */
  private measureJumps(isStart: boolean): number {
    const { passes, stepper } = this;
    const { accuracy, tolerance, flowShare = 0 } = this.settings;
    const greatest = new Float64Array(2);
    stepper.beginTrial();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      mirrorFarGhosts(passes.arenas, patch);
      patch.kernel.measureJumps(patch.address, stepper.planner.timetable.slowest, isStart ? 0 : 1);
      for (let i = 0; i < 2; i++) greatest[i] = Math.max(greatest[i], patch.arena.results[i]);
    }
    passes.team.max(greatest);
    const [jump, wave] = greatest;
    return accuracy ?? Math.max(tolerance * jump, flowShare * wave);
  }

  /** Returns the greatest. */
  private measureGradients(patch: Patch): number {
    const { surface } = this;
    let greatest = 0;
    mirrorFarGhosts(this.passes.arenas, patch);
    for (let cell = 0; cell < patch.own; cell++) {
      const isMeasured = patch.isFlooded(cell) && patch.timeClass(cell) !== L.IDLE && surface.read(patch, cell, false);
      const error = isMeasured ? surface.slope(LEVEL, 0) ** 2 + surface.slope(LEVEL, 1) ** 2 : 0;
      patch.setError(cell, error);
      greatest = Math.max(greatest, error);
    }
    return greatest;
  }

  /** Call on all threads before `seed`. */
  useThreshold(threshold: number): void {
    this.passes.arenas.configure(L.CLEAR_ERROR, CLEAR_SHARE * threshold);
  }

  /** Keys each cell with the level that it earns, or 0 if it may coarsen. */
  seed(patch: Patch, threshold: number): void {
    const { pattern } = this.forest.memory;
    const { levels, indicator } = this.settings;
    const { perLevel, keep } = RULES[indicator];
    mirrorFarGhosts(this.passes.arenas, patch);
    for (let i = 0, cell = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      const level = this.forest.level(leaf);
      // A residual falls as its cell is refined, so it earns further levels; a gradient does not, so it earns a level.
      const from = indicator === 'gradient' ? 0 : level;
      const keepAbove = keep * threshold * (indicator === 'gradient' ? 2 ** (level - 1) : 1);
      for (const end = cell + PIECE_COUNT[pattern[leaf]]; cell < end; cell++) {
        const error = patch.error(cell);
        let earned = error > threshold ? from : 0;
        for (let bar = threshold; error > bar && earned < levels; bar *= perLevel) earned++;
        patch.setKey(cell, L.LEVEL_KEY * (error > keepAbove ? Math.max(earned, level) : earned));
      }
    }
    for (let cell = patch.own, near = patch.get(L.NEAR_COUNT); cell < near; cell++) patch.setKey(cell, 0);
  }
}
