import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import { distance } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Culvert } from '../model/structures.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import type { Timetable } from '../solver/timetable.ts';
import { STRUCTURE_READINGS, type Works } from '../solver/works.ts';
import { criticalDepth, culvertFlow, wetArea } from './culvert-law.ts';
import { type Entry, entriesByPatch, levelIn, valueOf } from './entries.ts';
import { Trace } from './trace.ts';

/** The most that one exchange takes of the water above the invert, and of the difference of the levels. */
const MOST_DRAWN = 0.5;
const MOST_LEVELLED = 0.9;

/** The cells at one end of a culvert, as they are now. */
class Mouth {
  /** The mean over its water, or its lowest ground. */
  readonly level: number;
  readonly isWet: boolean;
  private readonly cells: Entry[];
  private readonly levels: number[];
  private shares: number[] = [];

  constructor(cells: Entry[]) {
    this.cells = cells;
    this.levels = cells.map(({ patch, place }) => levelIn(patch, place));
    const volumes = cells.map(({ patch, place }) => patch.depth(place) * patch.area(place));
    const whole = volumes.reduce((a, b) => a + b, 0);
    const lowest = this.levels.reduce((a, b) => Math.min(a, b), Infinity);
    this.isWet = whole > 0;
    this.level = volumes.reduce(
      (sum, each, i) => (each > 0 ? sum + (each / whole) * (this.levels[i] - lowest) : sum),
      lowest,
    );
  }

  private shareBy(weigh: (patch: Patch, cell: number, level: number) => number): number {
    const weights = this.cells.map(({ patch, place }, i) =>
      isStepped(patch, place) ? patch.area(place) * Math.max(0, weigh(patch, place, this.levels[i])) : 0,
    );
    const whole = weights.reduce((a, b) => a + b, 0);
    this.shares = weights.map((weight) => (whole > 0 ? weight / whole : 0));
    return whole;
  }

  /** Shares a draught by the water above the invert, and returns the volume of that. */
  drawAbove(invert: number): number {
    return this.shareBy((patch, cell, level) => Math.min(patch.depth(cell), level - invert));
  }

  /** Shares a delivery by the depth that the cells would have under this much more water. Returns whether any takes it. */
  fillUnder(depth: number): boolean {
    return this.shareBy((patch, cell) => this.level + depth - patch.flatLevel(cell, 0)) > 0;
  }

  /** How far its level would rise with this volume, or fall. */
  riseWith(volume: number): number {
    return this.cells.reduce((sum, { patch, place }, i) => {
      const depth = Math.max(0, patch.depth(place) + (volume * this.shares[i]) / patch.area(place));
      return sum + this.shares[i] * (patch.flatLevel(place, depth) - this.levels[i]);
    }, 0);
  }

  /** Water that comes has the velocity `jet`. Water that goes takes its own momentum along. */
  add(volume: number, jet: Point): void {
    this.cells.forEach(({ patch, place }, i) => {
      const { f64 } = patch.arena;
      const at = patch.stateAt(place);
      const rise = (volume * this.shares[i]) / patch.area(place);
      if (rise === 0) return;
      for (const axis of [0, 1]) f64[at + 2 + axis] += rise * (rise > 0 ? jet[axis] : f64[at + 2 + axis] / f64[at]);
      f64[at] += rise;
    });
  }
}

function isStepped(patch: Patch, cell: number): boolean {
  return patch.isAwake && patch.timeClass(cell) !== L.IDLE;
}

interface Course {
  cells: Entry[][];
  speed: number;
  /** The slowest class among its cells. */
  timeClass: number;
  trace: Trace;
}

/**
 * Moves the culverts' water whenever all the cells at both ends begin a step. The first thread does it alone while the
 * others wait, so both ends book the same volume.
 */
export class Culverts implements Works {
  readonly isDriving = false;
  private readonly culverts: Culvert[];
  private readonly first: number;
  private readonly gravity: number;
  private readonly passes: Passes;
  private readonly courses: Course[];
  private entries = new Map<Patch, Entry[]>();

  constructor(culverts: Culvert[], first: number, gravity: number, passes: Passes) {
    this.culverts = culverts;
    this.first = first;
    this.gravity = gravity;
    this.passes = passes;
    this.courses = culverts.map(() => ({ cells: [], speed: 0, timeClass: 0, trace: new Trace() }));
  }

  prepare(): void {
    this.entries = entriesByPatch(this.passes.patches, S.CULVERT_CELL);
    for (const course of this.courses) course.cells = [[], []];
    for (const entry of [...this.entries.values()].flat()) {
      this.courses[entry.index - this.first].cells[valueOf(entry, S.CULVERT_END)].push(entry);
    }
    this.courses.forEach((course, i) => {
      const { ends, barrel } = this.culverts[i];
      const mouths = course.cells.map((cells) => new Mouth(cells));
      const level = Math.max(...mouths.map((mouth) => (mouth.isWet ? mouth.level : -Infinity)));
      const head = Math.min(level - Math.max(ends[0].invert, ends[1].invert), 2 * barrel.height);
      course.speed = head > 0 ? Math.sqrt(this.gravity * head) : 0;
    });
  }

  wakes(patch: Patch): boolean {
    return this.entries.get(patch)?.some(({ index }) => this.courses[index - this.first].speed > 0) ?? false;
  }

  stir(patch: Patch): void {
    for (const { index, place } of this.entries.get(patch) ?? []) {
      const { speed } = this.courses[index - this.first];
      if (speed > 0) patch.kernel.stir(patch.address, place, speed);
    }
  }

  begin({ slowest }: Timetable): void {
    for (const course of this.courses) {
      const stepped = course.cells.flat().filter(({ patch, place }) => isStepped(patch, place));
      const timeClass = stepped.reduce((most, { patch, place }) => Math.max(most, patch.timeClass(place)), 0);
      course.timeClass = course.speed > 0 ? timeClass : slowest;
    }
  }

  enterStage(timetable: Timetable, isTrial: boolean): void {
    const { team } = this.passes;
    if (isTrial || !timetable.isFirstStage) return;
    let isAnyDue = false;
    for (let i = 0; i < this.courses.length; i++) {
      if (this.courses[i].timeClass > timetable.active) continue;
      isAnyDue = true;
      if (team.rank === 0) this.exchange(this.culverts[i], this.courses[i], timetable);
    }
    if (isAnyDue) team.syncCrew();
  }

  private exchange(culvert: Culvert, { cells, timeClass, trace }: Course, timetable: Timetable): void {
    const mouths = cells.map((each) => new Mouth(each));
    const from = mouths[0].level >= mouths[1].level ? 0 : 1;
    const step = timetable.steps[timeClass];
    const volume = from === 1 && culvert.hasFlap ? 0 : this.move(culvert, mouths, from, step);
    const [upstream, downstream] = mouths.map(({ level }) => level);
    const flow = from === 0 ? volume / step : 0 - volume / step;
    trace.note(timetable.tick, timetable.ends(timeClass), flow, upstream, upstream, downstream);
  }

  /** Returns the volume. */
  private move({ barrel, barrels, ends }: Culvert, mouths: Mouth[], from: number, step: number): number {
    const [head, tail, inlet, outlet] = [mouths[from], mouths[1 - from], ends[from], ends[1 - from]];
    const wanted = barrels * step * culvertFlow(barrel, head.level, tail.level, inlet.invert, outlet.invert);
    if (!(wanted > 0) || !tail.fillUnder(barrel.height / 2)) return 0;
    let volume = Math.min(wanted, MOST_DRAWN * head.drawAbove(inlet.invert));
    const fall = head.level - tail.level;
    const closing = tail.riseWith(volume) - head.riseWith(-volume);
    if (closing > MOST_LEVELLED * fall) volume *= (MOST_LEVELLED * fall) / closing;
    const flow = volume / (barrels * step);
    if (!(flow > 1e-12)) return 0;
    const area = wetArea(barrel, Math.max(criticalDepth(barrel, flow), tail.level - outlet.invert));
    const speed = Math.min(flow / area, Math.sqrt(2 * this.gravity * fall));
    const along = (axis: number): number =>
      (speed * (outlet.position[axis] - inlet.position[axis])) / distance(inlet.position, outlet.position);
    head.add(-volume, [0, 0]);
    tail.add(volume, [along(0), along(1)]);
    return volume;
  }

  sample({ ticks }: Timetable, at: number, row: number[]): void {
    this.courses.forEach(({ trace }, i) => trace.sample(at, ticks, row, STRUCTURE_READINGS * (this.first + i)));
  }
}
