import * as L from '../kernel/layout.ts';
import type { Triangle } from '../mesh/clip.ts';
import type { Point } from '../mesh/mesh.ts';
import { type NudgedLine, nudgeLines } from '../mesh/nudge.ts';
import type { Model } from '../model/model.ts';
import { SECTION_SIDE } from '../patches/fixtures.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Passes } from '../patches/passes.ts';
import type { Patch } from '../patches/patch.ts';
import { LEVEL, Surface } from '../patches/surface.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { type DepthAt, SectionCut } from './section-cut.ts';

interface PlacedCut {
  cut: SectionCut;
  centre: Point;
}

/** Says how much of each side's flux crosses a section, by where the water stands in the cells that it cuts. */
export class SectionWeights {
  private readonly lines: NudgedLine[];
  private readonly passes: Passes;
  private readonly ground: FineGround;
  private readonly surface = new Surface();
  private readonly cuts = new WeakMap<Patch, PlacedCut[]>();

  constructor({ mesh, sections }: Model, passes: Passes, ground: FineGround) {
    const drawn = sections.map(({ line }) => line);
    this.lines = nudgeLines(mesh, drawn);
    this.passes = passes;
    this.ground = ground;
  }

  /** Call on all threads, between macro steps. */
  renew(): void {
    const { passes } = this;
    if (this.lines.length === 0) return;
    passes.beginPass();
    for (let patch = passes.next(); patch; patch = passes.next()) if (patch.get(L.SECTION_COUNT) > 0) this.weigh(patch);
    passes.team.sync();
  }

  private weigh(patch: Patch): void {
    const cuts =
      this.cuts.get(patch) ?? Array.from({ length: patch.get(L.SECTION_COUNT) / 3 }, (_, i) => this.cut(patch, 3 * i));
    this.cuts.set(patch, cuts);
    mirrorFarGhosts(this.passes.arenas, patch);
    cuts.forEach(({ cut, centre }, i) => {
      const cell = patch.fixturePlace(patch.fixture(L.SECTIONS, 3 * i)) >> 2;
      const weights = cut.weigh(this.waterIn(patch, cell, centre), patch.isFlooded(cell));
      for (let side = 0; side < 3; side++) {
        const values = patch.fixtureValuesAt(patch.fixture(L.SECTIONS, 3 * i + side));
        patch.arena.f64[values + SECTION_SIDE.weight] = weights[side];
      }
    });
  }

  /** The depths that gauges would read, until the kernel's next call. */
  private waterIn(patch: Patch, cell: number, [x, y]: Point): DepthAt {
    const { surface } = this;
    if (!surface.read(patch, cell)) {
      const lowest = patch.flatLevel(cell, 0);
      return ({ ground }) => Math.min(0, lowest - ground);
    }
    const bed = patch.meanBed(cell);
    return ({ point, ground }) =>
      surface.value(LEVEL) +
      surface.limitedIncrement(point[0] - x, point[1] - y) +
      surface.tilt * (ground - bed) -
      ground;
  }

  private cut(patch: Patch, first: number): PlacedCut {
    const read = (side: number, value: number): number =>
      patch.arena.f64[patch.fixtureValuesAt(patch.fixture(L.SECTIONS, first + side)) + value];
    const corner = (side: number): Point => [read(side, SECTION_SIDE.cornerX), read(side, SECTION_SIDE.cornerY)];
    const corners: Triangle = [corner(0), corner(1), corner(2)];
    const root = read(0, SECTION_SIDE.root);
    const cell = {
      corners,
      isOutline: corners.map((_, side) => read(side, SECTION_SIDE.isOutline) !== 0),
      samples: read(0, SECTION_SIDE.samples),
      heightAt: ([x, y]: Point): number => this.ground.trueHeight(root, x, y),
    };
    const middle = (axis: number): number => (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3;
    const line = this.lines[patch.fixtureIndex(patch.fixture(L.SECTIONS, first))];
    return { cut: new SectionCut(cell, line), centre: [middle(0), middle(1)] };
  }
}
