// Derives a new patch's fixed records from the corners that the host laid out in the workspace.
import { bodyOf, cornersOf, detailOf, facing, header, hoisted, meanBed, neighbour, normal, open } from './access';
import { shapeOf, sidesOf } from './access';
import { TINY, add, both, first, inner, least, minusTwo, most, mul, pair, second, sub } from './lanes';
import * as L from './layout';
import { DRY_DEPTH } from './values';

/** More would let a bore overshoot in a sliver. */
const MOST_LEEWAY: f64 = 1.5;

function cross(a: v128, b: v128): f64 {
  return first(a) * second(b) - second(a) * first(b);
}

function cornerRecord(cell: usize, k: usize): usize {
  return sidesOf(cell) + (k < 3 ? k : k - 3) * L.CORNER_BYTES;
}
function corner(cell: usize, k: usize): v128 {
  return v128.load(cornerRecord(cell, k));
}
function cornerBed(cell: usize, k: usize): f64 {
  return load<f64>(cornerRecord(cell, k), 16);
}
/** From the centroid to the midpoint of side k, once `findMidpoints` has put that in the place of corner k. */
function toMidpoint(cell: usize, k: usize): v128 {
  return v128.load(cornerRecord(cell, k));
}

/** From differences alone, so that periodic neighbours need no offset. */
function findMidpoints(cell: usize, sixth: v128): void {
  const a = corner(cell, 0);
  const b = corner(cell, 1);
  const c = corner(cell, 2);
  v128.store(cornerRecord(cell, 0), mul(add(sub(b, a), sub(c, a)), sixth));
  v128.store(cornerRecord(cell, 1), mul(add(sub(c, b), sub(a, b)), sixth));
  v128.store(cornerRecord(cell, 2), mul(add(sub(a, c), sub(b, c)), sixth));
  storeCorner(cell, 0);
  storeCorner(cell, 1);
  storeCorner(cell, 2);
}

function storeCorner(cell: usize, k: usize): void {
  const toCorner = mul(toMidpoint(cell, k), minusTwo());
  store<f32>(cornersOf(cell) + 4 * k, first(toCorner) as f32);
  store<f32>(cornersOf(cell) + 4 * k, second(toCorner) as f32, L.CORNER_YS);
}

/** Rounded up, so that a cell taken as flooded really is, and never so small that the level cannot show it. */
export function setFloodDepth(cell: usize, depth: f64): void {
  const shown = most(depth, most(DRY_DEPTH, 1e-15 * abs(meanBed(cell))));
  store<f32>(bodyOf(cell), (shown * (1 + 2e-7)) as f32, L.FLOOD_DEPTH);
}

function describeBody(cell: usize): f64 {
  const along = sub(corner(cell, 1), corner(cell, 0));
  const across = sub(corner(cell, 2), corner(cell, 0));
  const area = 0.5 * cross(along, across);
  const bed0 = cornerBed(cell, 0);
  const bed1 = cornerBed(cell, 1);
  const bed2 = cornerBed(cell, 2);
  const rise0 = (bed0 - bed1 + (bed0 - bed2)) / 3;
  const rise1 = (bed1 - bed0 + (bed1 - bed2)) / 3;
  const body = bodyOf(cell);
  const mean = bed0 - rise0;
  store<f64>(body, mean, L.MEAN_BED);
  store<f64>(body, 1 / area, L.INVERSE_AREA);
  setFloodDepth(cell, most(most(rise0, rise1), -rise0 - rise1));
  store<u64>(body, (L.IDLE as u64) << 56, L.SPEED);
  v128.store(detailOf(cell), pair(rise0, rise1), L.RISES);
  store<i32>(detailOf(cell), 0, L.KEY);
  return area;
}

/** Stores a side's normal and bed, and returns its length. */
function describeSide(cell: usize, k: usize): f64 {
  const along = sub(corner(cell, k + 2), corner(cell, k + 1));
  v128.store(shapeOf(cell) + 16 * k, pair(second(along), -first(along)), L.NORMALS);
  store<f64>(shapeOf(cell) + 8 * k, 0.5 * (cornerBed(cell, k + 1) + cornerBed(cell, k + 2)), L.EDGE_BEDS);
  return sqrt(inner(along, along));
}

function describeSides(cell: usize, area: f64): void {
  store<f64>(shapeOf(cell), area, L.AREA);
  const perimeter = describeSide(cell, 0) + describeSide(cell, 1) + describeSide(cell, 2);
  store<f32>(detailOf(cell), ((2 * area) / perimeter) as f32, L.INRADIUS);
}

/** From the centroid to the neighbour's, or to its own mirror image at a boundary. */
function toNeighbour(cell: usize, k: usize): v128 {
  const midpoint = toMidpoint(cell, k);
  if (facing(cell, k) != L.OUTSIDE) return sub(midpoint, toMidpoint(neighbour(cell, k), facing(cell, k)));
  const outward = normal(cell, k);
  return mul(outward, both((2 * inner(midpoint, outward)) / inner(outward, outward)));
}

/** Least squares over the three neighbours, weighted by inverse squared distance. */
function describeWeights(cell: usize): void {
  const r0 = toNeighbour(cell, 0);
  const r1 = toNeighbour(cell, 1);
  const r2 = toNeighbour(cell, 2);
  const s0 = mul(r0, both(1 / inner(r0, r0)));
  const s1 = mul(r1, both(1 / inner(r1, r1)));
  const s2 = mul(r2, both(1 / inner(r2, r2)));
  const diagonal = add(add(mul(r0, s0), mul(r1, s1)), mul(r2, s2));
  const mixed = first(r0) * second(s0) + first(r1) * second(s1) + first(r2) * second(s2);
  const scale = 1 / (first(diagonal) * second(diagonal) - mixed * mixed);
  const rowX = mul(pair(second(diagonal), -mixed), both(scale));
  const rowY = mul(pair(-mixed, first(diagonal)), both(scale));
  const midpoint0 = toMidpoint(cell, 0);
  const midpoint1 = toMidpoint(cell, 1);
  const perX = pair(inner(rowX, midpoint0), inner(rowX, midpoint1));
  const perY = pair(inner(rowY, midpoint0), inner(rowY, midpoint1));
  storeWeights(cell, 0, s0, perX, perY);
  storeWeights(cell, 1, s1, perX, perY);
  storeWeights(cell, 2, s2, perX, perY);
  if (facing(cell, 0) == L.OUTSIDE || facing(cell, 1) == L.OUTSIDE || facing(cell, 2) == L.OUTSIDE) return;
  const needed = most(
    most(reachPast(r0, r1, midpoint0, midpoint1), reachPast(r1, r2, midpoint0, midpoint1)),
    reachPast(r2, r0, midpoint0, midpoint1),
  );
  const leeway = ceil((least(most(needed, 1), MOST_LEEWAY) - 1) * ((1 << L.LEEWAY_BITS) as f64) - 1e-3) as u32;
  const facings = load<u16>(shapeOf(cell), L.FACING) as u32;
  store<u16>(shapeOf(cell), (facings | (leeway << (16 - L.LEEWAY_BITS))) as u16, L.FACING);
}

/** How far the three midpoints reach toward the line through two neighbours, as a share of the way to it. */
function reachPast(from: v128, to: v128, midpoint0: v128, midpoint1: v128): f64 {
  const reach0 = cross(midpoint0, sub(to, from));
  const reach1 = cross(midpoint1, sub(to, from));
  return most(most(reach0, reach1), -reach0 - reach1) / most(cross(from, to), TINY);
}

function storeWeights(cell: usize, k: usize, offset: v128, perX: v128, perY: v128): void {
  const weights = add(mul(perX, both(first(offset))), mul(perY, both(second(offset))));
  store<f64>(shapeOf(cell) + 8 * k, first(f32x4.demote_f64x2_zero(weights)), L.WEIGHTS);
}

export function describeCells(patch: usize): void {
  open(patch);
  const near = header(L.NEAR_COUNT);
  const sixth = hoisted(1 / 6.0);
  for (let cell: usize = 0, total = header(L.TOTAL_COUNT); cell < total; cell++) {
    const area = describeBody(cell);
    if (cell < near) describeSides(cell, area);
    findMidpoints(cell, sixth);
  }
  for (let cell: usize = 0; cell < near; cell++) describeWeights(cell);
}
