// Fluxes through the outline. Most kinds set a state outside and solve the edge like any other.
import { classOf, header, normal, setting, sideRecord, sidesOf, workspace } from './access';
import { solveEdge } from './flux';
import { TINY, add, both, first, inner, least, mix, most, mul, sub } from './lanes';
import * as B from './boundary-layout';
import * as L from './layout';
import { broughtSpeed, drawnSpeed, outletDepth, uniformSpeed } from './outlet';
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

/**
 * Takes out a discharge, at the depth that keeps R = u + 2c, where c^2 (R - 2c) = g q. Critical flow, at c = R / 3, is
 * the most that the water inside can deliver. Supercritical flow delivers its own.
 */
function release(side: usize, wanted: f64): void {
  const limit = load<f64>(sideRecord(side), L.SIDE_LIMIT);
  if (outward > celerity && wanted >= length * depth * outward) {
    impose(side, least(limit, length * depth * outward), depth);
    return;
  }
  const third = most(0, outward + 2 * celerity) / 3;
  const critical = (length * third * third * third) / gravity;
  const discharge = least(least(wanted, limit), critical);
  const angle = Math.acos(1 - (2 * discharge) / most(critical, TINY)) / 3;
  const outerCelerity = third * (0.5 + Math.cos(angle));
  impose(side, discharge, (outerCelerity * outerCelerity) / gravity);
}

function solveWall(side: usize): void {
  solveAgainst(side, depth, sub(velocity, mul(both(2 * outward), unitNormal)));
  store<f64>(sideRecord(side), 0, L.MASS_FLUX);
}

/** Flow that leaves faster than its waves cannot feel the outlet. */
function solveOutlet(side: usize, wanted: f64): void {
  if (outward > celerity) solveAgainst(side, depth, velocity);
  else if (wanted > 0) release(side, wanted);
  else solveWall(side);
}

/** The depth times its two-thirds power over the wet width: Manning's conveyance, but for the roughness. */
function conveyanceOf(sideDepth: f64): f64 {
  return sideDepth * Math.cbrt(sideDepth * stretch * (sideDepth * stretch));
}

/** `rate` times the conveyance would leave if the flow met the side squarely. */
function normalDischarge(side: usize, rate: f64): f64 {
  const flowing = outletDepth(side, depth);
  const speed = (rate * conveyanceOf(flowing)) / most(length * flowing, TINY);
  // What the flow lacks of that speed is made up straight outward, and what it has too much is taken off as it runs.
  const present = sqrt(inner(velocity, velocity));
  return length * flowing * (present > speed ? (outward * speed) / present : outward + speed - present);
}

/** At least the uniform flow down the ground's slope, and more if the water brings the speed for it. */
function freeDischarge(side: usize, fall: f64): f64 {
  const brought = broughtSpeed(side, outward);
  if (fall == 0) return length * depth * (brought + drawnSpeed(side, outward, celerity));
  const flowing = outletDepth(side, depth);
  const along = sqrt(most(0, inner(velocity, velocity) - outward * outward));
  return length * flowing * most(brought, uniformSpeed(side >> 2, flowing * stretch, fall, along));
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

function solveLevel(side: usize, level: f64): void {
  const outer = celerityAt(side, level);
  solveAgainstWater(side, outer, outward + 2 * (celerity - outer));
}

/** The invariant u + 2c comes from inside, and u - 2c from a wave running into water at rest. */
function solveWave(side: usize, level: f64, restLevel: f64): void {
  widenFor(side, restLevel);
  const leaving = outward + 2 * celerity;
  const entering = 2 * celerityAt(side, restLevel) - 4 * celerityAt(side, level);
  solveAgainstWater(side, most(0, 0.25 * (leaving - entering)), 0.5 * (leaving + entering));
}

function solveInlet(side: usize, kind: i32, rate: f64, row: usize, fixture: usize): void {
  const level = load<f64>(row, B.BOUNDARY_LEVEL);
  const restLevel = load<f64>(row, B.BOUNDARY_REST_LEVEL);
  widenFor(side, isNaN(level) ? load<f64>(fixture, B.INLET_LEVEL) : level);
  if (kind == B.INFLOW) solveInflow(side, rate, level);
  else if (kind == B.INCOMING_WAVE && sideDepthAt(side, restLevel) > 0) solveWave(side, level, restLevel);
  else solveLevel(side, level);
}

/** A side on which an inlet ends takes each flux for its share of the length. */
function solvePartInlet(side: usize, kind: i32, rate: f64, row: usize, fixture: usize): void {
  const record = sideRecord(side);
  const closed = load<f64>(fixture, B.CLOSED_SHARE);
  const depthAndLimit = v128.load(record, L.SIDE_DEPTH);
  solveWall(side);
  const wallMass = v128.load(record, L.MASS_FLUX);
  const wallMomentum = v128.load(record, L.MOMENTUM_FLUX);
  v128.store(record, depthAndLimit, L.SIDE_DEPTH);
  v128.store(record, velocity, L.SIDE_VELOCITY);
  solveInlet(side, kind, rate / (1 - closed), row, fixture);
  v128.store(record, mix(v128.load(record, L.MASS_FLUX), wallMass, both(closed)), L.MASS_FLUX);
  v128.store(record, mix(v128.load(record, L.MOMENTUM_FLUX), wallMomentum, both(closed)), L.MOMENTUM_FLUX);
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
  const closed = load<f64>(fixture, B.CLOSED_SHARE);
  if (kind == B.WALL || closed == 1 || (rate == 0 && (kind == B.INFLOW || kind == B.RATED))) {
    solveWall(side);
    return;
  }
  celerity = sqrt(gravity * depth);
  if (kind == B.OPEN) solveOpen(side, load<f64>(fixture, B.POOL_LEVEL));
  else if (kind == B.RATED) solveOutlet(side, rate * conveyanceOf(depth));
  else if (kind == B.NORMAL_DEPTH) solveOutlet(side, normalDischarge(side, rate));
  else if (kind == B.OUTFLOW) solveOutlet(side, freeDischarge(side, load<f64>(fixture, B.GROUND_FALL)));
  else if (closed > 0) solvePartInlet(side, kind, rate, row, fixture);
  else solveInlet(side, kind, rate, row, fixture);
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
