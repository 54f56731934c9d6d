import { CENTRE_CHILD, type Forest } from '../forest/forest.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import * as L from '../kernel/layout.ts';
import type { Patch } from '../patches/patch.ts';
import type { Timetable } from '../solver/timetable.ts';
import { ARRIVAL, DEPTH, HAZARD, LEVEL, MAP_VALUES, type MapStore, SPEED, childPlace } from './store.ts';

/** Folds the peaks that the kernel kept through each step of a macro step into the maps. */
export class MapGatherer {
  private readonly store: MapStore;
  private readonly forest: Forest;
  /** One leaf's values over the macro step, and its time under water. */
  private readonly latest = new Float64Array(MAP_VALUES + 1);

  constructor(store: MapStore, forest: Forest) {
    this.store = store;
    this.forest = forest;
  }

  private placeOf(node: number): number {
    const { forest } = this;
    return node < forest.roots
      ? node
      : childPlace(this.store, this.placeOf(forest.parent(node)), forest.childIndex(node));
  }

  noteSplit(node: number): void {
    if (this.forest.level(node) < this.store.level) this.store.wasSplit[this.placeOf(node)] = 1;
  }

  gather(patch: Patch, timetable: Timetable): void {
    const { forest, latest } = this;
    const { values, durations, level } = this.store;
    const { pattern } = forest.memory;
    patch.kernel.evaluatePeaks(patch.address);
    for (let i = 0, cell = 0; i < patch.leafCount; i++) {
      let node = patch.leaf(i);
      const first = cell;
      cell += PIECE_COUNT[pattern[node]];
      if (!this.readPeaks(patch, first, cell, timetable)) continue;
      // Under a map cell that is refined further, the leaf at its centre speaks for it.
      while (forest.level(node) > level && forest.childIndex(node) === CENTRE_CHILD) node = forest.parent(node);
      if (forest.level(node) > level) continue;
      const place = this.placeOf(node);
      const at = MAP_VALUES * place;
      const isNew = values[at + DEPTH] === 0;
      if (isNew) values[at + ARRIVAL] = latest[ARRIVAL];
      for (let k = DEPTH; k <= HAZARD; k++) if (isNew || latest[k] > values[at + k]) values[at + k] = latest[k];
      durations[place] += latest[MAP_VALUES];
    }
  }

  /** Takes the greatest values of a leaf's cells. Returns whether any of them was wet. */
  private readPeaks(patch: Patch, first: number, end: number, { start, end: now }: Timetable): boolean {
    const { latest } = this;
    const { wetDepth } = this.store;
    const { f32, f64, workspace } = patch.arena;
    let isWet = false;
    for (let cell = first; cell < end; cell++) {
      const peaks = (patch.get(L.PEAKS) + cell * L.PEAK_BYTES) >> 2;
      const depth = f64[((workspace + L.DEPTHS) >> 3) + cell];
      if (depth <= wetDepth) continue;
      const wasWet = f64[(patch.get(L.SAVED) + cell * L.SAVED_BYTES) >> 3] > wetDepth;
      const wetTime = Math.min(f32[peaks + (L.WET_TIME >> 2)], now - start);
      const level = f64[(workspace + L.VALUES + cell * L.VALUE_BYTES + L.LEVEL) >> 3];
      const speed = Math.sqrt(f32[peaks + (L.PEAK_SPEED_SQUARED >> 2)]);
      const hazard = Math.sqrt(f32[peaks + (L.PEAK_MOMENTUM_SQUARED >> 2)]);
      const arrival = wasWet ? start : now - wetTime;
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
}
