import * as L from '../kernel/layout.ts';
import { type Arena, type Arenas, type BlockRef, addressOf } from './arenas.ts';
import type { Kernel } from './kernel.ts';

/** The entry of a patch's parts that holds for stages in which every class is active. */
export const ALL_CLASSES: number = L.MAX_CLASS;

/** A view of one block of cells, laid out as src/kernel/layout.ts says. Methods named `...At` give array indices. */
export class Patch {
  readonly ref: BlockRef;
  readonly arena: Arena;
  readonly kernel: Kernel;
  readonly address: number;
  readonly own: number;
  readonly leafCount: number;
  private readonly leaves: number;
  private readonly shapes: number;
  private readonly bodies: number;
  private readonly details: number;
  private readonly states: number;
  private readonly grounds: number;
  private readonly groundNumbersAt: number;

  constructor(arenas: Arenas, ref: BlockRef) {
    this.ref = ref;
    this.arena = arenas.of(ref);
    this.kernel = this.arena.kernel;
    this.address = addressOf(ref);
    this.own = this.get(L.OWN_COUNT);
    this.leafCount = this.get(L.LEAF_COUNT);
    this.leaves = this.get(L.LEAVES) >> 2;
    this.shapes = this.get(L.SHAPES);
    this.bodies = this.get(L.BODIES);
    this.details = this.get(L.DETAILS);
    this.states = this.get(L.STATES);
    this.grounds = this.get(L.GROUNDS);
    this.groundNumbersAt = this.get(L.GROUND_NUMBERS) >> 1;
  }

  get(field: number): number {
    return this.arena.i32[(this.address + field) >> 2];
  }

  set(field: number, value: number): void {
    this.arena.i32[(this.address + field) >> 2] = value;
  }

  /** False once it is known to be dry and out of the water's reach. */
  get isAwake(): boolean {
    return this.get(L.AWAKE) !== 0;
  }

  part(slot: number): number {
    return this.arena.u16[((this.address + L.PARTS) >> 1) + slot];
  }

  setPart(slot: number, part: number): void {
    this.arena.u16[((this.address + L.PARTS) >> 1) + slot] = part;
  }

  /** Own cells that take a stage in which `slowest` is the slowest active class. */
  activeCells(slowest: number): number {
    return this.get(L.UPDATE_ENDS + 4 * (2 * slowest + 1));
  }

  /** The cost of that stage, in cell stages; the four passes are weighted by their measured times. */
  work(slowest: number): number {
    if (!this.isAwake) return 0;
    const at = 4 * slowest;
    const updated = this.get(L.UPDATE_ENDS + 4 * (2 * slowest + 2));
    const passes = 3 * this.get(L.VALUE_ENDS + at) + 7 * this.get(L.SLOPE_ENDS + at) + 4 * this.get(L.EDGE_ENDS + at);
    return Math.ceil((passes + 4 * updated) / 20);
  }

  /** A byte for each own cell; see SURGES. */
  get surges(): Uint8Array {
    return this.arena.u8.subarray(this.get(L.SURGES), this.get(L.SURGES) + this.own);
  }

  /** A cell's depth as a share of the greatest that it has had. */
  recession(cell: number): number {
    return this.kernel.recessionOf(this.address, cell);
  }

  surge(cell: number): number {
    return this.arena.u8[this.get(L.SURGES) + cell];
  }

  /** Numbers a cell within the whole mesh, in the order of the curve. `Passes.locate` undoes it. */
  numberOf(cell: number): number {
    return this.get(L.POSITION) * L.MAX_PATCH_CELLS + cell;
  }

  leaf(index: number): number {
    return this.arena.i32[this.leaves + index];
  }

  /** In `f64`: the depth, with the momentum two and three places on. */
  stateAt(cell: number): number {
    return (this.states + cell * L.STATE_BYTES) >> 3;
  }

  /** In `f64`. */
  shapeAt(cell: number): number {
    return (this.shapes + cell * L.SHAPE_BYTES) >> 3;
  }

  /** In `f64`. */
  areaAt(cell: number): number {
    return this.shapeAt(cell) + (L.AREA >> 3);
  }

  /** In `i32`. */
  keyAt(cell: number): number {
    return (this.details + cell * L.DETAIL_BYTES + L.KEY) >> 2;
  }

  /** In `u8`. */
  classAt(cell: number): number {
    return this.bodies + cell * L.BODY_BYTES + L.CLASS;
  }

  /** In `f32`. */
  frictionAt(cell: number): number {
    return (this.bodies + cell * L.BODY_BYTES + L.FRICTION) >> 2;
  }

  /** In `i32`. */
  ghostAt(cell: number): number {
    return (this.get(L.GHOSTS) + (cell - this.own) * L.GHOST_BYTES) >> 2;
  }

  depth(cell: number): number {
    return this.arena.f64[this.stateAt(cell)];
  }

  area(cell: number): number {
    return this.arena.f64[this.areaAt(cell)];
  }

  meanBed(cell: number): number {
    return this.arena.f64[(this.bodies + cell * L.BODY_BYTES + L.MEAN_BED) >> 3];
  }

  isFlooded(cell: number): boolean {
    return this.depth(cell) >= this.arena.f32[(this.bodies + cell * L.BODY_BYTES + L.FLOOD_DEPTH) >> 2];
  }

  momentum(cell: number, axis: number): number {
    return this.arena.f64[this.stateAt(cell) + (L.MOMENTUM >> 3) + axis];
  }

  /** The value being spread over the mesh. */
  key(cell: number): number {
    return this.arena.i32[this.keyAt(cell)];
  }

  setKey(cell: number, key: number): void {
    this.arena.i32[this.keyAt(cell)] = key;
  }

  timeClass(cell: number): number {
    return this.arena.u8[this.classAt(cell)];
  }

  /** Between macro steps, once it has been measured. */
  error(cell: number): number {
    return this.arena.f64[this.stateAt(cell) + (L.ERROR >> 3)];
  }

  /** For an error that comes from no wave. */
  setError(cell: number, error: number): void {
    this.arena.f64[this.stateAt(cell) + (L.ERROR >> 3)] = error;
    this.arena.f64[this.stateAt(cell) + (L.REAR_SIDES >> 3)] = 0;
  }

  /** The leaf that a ghost is a piece of. */
  ghostLeaf(cell: number): number {
    return this.arena.i32[this.ghostAt(cell) + (L.GHOST_PIECE >> 2)] >> 2;
  }

  /** For each cell, in a patch that has ground records: see GROUND_NUMBERS. */
  get groundNumbers(): Uint16Array {
    return this.arena.u16.subarray(this.groundNumbersAt, this.groundNumbersAt + this.get(L.TOTAL_COUNT));
  }

  groundNumber(cell: number): number {
    return this.grounds === 0 ? 0 : this.arena.u16[this.groundNumbersAt + cell];
  }

  /** The bytes of a run of ground records, by number. */
  groundRecords(first: number, count: number): Uint8Array {
    const at = this.grounds + first * L.GROUND_BYTES;
    return this.arena.u8.subarray(at, at + count * L.GROUND_BYTES);
  }

  hasTable(cell: number): boolean {
    return (
      this.grounds !== 0 && this.arena.u8[this.grounds + this.groundNumber(cell) * L.GROUND_BYTES + L.HAS_TABLE] !== 0
    );
  }

  /** The root mean square of Manning's n, in a cell with a table. */
  meanRoughness(cell: number): number {
    return Math.sqrt(
      this.arena.f32[(this.grounds + this.groundNumber(cell) * L.GROUND_BYTES + L.GROUND_ROUGHNESS) >> 2],
    );
  }

  /** The level of a flat surface that holds `depth` in this cell; its lowest ground for 0. Not within a stage. */
  flatLevel(cell: number, depth: number): number {
    return this.kernel.flatLevel(this.address, cell, depth);
  }

  neighbour(cell: number, side: number): number {
    return this.arena.u16[((this.shapes + cell * L.SHAPE_BYTES + L.NEIGHBOURS) >> 1) + side];
  }

  facing(cell: number, side: number): number {
    return (this.arena.u16[(this.shapes + cell * L.SHAPE_BYTES + L.FACING) >> 1] >> (2 * side)) & 3;
  }

  edgeClass(side: number): number {
    const { u8 } = this.arena;
    const body = this.bodies + (side >> 2) * L.BODY_BYTES;
    return u8[body + L.CLASS] === L.IDLE ? L.IDLE : u8[body + L.EDGE_CLASSES + (side & 3)];
  }

  sideLength(side: number): number {
    const { f64 } = this.arena;
    const at = this.shapeAt(side >> 2) + (L.NORMALS >> 3) + 2 * (side & 3);
    return Math.sqrt(f64[at] * f64[at] + f64[at + 1] * f64[at + 1]);
  }

  /** The wetted area of a side under a flat surface, over its length. */
  sideDepth(side: number, level: number): number {
    return this.kernel.sideDepth(this.address, side, level);
  }

  /** The wet width over the length, of the side in the latest call of `sideDepth`. */
  get sideWidth(): number {
    return this.arena.results[L.REPORTED_WIDTH];
  }

  /** In `f64`: the discharge out through a side, right after a stage of this patch on this thread. */
  dischargeAt(side: number): number {
    return (this.arena.workspace + L.SIDES + side * L.SIDE_BYTES + L.MASS_FLUX) >> 3;
  }

  /** The address of an entry of one of the lists of fixtures. */
  fixture(list: number, index: number): number {
    return this.get(list) + index * L.FIXTURE_BYTES;
  }

  fixturePlace(fixture: number): number {
    return this.arena.i32[(fixture + L.FIXTURE_PLACE) >> 2];
  }

  fixtureIndex(fixture: number): number {
    return this.arena.i32[(fixture + L.FIXTURE_INDEX) >> 2];
  }

  /** In `f64`. */
  fixtureValuesAt(fixture: number): number {
    return (fixture + L.FIXTURE_VALUES) >> 3;
  }
}
