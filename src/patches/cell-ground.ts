import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { Sampler } from '../model/field.ts';
import { CellTable } from '../terrain/cell-table.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { PLAIN, ProfilePool } from '../terrain/side-table.ts';
import { Survey } from '../terrain/survey.ts';
import { GroundRecords } from './ground-records.ts';

export const NO_RECORD = -1;
const NOT_MADE = -2;
/** The slots of one thread's memory, as powers of two: on a fixed mesh, and for each level of the cached fine ground. */
const SLOT_BITS = [4, 14, 14, 15, 18];
/** It is cleared when it holds this many bytes of tables and profiles a slot. */
const BYTES_A_SLOT = 128;

/**
 * Makes cells' tables and the profiles of their sides, which depend on the case alone. A remesh asks for a new cell's
 * more than once, and closures come and go, so the latest are remembered.
 */
export class CellGround {
  readonly profiles: ProfilePool = new ProfilePool();
  private readonly survey: Survey;
  private readonly table: CellTable;
  private readonly startingLevel: (survey: Survey) => number;
  private readonly records = new GroundRecords();
  /** For each slot: the cell's root, plus 1, and its place in that; then its profiles and its record. */
  private readonly slots: Int32Array;
  private readonly slotBits: number;

  /** `manning` is absent where roughness is the same everywhere. */
  constructor(ground: FineGround, manning: Sampler | undefined, startingLevel: (survey: Survey) => number) {
    this.slotBits = SLOT_BITS[Math.min(ground.cachedDepth, SLOT_BITS.length - 1)];
    this.slots = new Int32Array(4 << this.slotBits);
    this.survey = new Survey(ground);
    this.table = new CellTable(this.survey, manning);
    this.startingLevel = startingLevel;
  }

  isPlain(root: number, level: number): boolean {
    return this.survey.isPlain(root, level);
  }

  /** Call while nobody holds a place in `profiles`. */
  tidy(): void {
    if (this.records.end + this.profiles.bytes < BYTES_A_SLOT << this.slotBits) return;
    this.slots.fill(0);
    this.profiles.clear();
    this.records.end = 0;
  }

  private slotOf(geometry: NodeGeometry, piece: number, needsRecord: boolean): number {
    const { slots, survey, table } = this;
    const place = 64 * geometry.rank + 4 * geometry.pattern + piece;
    const slot = 4 * (Math.imul(Math.imul(geometry.root, 0x85ebca6b) + place, 0x9e3779b1) >>> (32 - this.slotBits));
    const isKnown = slots[slot] === geometry.root + 1 && slots[slot + 1] === place;
    if (isKnown && !(needsRecord && slots[slot + 3] === NOT_MADE)) return slot;
    geometry.survey(piece, survey);
    if (!isKnown) {
      // A plane's cuts may lie anywhere, so its place does not name its pieces.
      slots[slot] = geometry.hidesTerrain || geometry.pattern === 0 ? geometry.root + 1 : 0;
      slots[slot + 1] = place;
      if (!survey.isPlainTriangle) survey.flood();
      slots[slot + 2] = survey.isPlainTriangle ? PLAIN : this.profiles.add(survey);
      slots[slot + 3] = NOT_MADE;
    }
    if (!needsRecord) return slot;
    table.measure();
    slots[slot + 3] = table.isPlane ? NO_RECORD : this.records.addBlank();
    if (table.isPlane) return slot;
    table.fill(this.startingLevel(survey));
    this.records.writeCell(slots[slot + 3], table);
    return slot;
  }

  /** The place of a piece's three profiles, or PLAIN. */
  profilesOf(geometry: NodeGeometry, piece: number): number {
    return this.slots[this.slotOf(geometry, piece, false) + 2];
  }

  /** Adds a record with a piece's table to a list, unless it is a plane. */
  tabulate(geometry: NodeGeometry, piece: number, list: GroundRecords): number {
    const record = geometry.hidesTerrain ? this.slots[this.slotOf(geometry, piece, true) + 3] : NO_RECORD;
    return record === NO_RECORD ? NO_RECORD : list.addCellOf(this.records, record);
  }
}
