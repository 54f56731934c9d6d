// Eddy viscosity: the force div(nu h grad u), gathered by each cell from its sides' reconstruction.
import { areaOf, bodyOf, classOf, classRow, cornersOf, depthOf, facing, header, inradius, listed } from './access';
import { neighbour, normal, open, report, setting, sideRecord, sidesOf, stateOf, velocityOf } from './access';
import { velocityAt } from './face';
import { add, both, inner, least, most, mul, sub } from './lanes';
import * as L from './layout';
import { setSpeed, speedOf } from './speeds';
import * as S from './structure-layout';

export function isViscous(): bool {
  return setting(L.STRUCTURE_SPACE + S.CONSTANT_VISCOSITY) + setting(L.STRUCTURE_SPACE + S.DEPTH_SCALED_VISCOSITY) > 0;
}

/** The shear velocity is u* = sqrt(g) n |u| / h^(1/6). */
function viscosityOf(cell: usize, depth: f64, velocity: v128): f64 {
  const constant = setting(L.STRUCTURE_SPACE + S.CONSTANT_VISCOSITY);
  const scale = setting(L.STRUCTURE_SPACE + S.DEPTH_SCALED_VISCOSITY);
  if (scale == 0) return constant;
  const friction: f64 = load<f32>(bodyOf(cell), L.FRICTION);
  return constant + scale * depth * sqrt((friction * inner(velocity, velocity)) / Math.cbrt(depth));
}

/** The change of a cell's velocity over an offset, by Green's theorem on its sides. */
function changeOver(cell: usize, offset: v128): v128 {
  const last = velocityAt(4 * cell + 2);
  const first = mul(sub(velocityAt(4 * cell), last), both(inner(normal(cell, 0), offset)));
  const second = mul(sub(velocityAt(4 * cell + 1), last), both(inner(normal(cell, 1), offset)));
  return mul(add(first, second), both(1 / areaOf(cell)));
}

function toCorner(cell: usize, k: usize): v128 {
  const corner = cornersOf(cell) + 4 * k;
  return f64x2(load<f32>(corner), load<f32>(corner, L.CORNER_YS));
}

/** The most that a cell's step can bear, whatever it was planned for. */
function bearable(cell: usize): f64 {
  return inradius(cell) * inradius(cell) * load<f64>(classRow(classOf(cell)), L.INVERSE_STEP);
}

/** The momentum that leaves through a side. None does at the outline or at a wall, where the water slips. */
function shearThrough(cell: usize, k: usize): v128 {
  const other = neighbour(cell, k);
  if (other == cell || classOf(other) == (L.IDLE as usize)) return both(0);
  const beyond = facing(cell, k);
  const section = least(load<f64>(sideRecord(4 * cell + k)), load<f64>(sideRecord(4 * other + beyond)));
  const depth = least(section, least(depthOf(cell), depthOf(other)));
  if (!(depth > setting(L.FILM_DEPTH))) return both(0);
  const mean = mul(both(0.5), add(velocityOf(cell), velocityOf(other)));
  const viscosity = least(viscosityOf(cell, depth, mean), least(bearable(cell), bearable(other)));
  // The way between the centroids need not be square to the side. The slopes take out its part along the side.
  const outward = normal(cell, k);
  const way = mul(both(0.5), sub(toCorner(other, beyond), toCorner(cell, k)));
  const reach = inner(way, outward) / inner(outward, outward);
  const along = sub(way, mul(both(reach), outward));
  const sideways = mul(both(0.5), add(changeOver(cell, along), changeOver(other, along)));
  return mul(sub(sub(velocityOf(other), velocityOf(cell)), sideways), both((-viscosity * depth) / reach));
}

export function addShear(slowest: usize): void {
  const list = header(L.UPDATE_LIST);
  for (let i: usize = 0, end = header(L.UPDATE_ENDS + 4 * (2 * slowest + 1)); i < end; i++) {
    const cell = listed(list, i);
    let force = v128.load(sidesOf(cell), L.SLOPE_FORCE);
    for (let k: usize = 0; k < 3; k++) force = add(force, shearThrough(cell, k));
    v128.store(sidesOf(cell), force, L.SLOPE_FORCE);
  }
}

/** Adds to the latest assessment the speed nu / inradius, at which momentum diffuses across each wet cell. */
export function assessShear(patch: usize): void {
  open(patch);
  for (let cell: usize = 0, own = header(L.OWN_COUNT); cell < own; cell++) {
    const depth = load<f64>(stateOf(cell), L.DEPTH);
    if (!(depth > setting(L.FILM_DEPTH)) || speedOf(cell) == 0) continue;
    const velocity = mul(v128.load(stateOf(cell), L.MOMENTUM), both(1 / depth));
    setSpeed(cell, speedOf(cell) + viscosityOf(cell, depth, velocity) / inradius(cell));
    report(0, most(setting(L.RESULTS), speedOf(cell) / inradius(cell)));
    report(3, most(setting(L.RESULTS + 24), speedOf(cell)));
  }
}
