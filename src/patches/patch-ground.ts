import type { TreeGeometry } from '../forest/tree-geometry.ts';
import * as L from '../kernel/layout.ts';
import { PLAIN, SideTable } from '../terrain/side-table.ts';
import { type CellGround, NO_RECORD } from './cell-ground.ts';
import type { Draft } from './draft.ts';
import type { GhostRings } from './ghost-rings.ts';
import { GroundRecords } from './ground-records.ts';
import type { Patch } from './patch.ts';

const UNSURVEYED = -2;

/** Completes the ground records of a new patch's own cells. A side gets a new table when either of its cells is new. */
export class PatchGround {
  /** The own cells that have a record. */
  count = 0;
  private readonly cells: CellGround;
  private readonly trees: TreeGeometry;
  private readonly rings: GhostRings;
  private readonly records = new GroundRecords();
  private readonly recordOf = new Int32Array(L.MAX_PATCH_CELLS);
  private readonly profilesOf = new Int32Array(L.MAX_PATCH_CELLS);
  private readonly isNew = new Uint8Array(L.MAX_PATCH_CELLS);
  private readonly side = new SideTable();

  constructor(cells: CellGround, trees: TreeGeometry, rings: GhostRings) {
    this.cells = cells;
    this.trees = trees;
    this.rings = rings;
  }

  /** Call once the rings are connected. */
  prepare({ ground }: Draft): void {
    const { rings, records, recordOf, isNew } = this;
    const { isRenewed } = this.trees.forest.memory;
    records.end = 0;
    this.cells.tidy();
    this.profilesOf.fill(UNSURVEYED, 0, rings.near);
    for (let cell = 0; cell < rings.near; cell++) isNew[cell] = ground ? isRenewed[rings.pieces[cell] >> 2] : 1;
    if (ground) records.addCopies(ground.records);
    for (let cell = 0, next = 0; cell < rings.own; cell++) {
      if (ground) recordOf[cell] = ground.hasRecord[cell] ? L.GROUND_BYTES * next++ : NO_RECORD;
      else this.tabulateCell(cell);
    }
    this.count = 0;
    for (let cell = 0; cell < rings.own; cell++) {
      for (let side = 4 * cell; side < 4 * cell + 3; side++) {
        const beyond = rings.sides[side];
        const isStale = isNew[cell] || (beyond >= 0 && isNew[beyond >> 2]);
        if (isStale && (beyond < 0 || beyond > side)) this.tabulateEdge(side, beyond);
      }
      if (recordOf[cell] !== NO_RECORD && records.isBlank(recordOf[cell])) recordOf[cell] = NO_RECORD;
      if (recordOf[cell] !== NO_RECORD) this.count++;
    }
  }

  private tabulateCell(cell: number): void {
    const piece = this.rings.pieces[cell];
    const geometry = this.trees.cutLeaf(piece >> 2);
    this.recordOf[cell] = this.cells.tabulate(geometry, piece & 3, this.records);
    if (geometry.hidesTerrain) this.profilesOf[cell] = this.cells.profilesOf(geometry, piece & 3);
  }

  private profileOf(side: number): number {
    const { cells, trees, profilesOf } = this;
    const cell = side >> 2;
    if (profilesOf[cell] === UNSURVEYED) {
      const piece = this.rings.pieces[cell];
      const isPlain = cells.isPlain(trees.forest.root(piece >> 2), trees.forest.level(piece >> 2));
      profilesOf[cell] = isPlain ? PLAIN : cells.profilesOf(trees.cutLeaf(piece >> 2), piece & 3);
    }
    return cells.profiles.sideOf(profilesOf[cell], side & 3);
  }

  private tabulateEdge(side: number, beyond: number): void {
    const own = this.profileOf(side);
    const other = beyond < 0 ? PLAIN : this.profileOf(beyond);
    this.side.make(this.cells.profiles, own, other);
    this.writeSide(side, false);
    if (beyond >= 0 && beyond >> 2 < this.rings.own) this.writeSide(beyond, true);
  }

  private writeSide(side: number, isFromBeyond: boolean): void {
    const { recordOf, records } = this;
    if (recordOf[side >> 2] === NO_RECORD) {
      if (this.side.isStraight) return;
      recordOf[side >> 2] = records.addBlank();
    }
    records.writeSide(recordOf[side >> 2], side & 3, this.side, isFromBeyond);
  }

  /** Copies the records into the patch, in the order of their cells. */
  write(patch: Patch): void {
    const { recordOf } = this;
    const { u8 } = patch.arena;
    const { bytes } = this.records;
    const first = patch.get(L.GROUNDS);
    const numbers = patch.groundNumbers;
    u8.fill(0, first, first + L.GROUND_BYTES);
    numbers.fill(0);
    let number = 0;
    let to = first + L.GROUND_BYTES;
    let runStart = 0;
    let runEnd = 0;
    for (let cell = 0; cell < patch.own; cell++) {
      if (recordOf[cell] === NO_RECORD) continue;
      numbers[cell] = ++number;
      if (recordOf[cell] !== runEnd) {
        u8.set(bytes.subarray(runStart, runEnd), to);
        to += runEnd - runStart;
        runStart = runEnd = recordOf[cell];
      }
      runEnd += L.GROUND_BYTES;
    }
    u8.set(bytes.subarray(runStart, runEnd), to);
    patch.set(L.FIRST_GHOST_GROUND, number + 1);
  }
}
