// Fluxes through the outline. Most kinds set a state outside and solve the edge like any other.
import { classOf, header, normal, setting, sideRecord, sidesOf, workspace } from './access';
import { solveEdge } from './flux';
import { TINY, add, both, first, inner, least, most, mul, sub } from './lanes';
import * as B from './boundary-layout';
import * as L from './layout';
import { sectionWidths, sideDepthAt } from './wet-side';

/** The last side slot of the workspace, which no cell uses. */
const OUTER_SIDE: usize = 4 * (L.MAX_PATCH_CELLS - 1);

/** Of the deepest water. */
const SMALL_DEPARTURE: f64 = 0.03;

/** A side that is barely wet would otherwise let water in at any speed. */
const MOST_STRETCH: f64 = 64;

/** The side being solved: its length, unit normal, and the water just inside. */
let length: f64 = 0;
let unitNormal = f64x2.splat(0);
let depth: f64 = 0;
let velocity = f64x2.splat(0);
let outward: f64 = 0;
let celerity: f64 = 0;
/** Its length over its wet width. A side that is partly wet acts as a whole one would under that many times the gravity. */
let stretch: f64 = 1;
let gravity: f64 = 0;

function celerityAt(side: usize, level: f64): f64 {
  return sqrt(gravity * sideDepthAt(side, level));
}

function withOutward(speed: f64): v128 {
  return add(velocity, mul(both(speed - outward), unitNormal));
}

function solveAgainst(side: usize, outerDepth: f64, outerVelocity: v128): void {
  const outer = sideRecord(OUTER_SIDE);
  store<f64>(outer, outerDepth, L.SIDE_DEPTH);
  store<f64>(outer, Infinity, L.SIDE_LIMIT);
  v128.store(outer, outerVelocity, L.SIDE_VELOCITY);
  v128.store(sidesOf(OUTER_SIDE >> 2), f32x4(stretch as f32, 1, 1, 1), L.STRETCHES);
  solveEdge(side, OUTER_SIDE);
}

/** Water outside with this celerity. It enters straight in, and no faster than critical flow. */
function solveAgainstWater(side: usize, outerCelerity: f64, speed: f64): void {
  const outerVelocity = speed < 0 ? mul(both(most(speed, -outerCelerity)), unitNormal) : withOutward(speed);
  solveAgainst(side, (outerCelerity * outerCelerity) / gravity, outerVelocity);
}

/** A given discharge leaves (or, negative, enters) at a given depth. */
function impose(side: usize, discharge: f64, outerDepth: f64): void {
  const speed = discharge / most(length * outerDepth, TINY);
  const carried = discharge > 0 ? withOutward(speed) : mul(both(speed), unitNormal);
  const pressure = 0.5 * gravity * (outerDepth + depth) * (outerDepth - depth) * length;
  const record = sideRecord(side);
  store<f64>(record, discharge, L.MASS_FLUX);
  store<f64>(record, length * (abs(speed) + sqrt(gravity * outerDepth)), L.SIDE_SIGNAL);
  v128.store(record, add(mul(both(discharge), carried), mul(both(pressure), unitNormal)), L.MOMENTUM_FLUX);
}

/** The depth at which q enters while keeping the outgoing invariant u + 2c; at least critical depth. */
function inflowDepth(unitDischarge: f64): f64 {
  const invariant = outward + 2 * celerity;
  const critical = Math.cbrt(gravity * unitDischarge);
  let c = critical;
  if (invariant > critical) {
    // Newton's method on 2 c^3 - invariant c^2 = g q, from above the root.
    c = 0.5 * (invariant + critical);
    for (let i = 0; i < 6; i++)
      c -= (c * c * (2 * c - invariant) - gravity * unitDischarge) / (c * (6 * c - 2 * invariant));
  }
  return (c * c) / gravity;
}

/** Takes out a discharge, as far as the cell and critical flow allow, at the depth that keeps u + 2c. */
function release(side: usize, wanted: f64): void {
  const limit = load<f64>(sideRecord(side), L.SIDE_LIMIT);
  const discharge = least(least(wanted, limit), length * depth * most(celerity, outward));
  const speed = discharge / most(length * depth, TINY);
  const outerCelerity = most(0.5 * celerity, celerity + 0.5 * (outward - speed));
  impose(side, discharge, (outerCelerity * outerCelerity) / gravity);
}

function solveInflow(side: usize, discharge: f64, level: f64): void {
  if (discharge < 0) {
    release(side, -discharge);
    return;
  }
  const given = isNaN(level) ? 0 : celerityAt(side, level);
  const isSupercritical = given > 0 && given * given * given * length < gravity * discharge;
  impose(side, -discharge, isSupercritical ? (given * given) / gravity : inflowDepth(discharge / length));
}

/**
 * Zero-order extrapolation. Over an uneven bed it can feed a pool's ripples without bound, by letting water in above
 * the pool's level or out below it. While departures are small, the wave that it would so invent is taken away.
 */
function solveOpen(side: usize, poolLevel: f64): void {
  let invented: f64 = 0;
  if (!isNaN(poolLevel)) {
    const atRest = celerityAt(side, poolLevel);
    const swell = 2 * (celerity - atRest);
    const departure = abs(depth - (atRest * atRest) / gravity);
    const smallness = least(1, most(0, 2 - departure / (SMALL_DEPARTURE * setting(L.DEEPEST_WATER))));
    if (swell * outward < 0) invented = smallness * copysign(least(abs(outward), abs(swell)), outward);
  }
  const outer = most(0, celerity + 0.5 * invented);
  solveAgainst(side, invented == 0 ? depth : (outer * outer) / gravity, withOutward(outward - invented));
}

/** Water that comes in at a higher level than the cell's own finds a wider section. */
function widenFor(side: usize, level: f64): void {
  if (stretch == 1 || !(sideDepthAt(side, level) > depth)) return;
  stretch = 1 / most(first(sectionWidths), 1 / stretch);
  gravity = stretch * setting(L.GRAVITY);
  celerity = sqrt(gravity * depth);
}

function solveSide(side: usize, row: usize, fixture: usize): void {
  const record = sideRecord(side);
  const scaledNormal = normal(side >> 2, side & 3);
  length = sqrt(inner(scaledNormal, scaledNormal));
  unitNormal = mul(scaledNormal, both(1 / length));
  depth = load<f64>(record, L.SIDE_DEPTH);
  velocity = v128.load(record, L.SIDE_VELOCITY);
  outward = inner(velocity, unitNormal);
  const kind = load<i32>(row, B.BOUNDARY_KIND);
  stretch = least(load<f32>(sidesOf(side >> 2) + 4 * (side & 3), L.STRETCHES), MOST_STRETCH);
  gravity = stretch * setting(L.GRAVITY);
  const rate = load<f64>(fixture, L.FIXTURE_VALUES) * load<f64>(row + 8 * classOf(side >> 2), B.BOUNDARY_RATES);
  if (kind == B.WALL || (rate == 0 && (kind == B.INFLOW || kind == B.OUTFLOW))) {
    solveAgainst(side, depth, sub(velocity, mul(both(2 * outward), unitNormal)));
    store<f64>(record, 0, L.MASS_FLUX);
    return;
  }
  celerity = sqrt(gravity * depth);
  const level = load<f64>(row, B.BOUNDARY_LEVEL);
  if (kind != B.OPEN && kind != B.OUTFLOW) widenFor(side, isNaN(level) ? load<f64>(fixture, B.INLET_LEVEL) : level);
  if (kind == B.INFLOW) {
    solveInflow(side, rate, level);
  } else if (kind == B.OPEN) {
    solveOpen(side, load<f64>(fixture, B.POOL_LEVEL));
  } else if (kind == B.OUTFLOW && outward > celerity) {
    solveAgainst(side, depth, velocity);
  } else if (kind == B.OUTFLOW) {
    release(side, rate * depth * Math.cbrt(depth * stretch * (depth * stretch)));
  } else if (kind == B.FIXED_LEVEL) {
    const outer = celerityAt(side, level);
    solveAgainstWater(side, outer, outward + 2 * (celerity - outer));
  } else {
    widenFor(side, load<f64>(row, B.BOUNDARY_REST_LEVEL));
    // The invariant u + 2c comes from inside, and u - 2c from a wave running into water at rest.
    const leaving = outward + 2 * celerity;
    const entering = 2 * celerityAt(side, load<f64>(row, B.BOUNDARY_REST_LEVEL)) - 4 * celerityAt(side, level);
    solveAgainstWater(side, most(0, 0.25 * (leaving - entering)), 0.5 * (leaving + entering));
  }
}

export function solveBoundaries(slowest: usize): void {
  if (header(L.BOUNDARY_CLASS) > slowest) return;
  const end = header(L.BOUNDARIES) + header(L.BOUNDARY_COUNT) * L.FIXTURE_BYTES;
  for (let fixture = header(L.BOUNDARIES); fixture < end; fixture += L.FIXTURE_BYTES) {
    const side: usize = load<u32>(fixture, L.FIXTURE_PLACE);
    if (classOf(side >> 2) > slowest) continue;
    const row = workspace + L.BOUNDARY_TABLE + load<u32>(fixture, L.FIXTURE_INDEX) * B.BOUNDARY_ROW_BYTES;
    solveSide(side, row, fixture);
  }
}
