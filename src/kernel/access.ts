// Addresses of the records that layout.ts describes, in the patch being worked on and in this thread's workspace.
import * as L from './layout';

export let workspace: usize = 0;
export let patch: usize = 0;
let shapes: usize = 0;
let bodies: usize = 0;
let details: usize = 0;
let states: usize = 0;
let corners: usize = 0;
let groundNumbers: usize = 0;
let grounds: usize = 0;

export function useWorkspace(address: usize): void {
  workspace = address;
}

export function open(address: usize): void {
  patch = address;
  shapes = header(L.SHAPES);
  bodies = header(L.BODIES);
  details = header(L.DETAILS);
  states = header(L.STATES);
  corners = header(L.CORNERS);
  groundNumbers = header(L.GROUND_NUMBERS);
  grounds = header(L.GROUNDS);
}

export function header(field: usize): usize {
  return load<u32>(patch + field);
}
export function setting(field: usize): f64 {
  return load<f64>(workspace + field);
}
/** A number in both lanes, for a loop. Passing it through memory keeps V8 from building it again in each turn. */
export function hoisted(value: f64): v128 {
  store<f64>(workspace, value, L.SPARE);
  return v128.load_splat<f64>(workspace, L.SPARE);
}
export function report(index: usize, value: f64): void {
  store<f64>(workspace + 8 * index, value, L.RESULTS);
}

export function shapeOf(cell: usize): usize {
  return shapes + cell * L.SHAPE_BYTES;
}
export function bodyOf(cell: usize): usize {
  return bodies + cell * L.BODY_BYTES;
}
export function detailOf(cell: usize): usize {
  return details + cell * L.DETAIL_BYTES;
}
export function stateOf(cell: usize): usize {
  return states + cell * L.STATE_BYTES;
}
export function cornersOf(cell: usize): usize {
  return corners + cell * L.CORNERS_BYTES;
}
export function hasGrounds(): bool {
  return grounds != 0;
}
/** Only if `hasGrounds`. */
export function groundOf(cell: usize): usize {
  return grounds + (load<u16>(groundNumbers + 2 * cell) as usize) * L.GROUND_BYTES;
}
export function hasTable(cell: usize): bool {
  return grounds != 0 && load<bool>(groundOf(cell), L.HAS_TABLE);
}
export function sideTableOf(cell: usize, k: usize): usize {
  return groundOf(cell) + L.SIDE_TABLES + k * L.SIDE_TABLE_BYTES;
}
/** The state of any cell, own or ghost. */
export function homeOf(cell: usize): usize {
  const own = header(L.OWN_COUNT);
  return cell < own ? stateOf(cell) : load<u32>(header(L.GHOSTS) + (cell - own) * L.GHOST_BYTES, L.GHOST_STATE);
}
export function valuesOf(cell: usize): usize {
  return workspace + L.VALUES + cell * L.VALUE_BYTES;
}
export function depthSlot(cell: usize): usize {
  return workspace + L.DEPTHS + 8 * cell;
}
export function wetPartOf(cell: usize): usize {
  return workspace + L.WET_PARTS + 16 * cell;
}
export function sidesOf(cell: usize): usize {
  return workspace + L.SIDES + cell * L.CELL_SIDES_BYTES;
}
export function sideRecord(side: usize): usize {
  return workspace + L.SIDES + side * L.SIDE_BYTES;
}
export function classRow(timeClass: usize): usize {
  return workspace + L.CLASS_TABLE + timeClass * L.CLASS_ROW_BYTES;
}

export function neighbourIn(shape: usize, k: usize): usize {
  return load<u16>(shape + 2 * k, L.NEIGHBOURS);
}
export function neighbour(cell: usize, k: usize): usize {
  return neighbourIn(shapeOf(cell), k);
}
export function facing(cell: usize, k: usize): usize {
  return ((load<u16>(shapeOf(cell), L.FACING) as usize) >> (2 * k)) & 3;
}
export function isClosure(cell: usize): bool {
  return (load<u16>(shapeOf(cell), L.FACING) & L.IS_CLOSURE) != 0;
}
export function isWall(cell: usize, k: usize): bool {
  return ((load<u16>(shapeOf(cell), L.FACING) as usize) & ((L.IS_WALL as usize) << k)) != 0;
}
export function normal(cell: usize, k: usize): v128 {
  return v128.load(shapeOf(cell) + 16 * k, L.NORMALS);
}
/** `normal` by the side's number, in fewer operations. */
export function sideNormal(side: usize): v128 {
  return v128.load(shapes + 16 * side + (L.SHAPE_BYTES - 64) * (side >> 2), L.NORMALS);
}
export function edgeBed(cell: usize, k: usize): f64 {
  return load<f64>(shapeOf(cell) + 8 * k, L.EDGE_BEDS);
}
export function areaOf(cell: usize): f64 {
  return load<f64>(shapeOf(cell), L.AREA);
}
export function meanBed(cell: usize): f64 {
  return load<f64>(bodyOf(cell), L.MEAN_BED);
}
export function classOf(cell: usize): usize {
  return load<u8>(bodyOf(cell), L.CLASS);
}
export function inradius(cell: usize): f64 {
  return load<f32>(detailOf(cell), L.INRADIUS);
}
export function keyOf(cell: usize): i32 {
  return load<i32>(detailOf(cell), L.KEY);
}
export function setKey(cell: usize, key: i32): void {
  store<i32>(detailOf(cell), key, L.KEY);
}
export function levelOf(cell: usize): f64 {
  return load<f64>(valuesOf(cell), L.LEVEL);
}
export function depthOf(cell: usize): f64 {
  return load<f64>(depthSlot(cell));
}
export function velocityOf(cell: usize): v128 {
  return v128.load(valuesOf(cell), L.VELOCITY);
}
/** The bed at corner k above the cell's mean bed. */
export function rise(cell: usize, k: usize): f64 {
  const detail = detailOf(cell);
  if (k < 2) return load<f64>(detail + 8 * k, L.RISES);
  return -load<f64>(detail, L.RISES) - load<f64>(detail, L.RISES + 8);
}

export function listed(list: usize, index: usize): usize {
  return load<u16>(list + 2 * index);
}
/** The entry that shares a vector with `index`. An odd list does its last entry twice, to the same effect. */
export function partner(index: usize, end: usize): usize {
  return min(index + 1, end - 1);
}
/** Adds to a list the cells of a pair whose bits are set in `lanes`, without a branch. Returns its new length. */
export function enlist(list: usize, count: usize, a: usize, b: usize, lanes: usize): usize {
  store<u16>(list + 2 * count, a as u16);
  store<u16>(list + 2 * (count + (lanes & 1)), b as u16);
  return count + (lanes & 1) + ((lanes >> 1) & ((a != b) as usize));
}
