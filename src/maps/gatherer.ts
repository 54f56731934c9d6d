import { CENTRE_CHILD, type Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { Course } from '../patches/course.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Arenas } from '../patches/arenas.ts';
import type { Patch } from '../patches/patch.ts';
import { LEVEL as SURFACE_LEVEL, Surface } from '../patches/surface.ts';
import type { Timetable } from '../solver/timetable.ts';
import { ARRIVAL, AWAITED, BASE, DEPTH, EVEN_RELIEF, HAZARD, LEVEL, LOW, MAP_VALUES, RELIEF } from './fields.ts';
import { RISE_VALUES, RUNGS, RUNG_ARRIVALS, RUNG_DURATIONS, rungHeight } from './fields.ts';
import { SLOPE_X, SLOPE_Y, SPEED, SURFACE_VALUES, TILT } from './fields.ts';
import { catchUp, divide, type MapStore } from './nodes.ts';
import { NONE, Swell } from './swell.ts';

/** A cell on uneven fine ground is wet once its deepest water passes the wet depth, and its mean depth this share of that. */
const LEAST_MEAN_SHARE = 1e-4;

/** Folds the peaks that the kernel kept through each step of a macro step into the maps. */
export class MapGatherer {
  private readonly store: MapStore;
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  private readonly arenas: Arenas;
  private readonly course = new Course();
  private readonly swell: Swell;
  private readonly surface = new Surface();
  /** One leaf's values over the macro step, and its time under water. */
  private readonly latest = new Float64Array(MAP_VALUES + 1);
  /** The cell of that leaf whose water stood highest. */
  private highest = 0;

  constructor(store: MapStore, trees: TreeGeometry, arenas: Arenas) {
    this.store = store;
    this.forest = trees.forest;
    this.trees = trees;
    this.arenas = arenas;
    this.swell = new Swell(store, this.course);
  }

  private placeOf(node: number): number {
    const { forest } = this;
    if (node < forest.roots) return node;
    return this.store.firstChildren[this.placeOf(forest.parent(node))] + forest.childIndex(node);
  }

  /** Another thread may have split an ancestor, and not yet said so. */
  private takePlace(node: number): number {
    const { forest } = this;
    return node < forest.roots
      ? node
      : divide(this.store, this.takePlace(forest.parent(node))) + forest.childIndex(node);
  }

  noteSplit(node: number): void {
    if (this.forest.level(node) < this.store.level) divide(this.store, this.takePlace(node));
  }

  gather(patch: Patch, timetable: Timetable): void {
    catchUp(this.store);
    const { forest, latest } = this;
    const { values, durations, rises, level, wetDepth } = this.store;
    const { pattern } = forest.memory;
    mirrorFarGhosts(this.arenas, patch);
    this.course.read(patch, rises.length > 0 ? LEAST_MEAN_SHARE * wetDepth : wetDepth, rises.length > 0);
    for (let i = 0, cell = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      const first = cell;
      cell += PIECE_COUNT[pattern[leaf]];
      if (!this.readPeaks(patch, first, cell, timetable)) continue;
      // Under a map cell that is refined further, the leaf at its centre speaks for it.
      let node = leaf;
      while (forest.level(node) > level && forest.childIndex(node) === CENTRE_CHILD) node = forest.parent(node);
      if (forest.level(node) > level) continue;
      const place = this.placeOf(node);
      const at = MAP_VALUES * place;
      const isNew = values[at + DEPTH] === 0;
      if (isNew) values[at + ARRIVAL] = latest[ARRIVAL];
      if (isNew || Math.fround(latest[LEVEL]) > values[at + LEVEL]) this.notePeak(patch, leaf, first, place, timetable);
      for (let k = DEPTH; k <= HAZARD; k++) if (isNew || latest[k] > values[at + k]) values[at + k] = latest[k];
      durations[place] += latest[MAP_VALUES];
      if (isNew && rises.length > 0) this.beginRise(first, cell, place);
      if (rises.length > 0 && rises[RISE_VALUES * place + RELIEF] > 0) this.noteRise(place, timetable);
      if (isNew || values[at + ARRIVAL] === AWAITED) this.awaitRise(patch, node, place, isNew, timetable);
    }
  }

  /** A node that has just become a leaf goes on from the one whose water it took over. */
  private awaitRise(patch: Patch, node: number, place: number, isNew: boolean, timetable: Timetable): void {
    const { swell, forest, course, highest: cell } = this;
    if (isNew && course.startDepth(cell) <= this.store.wetDepth && !this.holdsPuddle(cell, true)) return;
    if (isNew || !swell.wasAwaiting(place, timetable)) {
      let predecessor = swell.awaitingBelow(place, timetable);
      for (let above = node; predecessor === NONE && above >= forest.roots;) {
        above = forest.parent(above);
        if (swell.wasAwaiting(this.placeOf(above), timetable)) predecessor = this.placeOf(above);
      }
      if (isNew && predecessor === NONE && timetable.start > 0) return;
      swell.begin(place, predecessor);
    }
    swell.follow(place, patch, cell, timetable);
  }

  /** Takes the greatest values of a leaf's cells. Returns whether any of them was wet. */
  private readPeaks(patch: Patch, first: number, end: number, { start, end: now }: Timetable): boolean {
    const { latest, course } = this;
    const { wetDepth } = this.store;
    let isWet = false;
    for (let cell = first; cell < end; cell++) {
      const depth = course.peakDepth(cell);
      if (depth <= wetDepth && !this.holdsPuddle(cell, false)) continue;
      const level = course.peakLevel(cell);
      const speed = course.peakSpeed(cell);
      const hazard = course.peakMomentum(cell);
      const wetTime = Math.min(course.wetTime(cell), now - start);
      const arrival = course.startDepth(cell) > wetDepth ? start : now - wetTime;
      if (!isWet || level > latest[LEVEL]) this.highest = cell;
      latest[DEPTH] = isWet && latest[DEPTH] > depth ? latest[DEPTH] : depth;
      latest[LEVEL] = isWet && latest[LEVEL] > level ? latest[LEVEL] : level;
      latest[SPEED] = isWet && latest[SPEED] > speed ? latest[SPEED] : speed;
      latest[HAZARD] = isWet && latest[HAZARD] > hazard ? latest[HAZARD] : hazard;
      latest[ARRIVAL] = isWet && latest[ARRIVAL] < arrival ? latest[ARRIVAL] : arrival;
      latest[MAP_VALUES] = isWet && latest[MAP_VALUES] > wetTime ? latest[MAP_VALUES] : wetTime;
      isWet = true;
    }
    return isWet;
  }

  private holdsPuddle(cell: number, isAtStart: boolean): boolean {
    const { course } = this;
    const { wetDepth, rises } = this.store;
    if (rises.length === 0) return false;
    if ((isAtStart ? course.startDepth(cell) : course.peakDepth(cell)) <= LEAST_MEAN_SHARE * wetDepth) return false;
    const low = course.low(cell);
    const level = isAtStart ? course.startLevel(cell) : course.peakLevel(cell);
    return course.top(cell) - low > EVEN_RELIEF * wetDepth && level - low > wetDepth;
  }

  /** The surface at a new peak is the present one, lifted to the peak's volume. */
  private notePeak(patch: Patch, leaf: number, first: number, place: number, { start, end }: Timetable): void {
    const { course, surface, highest: cell } = this;
    const { peakTimes, surfaces } = this.store;
    const peak = course.peakDepth(cell);
    const isAtStart = Math.fround(course.startDepth(cell)) >= Math.fround(peak);
    peakTimes[place] = isAtStart
      ? start
      : Math.fround(patch.depth(cell)) >= Math.fround(peak)
        ? end
        : (start + end) / 2;
    if (surfaces.length === 0) return;
    // A peak that has passed, such as a reservoir's first level, did not have the slope that came after it.
    const hasSlope = !isAtStart && surface.read(patch, cell);
    const tilt = hasSlope ? surface.tilt : 0;
    let base = (1 - tilt) * course.peakLevel(cell) + tilt * peak;
    if (hasSlope) base -= surface.wetCentreLift;
    if (hasSlope && this.forest.memory.pattern[leaf] !== 0) {
      const geometry = this.trees.cutLeaf(leaf);
      const dx = geometry.middle(0) - geometry.centre(cell - first, 0);
      base += surface.increment(SURFACE_LEVEL, dx, geometry.middle(1) - geometry.centre(cell - first, 1));
    }
    const at = SURFACE_VALUES * place;
    surfaces[at + BASE] = base;
    surfaces[at + SLOPE_X] = hasSlope ? surface.slope(SURFACE_LEVEL, 0) + 0 : 0;
    surfaces[at + SLOPE_Y] = hasSlope ? surface.slope(SURFACE_LEVEL, 1) + 0 : 0;
    surfaces[at + TILT] = tilt + 0;
  }

  private beginRise(first: number, end: number, place: number): void {
    const { course } = this;
    const { rises, wetDepth } = this.store;
    let low = Infinity;
    let top = -Infinity;
    for (let cell = first; cell < end; cell++) {
      low = Math.min(low, course.low(cell));
      top = Math.max(top, course.top(cell));
    }
    if (top - low <= EVEN_RELIEF * wetDepth) return;
    const at = RISE_VALUES * place;
    rises[at + LOW] = low;
    rises[at + RELIEF] = top - low;
    rises.fill(Infinity, at + RUNG_ARRIVALS, at + RUNG_ARRIVALS + RUNGS);
  }

  /** Within a macro step the level is taken to change evenly, from when the cell got wet. */
  private noteRise(place: number, { start, end }: Timetable): void {
    const { course, highest: cell } = this;
    const { rises, wetDepth } = this.store;
    const at = RISE_VALUES * place;
    const before = course.startLevel(cell);
    const after = course.endLevel(cell);
    const peak = course.peakLevel(cell);
    const wetTime = Math.min(course.wetTime(cell), end - start);
    const span = course.startDepth(cell) <= wetDepth && wetTime > 0 ? wetTime : end - start;
    for (let rung = 0; rung < RUNGS; rung++) {
      const mark = rises[at + LOW] + rises[at + RELIEF] * rungHeight(rung) + wetDepth;
      if (peak <= mark) return;
      if (rises[at + RUNG_ARRIVALS + rung] === Infinity) {
        rises[at + RUNG_ARRIVALS + rung] = before > mark ? start : end - (span * (peak - mark)) / (peak - before);
      }
      const higher = Math.max(before, after);
      const lower = Math.min(before, after);
      if (lower > mark) rises[at + RUNG_DURATIONS + rung] += end - start;
      else if (higher > mark) rises[at + RUNG_DURATIONS + rung] += (span * (higher - mark)) / (higher - lower);
    }
  }
}
