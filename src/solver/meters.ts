import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import { ExactSums } from '../parallel/exact-sums.ts';
import type { Team } from '../parallel/team.ts';
import type { Patch } from '../patches/patch.ts';
import { SECTION_SIDE } from '../patches/fixtures.ts';
import type { Passes } from '../patches/passes.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { Audit } from './audit.ts';
import { type Records, addVolumes } from './clock.ts';
import { SectionWeights } from './section-weights.ts';
import { integral } from './series.ts';
import { MAX_TICKS, type Timetable } from './timetable.ts';

const ENTERED = 0;
const LEFT = 1;
/** The same two follow for each boundary, and then each source. */
const ENTRIES = 2;

function firstSectionSlot({ boundaries, sources }: Model): number {
  return ENTRIES + 2 * (boundaries.length + sources.length);
}

export function meterCount(model: Model): number {
  return firstSectionSlot(model) + model.sections.length * MAX_TICKS;
}

/** Counts, from the scheme's own fluxes, the water that enters, leaves and crosses the sections in a macro step. */
export class Meters {
  /** The volume that `countOutflow` counts; negative if it enters. */
  outflow = NaN;
  private readonly model: Model;
  private readonly area: number;
  private readonly isWall: Uint8Array;
  private readonly hasOpenings: boolean;
  private readonly sums: ExactSums;
  private readonly firstSectionSlot: number;
  private readonly weights: SectionWeights;
  private readonly audit: Audit;

  /** `area` is the whole mesh's. */
  constructor(model: Model, area: number, passes: Passes, ground: FineGround) {
    this.model = model;
    this.area = area;
    this.isWall = Uint8Array.from(model.boundaries, ({ kind }) => (kind === 'wall' ? 1 : 0));
    this.hasOpenings = this.isWall.includes(0);
    this.sums = new ExactSums(meterCount(model));
    this.firstSectionSlot = firstSectionSlot(model);
    this.audit = new Audit(model);
    this.weights = new SectionWeights(model, passes, ground);
  }

  /** Call on all threads before planning a macro step. */
  prepare(): void {
    this.weights.renew();
  }

  clear(): void {
    this.sums.clear();
  }

  countOutflow(): void {
    this.sums.term = Math.abs(this.outflow);
    this.sums.addTerm(this.outflow < 0 ? ENTERED : LEFT);
  }

  /** The same, and it is entered under a boundary's number, or under a source's, which follows those. */
  countOutflowOf(entry: number): void {
    this.countOutflow();
    this.sums.addTerm(ENTRIES + 2 * entry + (this.outflow < 0 ? ENTERED : LEFT));
  }

  private slot(section: number, tick: number): number {
    return this.firstSectionSlot + tick * this.model.sections.length + section;
  }

  /** Call right after a patch's stage. */
  read(patch: Patch, timetable: Timetable): void {
    const { f64 } = patch.arena;
    const isCrossed = this.hasOpenings && patch.get(L.BOUNDARY_CLASS) <= timetable.active;
    for (let i = 0, count = isCrossed ? patch.get(L.BOUNDARY_COUNT) : 0; i < count; i++) {
      const fixture = patch.fixture(L.BOUNDARIES, i);
      const side = patch.fixturePlace(fixture);
      const timeClass = patch.edgeClass(side);
      if (timeClass > timetable.active || this.isWall[patch.fixtureIndex(fixture)]) continue;
      this.outflow = (f64[patch.dischargeAt(side)] * timetable.steps[timeClass]) / 2;
      this.countOutflowOf(patch.fixtureIndex(fixture));
    }
    for (let i = 0, count = patch.get(L.SECTION_COUNT); i < count; i++) {
      const fixture = patch.fixture(L.SECTIONS, i);
      const side = patch.fixturePlace(fixture);
      const timeClass = patch.edgeClass(side);
      const weight = f64[patch.fixtureValuesAt(fixture) + SECTION_SIDE.weight];
      if (timeClass > timetable.active || weight === 0) continue;
      // Within a step the discharge goes linearly from the first stage's to the second's.
      const discharge = f64[patch.dischargeAt(side)] * weight;
      const began = timetable.began(timeClass);
      const ends = timetable.ends(timeClass);
      for (let tick = began; tick < ends; tick++) {
        const along = (tick + 0.5 - began) / (ends - began);
        this.sums.term = discharge * (timetable.isFirstStage ? 1 - along : along);
        this.sums.addTerm(this.slot(patch.fixtureIndex(fixture), tick));
      }
    }
  }

  /** Call on all threads once the macro step stands. */
  commit(team: Team, timetable: Timetable, records: Records): void {
    const { clock, sectionVolumes } = records;
    const { sums, model } = this;
    sums.combine(team, this.slot(0, timetable.ticks));
    const rained = model.rain ? this.area * integral(model.rain, timetable.start, timetable.end) : 0;
    addVolumes(clock, sums.total(ENTERED) + rained, sums.total(LEFT));
    for (let entry = 0, at = ENTRIES; at < this.firstSectionSlot; entry++, at += 2) {
      this.audit.enter(records, entry, timetable.start, timetable.end, sums.total(at + ENTERED), sums.total(at + LEFT));
    }
    for (let section = 0; section < sectionVolumes.length; section++) {
      let sum = 0;
      for (let tick = 0; tick < timetable.ticks; tick++) sum += sums.total(this.slot(section, tick));
      sectionVolumes[section] += sum * timetable.step;
    }
  }

  /** A section's discharge at a fractional tick of the committed macro step, between the ticks' means. */
  discharge(section: number, at: number, ticks: number): number {
    const place = Math.min(Math.max(at - 0.5, 0), ticks - 1);
    const tick = Math.floor(place);
    const before = this.sums.total(this.slot(section, tick));
    return place === tick ? before : before + (place - tick) * (this.sums.total(this.slot(section, tick + 1)) - before);
  }
}
