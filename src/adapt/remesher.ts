import * as L from '../kernel/layout.ts';
import type { Passes } from '../patches/passes.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import type { Clock } from '../solver/clock.ts';
import type { Planner } from '../solver/planner.ts';
import type { LeafTransfer } from './leaf-transfer.ts';
import type { Forest } from '../forest/forest.ts';
import type { ForestEditor } from '../forest/forest-editor.ts';
import type { Indicator } from './indicator.ts';
import type { Marker } from './marker.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import type { PatchReplacer } from './patch-replacer.ts';

/** A split adds three leaves, and at most one cut to each of three neighbours. */
const MOST_CELLS_A_SPLIT = 6;
/** What the threshold is multiplied by, try after try, until the mesh fits within `maxCells`. */
const STRICTER = [1, 1.2, 1.2, 1.3, 1.5, 2, 3, 5, 10, 100, 1e4];
/** Tried first at the next remesh, so that the threshold comes down again. */
const RELAXED = 1 / 1.2;
const MOST_STRICTNESS_KEPT = 100;

const SPLITS = 0;
const OVERFLOWS = 1;

export interface RemesherNeeds {
  levels: number;
  passes: Passes;
  clock: Clock;
  planner: Planner;
  forest: Forest;
  trees: TreeGeometry;
  indicator: Indicator;
  marker: Marker;
  editor: ForestEditor;
  transfer: LeafTransfer;
  replacer: PatchReplacer;
  /** Told of every split that stands. */
  onSplit: (node: number) => void;
}

/** Adapts the mesh between macro steps. Every thread calls it, and they share all of its work. */
export class Remesher {
  private readonly needs: RemesherNeeds;
  private readonly counts = new Float64Array(2);

  constructor(needs: RemesherNeeds) {
    this.needs = needs;
  }

  /** At the start, new cells sample the initial state in place of the old cells' water. Returns whether the mesh changed. */
  remesh(isStart: boolean = false): boolean {
    const { passes, clock, planner, indicator, editor, transfer, replacer, trees, onSplit } = this.needs;
    clock.remeshes++;
    clock.remeshedAt = clock.time;
    editor.remesh = transfer.remesh = 1 + (clock.remeshes % 255);
    // The first refinement shortens the macro step that was planned on the base mesh.
    clock.bufferedFor = planner.nextDuration / (isStart && clock.remeshes === 1 ? 2 ** this.needs.levels : 1);
    this.editWithinLimit(indicator.measure(isStart), isStart);
    this.findStalePatches();
    transfer.shorelineSplits = transfer.changedNodes = 0;
    trees.forget();
    replacer.rebuild(planner.timetable, !isStart);
    editor.commit(onSplit);
    transfer.endRemesh();
    trees.forget();

    clock.shorelineSplits += passes.team.count(transfer.shorelineSplits);
    const hasChanged = passes.team.count(transfer.changedNodes) > 0;
    if (hasChanged) clock.meshVersion++;
    clock.cells = passes.patches.reduce((sum, patch) => sum + patch.own, 0);
    clock.mostCells = Math.max(clock.mostCells, clock.cells);
    return hasChanged;
  }

  /** Raises the threshold until the mesh fits. Regions give way, a level at a time, only if they alone are too much. */
  private editWithinLimit(threshold: number, isStart: boolean): void {
    const { clock, marker } = this.needs;
    let strictness = Math.max(1, clock.strictness * RELAXED);
    for (; ; clock.relief++, strictness = 1) {
      marker.regions.relief = clock.relief;
      for (const stricter of STRICTER) {
        strictness *= stricter;
        clock.strictness = Math.min(strictness, MOST_STRICTNESS_KEPT);
        if (this.edit(threshold * strictness, true, isStart)) return;
        clock.wasCapped = 1;
      }
      if (!marker.regions.haveLeastLevels) break;
    }
    this.edit(threshold, false, isStart);
  }

  /** Splits and merges leaves, unless that would make too many cells. */
  private edit(threshold: number, maySplit: boolean, isStart: boolean): boolean {
    const { passes, clock, indicator, marker, editor, trees } = this.needs;
    const { team } = passes;
    // The refined zone is widened by as far as its waves can run before the next remesh.
    const duration = clock.bufferedFor;
    indicator.useThreshold(threshold);
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      if (!patch.isAwake) continue;
      indicator.seed(patch, threshold);
      passes.seed(patch, L.SPREAD_REFINEMENT, duration);
    }
    passes.settle(L.SPREAD_REFINEMENT, duration);

    trees.forget();
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) {
      mirrorFarGhosts(passes.arenas, patch);
      marker.mark(patch, clock.time, maySplit, !isStart);
    }
    team.sync();
    if (marker.shoreline) {
      marker.shoreline.review();
      team.sync();
      marker.shoreline.splitRefused();
      team.sync();
    }
    if (this.mergeAndFit() || !maySplit) return true;
    editor.undo();
    team.sync();
    // If it was only the forest's arrays that were too short, the same edit is made again.
    return this.counts[OVERFLOWS] > 0 && this.needs.forest.grow() && this.edit(threshold, maySplit, isStart);
  }

  private mergeAndFit(): boolean {
    const { passes, clock, marker, editor, transfer } = this.needs;
    const { counts } = this;
    editor.chooseMerges();
    counts[SPLITS] = editor.splits;
    counts[OVERFLOWS] = editor.hasOverflowed ? 1 : 0;
    passes.team.sum(counts);
    editor.applyMerges();
    passes.team.sync();
    if (counts[OVERFLOWS] > 0) return false;
    if (!marker.shoreline && clock.cells + MOST_CELLS_A_SPLIT * counts[SPLITS] <= clock.maxCells) return true;
    let cells = 0;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) cells += transfer.count(patch);
    return passes.team.count(cells) <= clock.maxCells;
  }

  private findStalePatches(): void {
    const { passes } = this.needs;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) patch.set(L.IS_STALE, this.isStale(patch) ? 1 : 0);
    passes.team.sync();
  }

  private isStale(patch: Patch): boolean {
    const { touchedIn } = this.needs.forest.memory;
    const { remesh } = this.needs.editor;
    for (let i = 0; i < patch.leafCount; i++) if (touchedIn[patch.leaf(i)] === remesh) return true;
    for (let cell = patch.own, total = patch.get(L.TOTAL_COUNT); cell < total; cell++) {
      if (touchedIn[patch.ghostLeaf(cell)] === remesh) return true;
    }
    return false;
  }
}
