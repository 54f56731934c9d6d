// What Manning's law says of the water that leaves by an outlet.
import { areaOf, bodyOf, depthOf, levelOf, normal, setting, velocityOf, wetPartOf } from './access';
import { TINY, first, inner, least, most } from './lanes';
import * as L from './layout';
import { tiltsOf } from './tilt';
import { isFlooded } from './values';
import { sideDepthAt } from './wet-side';

/** Keeps the powers of the depth from underflow. */
const LEAST_DEPTH: f64 = 1e-12;

/** Over ground that does not fall, an outflow draws with this many times the force that friction holds back with. */
const DRAW: f64 = 3;

/** The sine of the angle under which a stream counts as running along an outflow. */
const GRAZING: f64 = 0.2;

/** The slope of the surface, straight outward, that would balance a cell's friction; times the side's length. */
function frictionSlope(side: usize): f64 {
  const cell = side >> 2;
  const depth = most(depthOf(cell), LEAST_DEPTH);
  const velocity = velocityOf(cell);
  const share: f64 = isFlooded(cell) ? 1 : load<f32>(wetPartOf(cell), L.FRICTION_SHARE);
  const friction = share * load<f32>(bodyOf(cell), L.FRICTION);
  const drag = (friction * sqrt(inner(velocity, velocity))) / (depth * Math.cbrt(depth));
  return (drag * most(0, inner(velocity, normal(cell, side & 3)))) / setting(L.GRAVITY);
}

/** From the centroid to a side, over the side's length. */
function reachOf(side: usize): f64 {
  const outward = normal(side >> 2, side & 3);
  return (2 * areaOf(side >> 2)) / (3 * inner(outward, outward));
}

/**
 * A side's depth under a surface that falls as friction asks. The limiter leaves the last cell flat, since nothing
 * lower lies beyond it, and an outlet that went by that `depth` would draw a stream down. A sheet has its slope.
 */
export function outletDepth(side: usize, depth: f64): f64 {
  const cell = side >> 2;
  const fallen = sideDepthAt(side, levelOf(cell) - frictionSlope(side) * reachOf(side));
  const flowing = least(depth, most(fallen, 0.5 * depth));
  return isFlooded(cell) || depth == 0 ? flowing : flowing + first(tiltsOf(cell, cell)) * (depth - flowing);
}

/** The outward part u of uniform flow that has the part `along` beside it: u |velocity| = h^(4/3) fall / n^2. */
export function uniformSpeed(cell: usize, depth: f64, fall: f64, along: f64): f64 {
  const friction = most(load<f32>(bodyOf(cell), L.FRICTION), 1e-12);
  const product = (setting(L.GRAVITY) * depth * Math.cbrt(depth) * fall) / friction;
  const half = 0.5 * along * along;
  return product / sqrt(half + sqrt(half * half + product * product) + TINY);
}

/** How squarely the water meets a side: 1 from the angle whose sine is `sine` on, and 0 if it runs along it. */
function squareness(side: usize, outward: f64, sine: f64): f64 {
  const velocity = velocityOf(side >> 2);
  return least(1, (outward * outward) / most(sine * sine * inner(velocity, velocity), TINY));
}

/** The outward speed that water brings with it. A stream along the side would otherwise leak with every ripple. */
export function broughtSpeed(side: usize, outward: f64): f64 {
  return most(0, outward) * squareness(side, outward, GRAZING);
}

/**
 * Where no uniform flow exists, water leaves this much faster than it comes, so that friction cannot pond it and a steady
 * stream ends in critical flow. Water that runs along the side is not drawn, or it would turn out of the mesh.
 */
export function drawnSpeed(side: usize, outward: f64, celerity: f64): f64 {
  const drag = setting(L.GRAVITY) * frictionSlope(side) * 1.5 * reachOf(side);
  return (DRAW * squareness(side, outward, 0.5) * drag) / most(celerity, TINY);
}
