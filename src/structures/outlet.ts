import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import { type Entry, levelIn, setValue, valueOf } from './entries.ts';
import { rootOfRising } from './root.ts';

interface Side {
  entry: Entry;
  length: number;
  /** Of its cell, now. */
  level: number;
  /** Its share of the discharge, and that times the speed at which its water comes. */
  share: number;
  thrust: number;
}

/** The sides of the mesh that a pool feeds in one macro step, and the water that stands against them. */
export class Outlet {
  /** The slowest class among the sides, whose steps the pool takes. */
  readonly timeClass: number;
  /** The tail water's level is `tail` + `impedance` Q; see src/kernel/face.ts. */
  tail = 0;
  impedance = 0;
  /** The volume in the sides' cells. */
  volume = 0;
  private readonly sides: Side[];
  private readonly gravity: number;

  constructor(entries: Entry[], gravity: number) {
    const classOf = ({ patch, place }: Entry): number => patch.timeClass(place >> 2);
    const stepped = entries.filter((entry) => entry.patch.isAwake && classOf(entry) !== L.IDLE);
    this.timeClass = stepped.length === 0 ? L.MAX_CLASS : stepped.reduce((a, b) => Math.max(a, classOf(b)), 0);
    this.sides = stepped.map((entry) => {
      return { entry, length: entry.patch.sideLength(entry.place), level: 0, share: 0, thrust: 0 };
    });
    this.gravity = gravity;
  }

  get isEmpty(): boolean {
    return this.sides.length === 0;
  }

  /** Call when all of its cells begin a step, before `spread`. */
  readWater(): void {
    for (const side of this.sides) {
      side.level = levelIn(side.entry.patch, side.entry.place >> 2);
      side.share = side.thrust = 0;
    }
  }

  /** The highest level that any of the sides' water has, or -Infinity. */
  get highestWater(): number {
    const isWet = ({ entry }: Side): boolean => entry.patch.depth(entry.place >> 2) > 0;
    return this.sides.reduce((level, side) => (isWet(side) ? Math.max(level, side.level) : level), -Infinity);
  }

  /**
   * Gives a share of the whole discharge to the sides between two stations, by their sections under the tail water, or
   * under the level at which `flow` is critical. `area` is the jet's section, if it has one of its own.
   */
  spread(share: number, flow: number, from: number, to: number, area?: number): void {
    if (!(share > 0)) return;
    const overlap = ({ entry }: Side): number =>
      Math.min(to, valueOf(entry, S.POOL_TO)) - Math.max(from, valueOf(entry, S.POOL_FROM));
    const overlapped = this.sides.filter((side) => overlap(side) > 0);
    const sides = overlapped.length > 0 ? overlapped : this.sides;
    const widths = sides.map((side) => (overlapped.length > 0 ? overlap(side) : side.length));
    const criticalFlow = (level: number): number =>
      sides.reduce((sum, { entry: { patch, place } }, i) => {
        const depth = patch.sideDepth(place, level);
        return depth > 0 ? sum + widths[i] * depth * Math.sqrt((this.gravity * depth) / patch.sideWidth) : sum;
      }, 0);
    const lowest = sides.reduce((level, side) => Math.min(level, side.level), Infinity);
    let reach = Math.max(1e-3, flow ** 0.4);
    while (criticalFlow(lowest + reach) < flow) reach *= 2;
    const level = rootOfRising((each) => criticalFlow(each) - flow, lowest, lowest + reach);
    const sections = sides.map(({ entry }, i) => widths[i] * entry.patch.sideDepth(entry.place, level));
    const whole = sections.reduce((a, b) => a + b);
    sides.forEach((side, i) => {
      const own = share * (whole > 0 ? sections[i] / whole : 1 / sides.length);
      side.share += own;
      if ((area ?? whole) > 0) side.thrust += (own * share) / (area ?? whole);
    });
  }

  /** Call after `spread`, with about the discharge to come. */
  measureTail(flow: number): void {
    const { gravity } = this;
    this.tail = this.impedance = this.volume = 0;
    for (const { entry, length, level, share } of this.sides) {
      if (share === 0) continue;
      const { patch, place } = entry;
      const cell = place >> 2;
      const depth = patch.depth(cell) > 0 ? patch.sideDepth(place, level) : 0;
      const critical = Math.cbrt(((share * flow) / length) ** 2 / gravity);
      const section = depth > critical ? depth * patch.sideWidth : critical;
      const impedance = 1 / (length * Math.sqrt(gravity * Math.max(section, 1e-12)));
      const normal = patch.shapeAt(cell) + (L.NORMALS >> 3) + 2 * (place & 3);
      const outward =
        patch.momentum(cell, 0) * patch.arena.f64[normal] + patch.momentum(cell, 1) * patch.arena.f64[normal + 1];
      this.tail += share * (level + (depth > 0 ? (impedance * outward * depth) / patch.depth(cell) : 0));
      this.impedance += share * share * impedance;
      this.volume += patch.depth(cell) * patch.area(cell);
    }
  }

  /** Tells the kernel. Every thread writes the same bits, so none need wait for another. */
  pass(flow: number, fastest: number): void {
    for (const { entry, share, thrust } of this.sides) {
      setValue(entry, S.POOL_DISCHARGE, share * flow);
      setValue(entry, S.POOL_JET, share > 0 ? Math.min(fastest, (flow * thrust) / share) : 0);
    }
  }
}
