import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Patch } from './patch.ts';
import { RunError } from '../support/errors.ts';
import type { Draft } from './draft.ts';
import type { Fixture } from './fixtures.ts';
import type { Forest } from '../forest/forest.ts';
import {
  BORDERS,
  FIRST_PART,
  INNER,
  NEXT,
  PIECE_COUNT,
  PIECE_ON,
  PREVIOUS,
  SECOND_PART,
  WHOLE,
} from '../forest/patterns.ts';

const TABLE_BITS = 15;
const EMPTY = -1;
const UNKNOWN = 4 * L.MAX_PATCH_CELLS;

/** Numbers a draft's cells and two rings of ghosts, and finds each near cell's neighbours. */
export class GhostRings {
  /** `4 * leaf + piece` of each cell. */
  readonly pieces = new Int32Array(L.MAX_PATCH_CELLS);
  own = 0;
  near = 0;
  total = 0;
  edges = 0;
  boundaries: Fixture[] = [];
  private readonly forest: Forest;
  private readonly isWall: boolean[];
  private pattern: Uint8Array;
  private patchOf: Int32Array;
  private cellOf: Uint16Array;
  /** An open hash table from piece to ghost. */
  private readonly ghosts = new Int16Array(1 << TABLE_BITS);
  /** For each side of a near cell: the side that it meets, or the negative boundary code. */
  readonly sides: Int32Array = new Int32Array(4 * L.MAX_PATCH_CELLS);
  private owner = 0;

  constructor(forest: Forest, boundaries: Model['boundaries']) {
    this.isWall = boundaries.map(({ kind }) => kind === 'wall');
    this.forest = forest;
    this.pattern = forest.memory.pattern;
    this.patchOf = forest.memory.patchOf;
    this.cellOf = forest.memory.cellOf;
  }

  connect({ ref, leaves }: Draft): void {
    // The forest may have grown.
    ({ pattern: this.pattern, patchOf: this.patchOf, cellOf: this.cellOf } = this.forest.memory);
    this.owner = ref;
    this.ghosts.fill(EMPTY);
    this.boundaries = [];
    this.edges = 0;
    let cells = 0;
    for (let i = 0; i < leaves.length; i++) {
      for (let piece = 0; piece < PIECE_COUNT[this.pattern[leaves[i]]]; piece++)
        this.pieces[cells++] = 4 * leaves[i] + piece;
    }
    this.own = this.total = cells;
    this.sides.fill(UNKNOWN, 0, 4 * cells);
    for (let cell = 0; cell < this.own; cell++) this.connectCell(cell);
    this.near = this.total;
    for (let cell = this.own; cell < this.near; cell++) this.connectCell(cell);
  }

  private cellFor(leaf: number, piece: number): number {
    if (this.patchOf[leaf] === this.owner) return this.cellOf[leaf] + piece;
    const wanted = 4 * leaf + piece;
    let slot = Math.imul(wanted, 0x9e3779b1) >>> (32 - TABLE_BITS);
    for (; this.ghosts[slot] !== EMPTY; slot = (slot + 1) & ((1 << TABLE_BITS) - 1)) {
      if (this.pieces[this.ghosts[slot]] === wanted) return this.ghosts[slot];
    }
    // The kernel keeps the last cell for the water outside a boundary.
    if (this.total === L.MAX_PATCH_CELLS - 1) throw new RunError('A patch of the mesh has too many neighbours.');
    this.pieces[this.total] = wanted;
    return (this.ghosts[slot] = this.total++);
  }

  private connectCell(cell: number): void {
    const { sides } = this;
    const leaf = this.pieces[cell] >> 2;
    const borders = 12 * this.pattern[leaf] + 3 * (this.pieces[cell] & 3);
    for (let k = 0, side = 4 * cell; k < 3; k++, side++) {
      if (cell < this.own && sides[side] !== UNKNOWN) continue;
      const border = BORDERS[borders + k];
      const beyond =
        border >= INNER ? 4 * this.cellFor(leaf, (border - INNER) >> 2) + (border & 3) : this.sideBeyond(leaf, border);
      sides[side] = beyond;
      if (cell >= this.own) continue;
      if (beyond < 0) {
        this.boundaries.push([side, -1 - beyond]);
      } else {
        this.edges++;
        sides[beyond] = side;
      }
    }
  }

  /** Gives a new patch's near cells their neighbours, and its ghosts their names. */
  writeLinks(patch: Patch): void {
    const { sides, pieces, pattern } = this;
    const { i32, u16 } = patch.arena;
    const stride = L.SHAPE_BYTES >> 1;
    for (let cell = 0, at = (patch.get(L.SHAPES) + L.NEIGHBOURS) >> 1; cell < this.near; cell++, at += stride) {
      let facings = pattern[pieces[cell] >> 2] === 0 ? 0 : L.IS_CLOSURE;
      for (let k = 0; k < 3; k++) {
        const beyond = sides[4 * cell + k];
        u16[at + k] = beyond < 0 ? cell : beyond >> 2;
        facings |= (beyond < 0 ? L.OUTSIDE : beyond & 3) << (2 * k);
        if (beyond < 0 && this.isWall[-1 - beyond]) facings |= L.IS_WALL << k;
      }
      u16[at + 3] = facings;
    }
    for (let cell = this.own; cell < this.total; cell++) i32[patch.ghostAt(cell) + (L.GHOST_PIECE >> 2)] = pieces[cell];
  }

  /** `4 * cell + side` that meets a part of a leaf's side, or the negative boundary code. */
  private sideBeyond(leaf: number, border: number): number {
    const { forest } = this;
    const side = border & 3;
    const part = border >> 2;
    const across = forest.across(leaf, side);
    if (across < 0) return across;
    const facing = across & 3;
    let other = across >> 2;
    // The two cells run along their common edge in opposite directions.
    let otherPart = part === WHOLE ? WHOLE : FIRST_PART + SECOND_PART - part;
    if (forest.firstChild[other] !== 0) {
      other = forest.firstChild[other] + (part === FIRST_PART ? PREVIOUS[facing] : NEXT[facing]);
      otherPart = WHOLE;
    } else if (part === WHOLE && (this.pattern[other] & (1 << facing)) !== 0) {
      otherPart = forest.childIndex(leaf) === NEXT[side] ? SECOND_PART : FIRST_PART;
    }
    const found = PIECE_ON[12 * this.pattern[other] + 4 * otherPart + facing];
    return 4 * this.cellFor(other, found >> 2) + (found & 3);
  }
}
