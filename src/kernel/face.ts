// The water against one face of a structure, read from a side's reconstruction.
//
// Where the structure passes Q and the water brings A u, the difference runs back as a wave. That raises the level at
// the face by Z (A u - Q), with the impedance Z = c / (g A), and presses on the cell. Q = 0 is a reflecting wall.
import { edgeBed, levelOf, normal, setting, sideRecord, sidesOf } from './access';
import { TINY, add, both, inner, least, most, mul } from './lanes';
import * as L from './layout';
import { isFlooded } from './values';

/** A side that is barely wet would otherwise have waves of any speed. */
const MOST_STRETCH: f64 = 64;

export function lengthOf(side: usize): f64 {
  return sqrt(inner(normal(side >> 2, side & 3), normal(side >> 2, side & 3)));
}
function depthAt(side: usize): f64 {
  return load<f64>(sideRecord(side), L.SIDE_DEPTH);
}
function dampingAt(side: usize): f64 {
  return load<f32>(sidesOf(side >> 2), L.DAMPING);
}
export function velocityAt(side: usize): v128 {
  return v128.load(sideRecord(side), L.SIDE_VELOCITY);
}
export function levelAt(side: usize): f64 {
  return isFlooded(side >> 2) ? edgeBed(side >> 2, side & 3) + depthAt(side) : levelOf(side >> 2);
}
function celerityAt(side: usize): f64 {
  const stretch = least(load<f32>(sidesOf(side >> 2) + 4 * (side & 3), L.STRETCHES), MOST_STRETCH);
  return sqrt(setting(L.GRAVITY) * depthAt(side) * stretch);
}

/** The discharge that the water brings to the face. */
export function arrivingAt(side: usize): f64 {
  return depthAt(side) * inner(velocityAt(side), normal(side >> 2, side & 3));
}

/** Water that is poured onto a drier side stands at least at the critical depth of `poured`. */
export function impedanceAt(side: usize, poured: f64): f64 {
  const gravity = setting(L.GRAVITY);
  const length = lengthOf(side);
  const critical = poured > 0 ? Math.cbrt((poured * poured) / (gravity * length * length)) : 0;
  if (depthAt(side) < critical) return 1 / (length * sqrt(gravity * critical));
  return celerityAt(side) / most(gravity * length * depthAt(side) * dampingAt(side), TINY);
}

/** No more leaves than the cell can spare, nor than critical flow brings. */
export function mostLeaving(side: usize): f64 {
  const critical = most(arrivingAt(side), lengthOf(side) * depthAt(side) * celerityAt(side));
  return least(load<f64>(sideRecord(side), L.SIDE_LIMIT), critical);
}

/** The momentum flux out through a side by which `leaving` leaves. Water that enters has the velocity `jet`. */
export function momentumThrough(side: usize, leaving: f64, jet: v128): v128 {
  const length = lengthOf(side);
  const checked = arrivingAt(side) - leaving;
  const bore = least(most(checked, 0), most(arrivingAt(side), 0)) / most(length * depthAt(side), TINY);
  const push = (dampingAt(side) * checked * (celerityAt(side) + (leaving < 0 ? 0 : 2 * bore))) / length;
  const carried = mul(both(leaving), leaving < 0 ? jet : velocityAt(side));
  return add(carried, mul(both(push), normal(side >> 2, side & 3)));
}
