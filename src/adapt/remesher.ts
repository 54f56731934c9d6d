import * as L from '../kernel/layout.ts';
import type { Crew } from '../patches/crew.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import type { Clock } from '../solver/clock.ts';
import type { Planner } from '../solver/planner.ts';
import type { Drafter } from './drafter.ts';
import type { Forest } from './forest.ts';
import type { ForestEditor } from './forest-editor.ts';
import type { Indicator } from './indicator.ts';
import type { InitialState } from './initial-state.ts';
import type { Marker } from './marker.ts';
import type { Outliner } from './outliner.ts';
import type { Rebuilder } from './rebuilder.ts';

/** A split adds three leaves, and at most one cut to each of three neighbours. */
const MOST_CELLS_A_SPLIT = 6;
/** What the threshold is multiplied by, try after try, until the mesh fits within `maxCells`. */
const STRICTER = [1, 1.2, 1.2, 1.3, 1.5, 2, 3, 5, 10, 100, 1e4];
/** Tried first at the next remesh, so that the threshold comes down again. */
const RELAXED = 1 / 1.2;
const MOST_STRICTNESS_KEPT = 100;

const SPLITS = 0;
const OVERFLOWS = 1;

export interface RemesherParts {
  levels: number;
  crew: Crew;
  clock: Clock;
  planner: Planner;
  forest: Forest;
  outliner: Outliner;
  indicator: Indicator;
  marker: Marker;
  editor: ForestEditor;
  drafter: Drafter;
  rebuilder: Rebuilder;
  /** Told of every split that stands. */
  onSplit: (node: number) => void;
}

/** Adapts the mesh between macro steps. Every thread calls it, and they share all of its work. */
export class Remesher {
  private readonly parts: RemesherParts;
  private readonly counts = new Float64Array(2);

  constructor(parts: RemesherParts) {
    this.parts = parts;
  }

  /** With `initial`, new cells sample it in place of the old cells' water. Returns whether the mesh changed. */
  remesh(initial?: InitialState): boolean {
    const { crew, clock, planner, indicator, editor, drafter, rebuilder, outliner, onSplit } = this.parts;
    clock.remeshes++;
    clock.remeshedAt = clock.time;
    editor.remesh = drafter.remesh = 1 + (clock.remeshes % 255);
    // The first refinement shortens the macro step that was planned on the base mesh.
    clock.bufferedFor = planner.nextDuration / (initial && clock.remeshes === 1 ? 2 ** this.parts.levels : 1);
    this.editWithinLimit(indicator.measure(), initial);
    this.findStalePatches();
    drafter.shorelineSplits = drafter.changedNodes = 0;
    outliner.forget();
    rebuilder.rebuild(planner.timetable, !initial);
    editor.commit(onSplit);
    outliner.forget();

    clock.shorelineSplits += crew.team.count(drafter.shorelineSplits);
    const hasChanged = crew.team.count(drafter.changedNodes) > 0;
    if (hasChanged) clock.meshVersion++;
    clock.cells = crew.patches.reduce((sum, patch) => sum + patch.own, 0);
    clock.mostCells = Math.max(clock.mostCells, clock.cells);
    return hasChanged;
  }

  /** Raises the threshold until the mesh fits. Regions give way, a level at a time, only if they alone are too much. */
  private editWithinLimit(threshold: number, initial: InitialState | undefined): void {
    const { clock, marker } = this.parts;
    let strictness = Math.max(1, clock.strictness * RELAXED);
    for (; ; clock.relief++, strictness = 1) {
      marker.regions.relief = clock.relief;
      for (const stricter of STRICTER) {
        strictness *= stricter;
        clock.strictness = Math.min(strictness, MOST_STRICTNESS_KEPT);
        if (this.edit(threshold * strictness, true, initial)) return;
        clock.wasCapped = 1;
      }
      if (!marker.regions.haveLeastLevels) break;
    }
    this.edit(threshold, false, initial);
  }

  /** Splits and merges leaves, unless that would make too many cells. */
  private edit(threshold: number, maySplit: boolean, initial: InitialState | undefined): boolean {
    const { crew, clock, indicator, marker, editor, outliner } = this.parts;
    const { team } = crew;
    // The refined zone is widened by as far as its waves can run before the next remesh.
    const duration = clock.bufferedFor;
    indicator.useThreshold(threshold);
    crew.beginPass();
    for (let patch = crew.next(); patch; patch = crew.next()) {
      if (!patch.isAwake) continue;
      indicator.seed(patch, threshold);
      crew.seed(patch, L.SPREAD_REFINEMENT, duration);
    }
    crew.settle(L.SPREAD_REFINEMENT, duration);

    outliner.forget();
    crew.beginPass();
    for (let patch = crew.next(); patch; patch = crew.next()) {
      mirrorFarGhosts(crew.arenas, patch);
      marker.mark(patch, clock.time, maySplit, initial);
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
    return false;
  }

  private mergeAndFit(): boolean {
    const { crew, clock, marker, editor, drafter } = this.parts;
    const { counts } = this;
    editor.chooseMerges();
    counts[SPLITS] = editor.splits;
    counts[OVERFLOWS] = editor.hasOverflowed ? 1 : 0;
    crew.team.sum(counts);
    editor.applyMerges();
    crew.team.sync();
    if (counts[OVERFLOWS] > 0) return false;
    if (!marker.shoreline && clock.cells + MOST_CELLS_A_SPLIT * counts[SPLITS] <= clock.maxCells) return true;
    let cells = 0;
    crew.beginPass();
    for (let patch = crew.next(); patch; patch = crew.next()) cells += drafter.count(patch);
    return crew.team.count(cells) <= clock.maxCells;
  }

  private findStalePatches(): void {
    const { crew } = this.parts;
    crew.beginPass();
    for (let patch = crew.next(); patch; patch = crew.next()) patch.set(L.IS_STALE, this.isStale(patch) ? 1 : 0);
    crew.team.sync();
  }

  private isStale(patch: Patch): boolean {
    const { touchedIn } = this.parts.forest.memory;
    const { remesh } = this.parts.editor;
    for (let i = 0; i < patch.leafCount; i++) if (touchedIn[patch.leaf(i)] === remesh) return true;
    for (let cell = patch.own, total = patch.get(L.TOTAL_COUNT); cell < total; cell++) {
      if (touchedIn[patch.arena.i32[patch.ghostAt(cell) + (L.GHOST_PIECE >> 2)] >> 2] === remesh) return true;
    }
    return false;
  }
}
