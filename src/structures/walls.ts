import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import type { Wall } from '../model/structures.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import type { Records } from '../solver/clock.ts';
import { MAX_TICKS, type Timetable } from '../solver/timetable.ts';
import { STRUCTURE_READINGS, type Works } from '../solver/works.ts';
import { Opening, sampleBreach } from './breach.ts';
import { type Entry, entriesByPatch, levelIn, valueOf } from './entries.ts';

/** An own cell at one face of a wall: 0 on the left of the line and 1 on the right. */
interface Face {
  patch: Patch;
  cell: number;
  side: number;
}

/** Water that comes through a new gap of depth h runs at about this many times sqrt(g h). */
const FRONT_SPEED = 1.5;

function stationsOf(entry: Entry): [from: number, to: number] {
  const last = valueOf(entry, S.FOLLOWERS) * L.FIXTURE_BYTES;
  return [valueOf(entry, 2 * L.FIXTURE_BYTES + S.PIECE_STATIONS), valueOf(entry, last + S.PIECE_STATIONS + 8)];
}

function facesOf(entry: Entry): Face[] {
  const cells = [entry.place >> 2, valueOf(entry, S.RIGHT_SIDE) >> 2];
  return cells.map((cell, side) => ({ patch: entry.patch, cell, side })).filter(({ cell }) => cell < entry.patch.own);
}

/** Tells the kernel of the walls' breaches, starts those that wait for a level, and measures what crosses. */
export class Walls implements Works {
  readonly isDriving: boolean;
  private readonly walls: Wall[];
  private readonly gravity: number;
  private readonly passes: Passes;
  private readonly records: Records;
  /** For each tick and wall, the mean discharge from left to right. */
  private readonly sums: ExactSums;
  private readonly opening = new Opening();
  private entries = new Map<Patch, Entry[]>();
  /** For each wall, the two cells in which its levels are read, and those levels before and after the macro step. */
  private gauges: Face[][] = [];
  private before: number[][] = [];
  private after: number[][] = [];
  /** For each wall, the speed of the water that its breach is about to let go. */
  private speeds: number[] = [];

  constructor(walls: Wall[], gravity: number, passes: Passes, records: Records) {
    this.walls = walls;
    this.gravity = gravity;
    this.passes = passes;
    this.records = records;
    this.isDriving = walls.some(({ breach }) => breach);
    this.sums = new ExactSums(walls.length * MAX_TICKS);
    walls.forEach(({ coefficient, breach }, wall) => {
      this.configure(wall, S.CREST_COEFFICIENT, coefficient);
      this.configure(wall, S.BREACH_COEFFICIENT, breach?.coefficient ?? 0);
      this.configure(wall, S.BREACH_STATION, breach?.station ?? 0);
      this.configure(wall, S.BREACH_SIDE_SLOPE, breach?.sideSlope ?? 0);
      this.showBreach(wall, -1);
    });
  }

  private configure(wall: number, field: number, value: number): void {
    this.passes.arenas.configure(L.STRUCTURE_SPACE + S.WALL_TABLE + wall * S.WALL_ROW_BYTES + field, value);
  }

  private showBreach(wall: number, age: number): void {
    const { floor, width, roof } = this.opening.growTo(this.walls[wall].breach, age);
    this.configure(wall, S.BREACH_FLOOR, floor);
    this.configure(wall, S.BREACH_WIDTH, width);
    this.configure(wall, S.BREACH_ROOF, roof);
  }

  private findGauges(): void {
    const nearest = this.walls.map(() => [Infinity, Infinity]);
    const firsts = this.walls.map(() => [Infinity, Infinity]);
    this.gauges = this.walls.map(() => []);
    for (const entry of [...this.entries.values()].flat()) {
      const { index } = entry;
      const [from, to] = stationsOf(entry);
      const apart = Math.max(from - this.walls[index].gaugeStation, this.walls[index].gaugeStation - to, 0);
      for (const face of facesOf(entry)) {
        const best = nearest[index][face.side];
        if (apart > best || (apart === best && from > firsts[index][face.side])) continue;
        [nearest[index][face.side], firsts[index][face.side], this.gauges[index][face.side]] = [apart, from, face];
      }
    }
  }

  private readLevels(): number[][] {
    return this.gauges.map((faces) => faces.map(({ patch, cell }) => levelIn(patch, cell)));
  }

  prepare(from: number, to: number): void {
    const { breachTimes, upstreamSides } = this.records;
    this.entries = entriesByPatch(this.passes.patches, S.WALL_EDGE);
    this.findGauges();
    this.before = this.readLevels();
    this.speeds = this.walls.map(({ breach }, wall) => {
      const [left, right] = this.gauges[wall].map(({ patch, cell }, side) =>
        patch.depth(cell) > 0 ? this.before[wall][side] : -Infinity,
      );
      const level = Math.max(left, right);
      if (from === 0) upstreamSides[wall] = right > left + 1e-6 ? 1 : 0;
      if (!breach) return 0;
      if (typeof breach.start === 'object' && level >= breach.start.level) {
        breachTimes[wall] = Math.min(breachTimes[wall], from);
      }
      if (from > breachTimes[wall] + breach.duration) return 0;
      const { floor } = this.opening.growTo(breach, to - breachTimes[wall]);
      return FRONT_SPEED * Math.sqrt(this.gravity * Math.max(0, level - floor));
    });
  }

  wakes(patch: Patch): boolean {
    return this.entries.get(patch)?.some(({ index }) => this.speeds[index] > 0) ?? false;
  }

  stir(patch: Patch): void {
    for (const entry of this.entries.get(patch) ?? []) {
      const { breach } = this.walls[entry.index];
      if (!breach || this.speeds[entry.index] === 0) continue;
      const [from, to] = stationsOf(entry);
      if (Math.max(from - breach.station, breach.station - to) > breach.width / 2) continue;
      for (const { cell } of facesOf(entry)) patch.kernel.stir(patch.address, cell, this.speeds[entry.index]);
    }
  }

  begin(): void {
    this.sums.clear();
  }

  enterStage({ times, now, isFirstStage }: Timetable): void {
    for (let wall = 0; this.isDriving && wall < this.walls.length; wall++) {
      if (!this.walls[wall].breach) continue;
      const age = times[now] - this.records.breachTimes[wall];
      // A step that ends as the breach begins has seen nothing of it.
      this.showBreach(wall, age === 0 && !isFirstStage ? -1 : age);
    }
  }

  read(patch: Patch, timetable: Timetable): void {
    const entries = this.entries.get(patch);
    for (let i = 0; entries && i < entries.length; i++) {
      const { place, index } = entries[i];
      const timeClass = place >> 2 < patch.own ? patch.edgeClass(place) : L.IDLE;
      if (timeClass > timetable.active || patch.arena.f64[patch.dischargeAt(place)] === 0) continue;
      const began = timetable.began(timeClass);
      const ends = timetable.ends(timeClass);
      // Within a step the discharge goes linearly from the first stage's to the second's.
      for (let tick = began; tick < ends; tick++) {
        const along = (tick + 0.5 - began) / (ends - began);
        this.sums.term = patch.arena.f64[patch.dischargeAt(place)] * (timetable.isFirstStage ? 1 - along : along);
        this.sums.addTerm(tick * this.walls.length + index);
      }
    }
  }

  commit({ ticks }: Timetable): void {
    this.after = this.readLevels();
    this.sums.combine(this.passes.team, ticks * this.walls.length);
  }

  sample({ ticks, start, step }: Timetable, at: number, row: number[]): void {
    const { walls, sums, before, after } = this;
    const place = Math.min(Math.max(at - 0.5, 0), ticks - 1);
    const [tick, next] = [Math.floor(place), Math.ceil(place)];
    walls.forEach(({ breach }, wall) => {
      const [early, late] = [tick, next].map((each) => sums.total(each * walls.length + wall));
      const levels = before[wall].map((level, side) => level + (at / ticks) * (after[wall][side] - level));
      const flow = early + (place - tick) * (late - early);
      const upstream = this.records.upstreamSides[wall];
      row.splice(STRUCTURE_READINGS * wall, 3, upstream ? 0 - flow : flow, levels[upstream], levels[1 - upstream]);
      sampleBreach(breach, start + at * step - this.records.breachTimes[wall], row, STRUCTURE_READINGS * wall);
    });
  }
}
