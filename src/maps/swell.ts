// Ground that starts wet has its arrival when the water has risen by the wet depth.
import { CENTRE_CHILD } from '../forest/forest.ts';
import type { Course } from '../patches/course.ts';
import type { Patch } from '../patches/patch.ts';
import type { Timetable } from '../solver/timetable.ts';
import {
  ARRIVAL,
  AWAITED,
  MAP_VALUES,
  RISE_VALUES,
  RISEN,
  RUNG_ARRIVALS,
  RUNGS,
  SEEN,
  SWELL_VALUES,
} from './fields.ts';
import type { MapStore } from './nodes.ts';

export const NONE = -1;

/**
 * Adds up each macro step's change of level. A difference from the first level would not do, since the cells that
 * take each other's place on a sloping river stand at different levels.
 */
export class Swell {
  private readonly store: MapStore;
  private readonly course: Course;

  constructor(store: MapStore, course: Course) {
    this.store = store;
    this.course = course;
  }

  /** Whether a place was a leaf, and still awaited its arrival, in the macro step before this one. */
  wasAwaiting(place: number, { start }: Timetable): boolean {
    const { values, swells } = this.store;
    return values[MAP_VALUES * place + ARRIVAL] === AWAITED && swells[SWELL_VALUES * place + SEEN] === start;
  }

  /** A place below this one that was awaiting, or -1. */
  awaitingBelow(place: number, timetable: Timetable): number {
    const first = this.store.firstChildren[place];
    for (let k = 0; first > 0 && k < 4; k++) {
      const child = first + ((CENTRE_CHILD + k) & 3);
      const found = this.wasAwaiting(child, timetable) ? child : this.awaitingBelow(child, timetable);
      if (found !== NONE) return found;
    }
    return NONE;
  }

  /** Has a place await its arrival, with the rise so far of the one that it follows, if there is one. */
  begin(place: number, predecessor: number): void {
    const { values, swells } = this.store;
    values[MAP_VALUES * place + ARRIVAL] = AWAITED;
    if (predecessor !== NONE) swells[SWELL_VALUES * place + RISEN] = swells[SWELL_VALUES * predecessor + RISEN];
  }

  follow(place: number, patch: Patch, cell: number, { start, end }: Timetable): void {
    const { course } = this;
    const { values, swells, rises, wetDepth } = this.store;
    const at = SWELL_VALUES * place;
    const hasLevels = rises.length > 0;
    const before = hasLevels ? course.startLevel(cell) : course.startDepth(cell);
    const climb = (hasLevels ? course.peakLevel(cell) : course.peakDepth(cell)) - before;
    const wanted = wetDepth - swells[at + RISEN];
    if (climb <= wanted) {
      swells[at + RISEN] += (hasLevels ? course.endLevel(cell) : patch.depth(cell)) - before;
      swells[at + SEEN] = end;
      return;
    }
    // Water that had not begun to rise is taken to do so halfway through the macro step, since a bore may come at any time.
    const onset = Math.min(1, wanted / wetDepth) / 2;
    const arrival = wanted > 0 ? start + (end - start) * (onset + ((1 - onset) * wanted) / climb) : start;
    values[MAP_VALUES * place + ARRIVAL] = arrival;
    for (let rung = 0, to = RISE_VALUES * place + RUNG_ARRIVALS; hasLevels && rung < RUNGS; rung++, to++) {
      rises[to] = Math.max(rises[to], arrival);
    }
  }
}
