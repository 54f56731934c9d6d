// The third pass of a stage: the central-upwind flux through each edge, written into both of its sides.
//
//   H = (a+ F(left) + a- F(right)) / (a+ + a-)  -  a+ a- (right - left) / (a+ + a-)
//
// A side's depth is its wetted area A over its length. Over a wet width W, c^2 = g A / W and the pressure grows by c^2 dA.
// Each side's own pressure is left out, so every term is zero in a still lake and draining can scale the whole.
// Swapping left and right gives the same bits, so two patches agree on an edge that they share.
import { header, hoisted, listed, setting, sideNormal, sideRecord, sidesOf, workspace } from './access';
import { add, both, choose, div, dot, firsts, greater, inEither, lesser, magnitude, mul, negated, one } from './lanes';
import { positive, quarter, root, scatter, seconds, sub, tiny, zero } from './lanes';
import * as L from './layout';

// What `findSpeeds` leaves for `findFluxes`, in a row of the batch. Speeds here carry the edge's length.
const NORMAL_X = 0;
const NORMAL_Y = 16;
const LEFT_DEPTH = 32;
const RIGHT_DEPTH = 48;
const LEFT_U = 64;
const LEFT_V = 80;
const RIGHT_U = 96;
const RIGHT_V = 112;
const LEFT_LIMIT = 128;
const RIGHT_LIMIT = 144;
const OUTWARD = 160;
const INWARD = 176;
const INVERSE_SPAN = 192;
const LEFT_ACROSS = 208;
const RIGHT_ACROSS = 224;
const SQUARED_LENGTH = 240;
const HYDRAULIC_DEPTHS = 256;

function hasShore(limitL: v128, limitR: v128): bool {
  return inEither(i64x2.shl(v128.or(limitL, limitR), 63));
}

function singlesAt(a: usize, b: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load_lane<f32>(b, v128.load_zero<f32>(a), 1));
}
function stretchesOf(a: usize, b: usize): v128 {
  return singlesAt(sidesOf(a >> 2) + L.STRETCHES + 4 * (a & 3), sidesOf(b >> 2) + L.STRETCHES + 4 * (b & 3));
}
function dampingsOf(a: usize, b: usize): v128 {
  return singlesAt(sidesOf(a >> 2) + L.DAMPING, sidesOf(b >> 2) + L.DAMPING);
}

/** Takes two edges at once, given the numbers of their sides. */
function findSpeeds(
  leftA: usize,
  rightA: usize,
  leftB: usize,
  rightB: usize,
  gravity: v128,
  row: usize,
  isOuter: bool,
): void {
  const la = sideRecord(leftA);
  const lb = sideRecord(leftB);
  const ra = sideRecord(rightA);
  const rb = sideRecord(rightB);
  const normalA = sideNormal(leftA);
  const normalB = sideNormal(leftB);
  const nx = firsts(normalA, normalB);
  const ny = seconds(normalA, normalB);
  const squaredLength = dot(nx, ny, nx, ny);
  const weight = mul(gravity, squaredLength);
  const headLA = v128.load(la, L.SIDE_DEPTH);
  const headLB = v128.load(lb, L.SIDE_DEPTH);
  const headRA = v128.load(ra, L.SIDE_DEPTH);
  const headRB = v128.load(rb, L.SIDE_DEPTH);
  const depthL = firsts(headLA, headLB);
  const depthR = firsts(headRA, headRB);
  const limitL = seconds(headLA, headLB);
  const limitR = seconds(headRA, headRB);
  let hydraulicL = depthL;
  let hydraulicR = depthR;
  if (isOuter || hasShore(limitL, limitR)) {
    hydraulicL = mul(depthL, stretchesOf(leftA, leftB));
    hydraulicR = mul(depthR, stretchesOf(rightA, rightB));
  }
  const waveL = root(mul(weight, hydraulicL));
  const waveR = root(mul(weight, hydraulicR));
  v128.store(row, add(hydraulicL, hydraulicR), HYDRAULIC_DEPTHS);
  v128.store(row, nx, NORMAL_X);
  v128.store(row, ny, NORMAL_Y);
  v128.store(row, squaredLength, SQUARED_LENGTH);
  v128.store(row, depthL, LEFT_DEPTH);
  v128.store(row, depthR, RIGHT_DEPTH);
  v128.store(row, limitL, LEFT_LIMIT);
  v128.store(row, limitR, RIGHT_LIMIT);
  const acrossL = flowAcross(la, lb, nx, ny, row + LEFT_U);
  const acrossR = flowAcross(ra, rb, nx, ny, row + RIGHT_U);
  const outward = positive(greater(add(waveL, acrossL), add(waveR, acrossR)));
  const inward = positive(greater(sub(waveL, acrossL), sub(waveR, acrossR)));
  v128.store(row, acrossL, LEFT_ACROSS);
  v128.store(row, acrossR, RIGHT_ACROSS);
  v128.store(row, outward, OUTWARD);
  v128.store(row, inward, INWARD);
  v128.store(row, div(one(), greater(add(outward, inward), tiny())), INVERSE_SPAN);
}

/** Also keeps the two sides' u and v. */
function flowAcross(a: usize, b: usize, nx: v128, ny: v128, keptAt: usize): v128 {
  const velocityA = v128.load(a, L.SIDE_VELOCITY);
  const velocityB = v128.load(b, L.SIDE_VELOCITY);
  const u = firsts(velocityA, velocityB);
  const v = seconds(velocityA, velocityB);
  v128.store(keptAt, u);
  v128.store(keptAt, v, 16);
  return dot(u, v, nx, ny);
}

/** An edge takes the lesser of its cells' dampings. That of the emptier side is eased, so a rising front is not held up. */
function edgeDampings(left: v128, right: v128, depthL: v128, depthR: v128): v128 {
  const inverse = div(one(), greater(greater(depthL, depthR), tiny()));
  return sub(one(), mul(inverse, greater(mul(sub(one(), left), depthL), mul(sub(one(), right), depthR))));
}

function findFluxes(
  leftA: usize,
  rightA: usize,
  leftB: usize,
  rightB: usize,
  halfGravity: v128,
  row: usize,
  isOuter: bool,
): void {
  const depthL = v128.load(row, LEFT_DEPTH);
  const depthR = v128.load(row, RIGHT_DEPTH);
  const outward = v128.load(row, OUTWARD);
  const inward = v128.load(row, INWARD);
  const inverse = v128.load(row, INVERSE_SPAN);
  let shareL = mul(outward, inverse);
  let shareR = mul(inward, inverse);
  let fromL = mul(mul(depthL, shareL), add(inward, v128.load(row, LEFT_ACROSS)));
  let fromR = mul(mul(depthR, shareR), sub(outward, v128.load(row, RIGHT_ACROSS)));
  let mass = sub(fromL, fromR);
  let signal = greater(outward, inward);

  const limitL = v128.load(row, LEFT_LIMIT);
  const limitR = v128.load(row, RIGHT_LIMIT);
  const isHindered = isOuter || hasShore(limitL, limitR);
  if (isHindered || inEither(v128.or(f64x2.gt(mass, limitL), f64x2.gt(negated(mass), limitR)))) {
    const limit = choose(f64x2.gt(mass, zero()), limitL, limitR);
    const drained = choose(f64x2.gt(magnitude(mass), limit), div(limit, magnitude(mass)), one());
    const slowed = edgeDampings(dampingsOf(leftA, leftB), dampingsOf(rightA, rightB), depthL, depthR);
    const factor = lesser(slowed, drained);
    mass = mul(mass, factor);
    fromL = mul(fromL, factor);
    fromR = mul(fromR, factor);
    shareL = mul(shareL, factor);
    shareR = mul(shareR, factor);
    signal = mul(signal, slowed);
  }
  const la = sideRecord(leftA);
  const lb = sideRecord(leftB);
  const ra = sideRecord(rightA);
  const rb = sideRecord(rightB);
  scatter(la, lb, L.MASS_FLUX, mass, signal);
  scatter(ra, rb, L.MASS_FLUX, negated(mass), signal);

  // The water that the two sides swap drags on their flow along the edge. A quarter of that drag is given back.
  const nx = v128.load(row, NORMAL_X);
  const ny = v128.load(row, NORMAL_Y);
  const uL = v128.load(row, LEFT_U);
  const vL = v128.load(row, LEFT_V);
  const uR = v128.load(row, RIGHT_U);
  const vR = v128.load(row, RIGHT_V);
  const shear = div(sub(mul(sub(vL, vR), nx), mul(sub(uL, uR), ny)), v128.load(row, SQUARED_LENGTH));
  const slip = mul(mul(quarter(), lesser(fromL, fromR)), shear);
  const carriedX = add(sub(mul(fromL, uL), mul(fromR, uR)), mul(slip, ny));
  const carriedY = sub(sub(mul(fromL, vL), mul(fromR, vR)), mul(slip, nx));
  const pressureJump = mul(mul(halfGravity, v128.load(row, HYDRAULIC_DEPTHS)), sub(depthR, depthL));
  const onL = mul(shareR, pressureJump);
  const onR = mul(shareL, pressureJump);
  scatter(la, lb, L.MOMENTUM_FLUX, add(mul(onL, nx), carriedX), add(mul(onL, ny), carriedY));
  scatter(ra, rb, L.MOMENTUM_FLUX, sub(mul(onR, nx), carriedX), sub(mul(onR, ny), carriedY));
}

export function solveEdge(left: usize, right: usize): void {
  findSpeeds(left, right, left, right, both(setting(L.GRAVITY)), workspace + L.BATCH, true);
  findFluxes(left, right, left, right, both(0.5 * setting(L.GRAVITY)), workspace + L.BATCH, true);
}

/** In one loop, the chain from an edge's roots to its fluxes is too long for a processor to overlap with the next. */
export function solveInnerEdges(slowest: usize): void {
  const end = header(L.EDGE_LIST) + 4 * header(L.EDGE_ENDS + 4 * slowest);
  const gravity = hoisted(setting(L.GRAVITY));
  const halfGravity = hoisted(0.5 * setting(L.GRAVITY));
  for (let start = header(L.EDGE_LIST); start < end; start += 8 * L.BATCH_PAIRS) {
    const last = min(start + 8 * L.BATCH_PAIRS, end) - 4;
    for (let a = start, row = workspace + L.BATCH; a <= last; a += 8, row += L.BATCH_ROW_BYTES) {
      const b = min(a + 4, last);
      findSpeeds(load<u16>(a), load<u16>(a, 2), load<u16>(b), load<u16>(b, 2), gravity, row, false);
    }
    for (let a = start, row = workspace + L.BATCH; a <= last; a += 8, row += L.BATCH_ROW_BYTES) {
      const b = min(a + 4, last);
      findFluxes(load<u16>(a), load<u16>(a, 2), load<u16>(b), load<u16>(b, 2), halfGravity, row, false);
    }
  }
}

/** Nothing crosses into an idle cell. */
export function closeIdleEdges(slowest: usize): void {
  const list = header(L.EDGE_LIST);
  const last = header(L.EDGE_COUNT);
  for (let i = last - header(L.CLOSED_ENDS + 4 * slowest); i < last; i++) {
    const side = sideRecord(listed(list, 2 * i));
    v128.store(side, both(0), L.MASS_FLUX);
    v128.store(side, both(0), L.MOMENTUM_FLUX);
  }
}
