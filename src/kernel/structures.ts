// The structures' passes of a stage. They find their fluxes while the sides still hold the reconstruction.
import { classOf, header, normal, sideRecord } from './access';
import { lengthOf, momentumThrough, mostLeaving } from './face';
import { add, both, least, mul } from './lanes';
import * as L from './layout';
import * as S from './structure-layout';
import { isWallActive, part, rejoin, rightSideOf, solveWall } from './wall';

function entriesEnd(): usize {
  return header(L.STRUCTURES) + header(L.STRUCTURE_COUNT) * L.FIXTURE_BYTES;
}
function entryAfter(entry: usize): usize {
  return entry + (1 + (load<f64>(entry, S.FOLLOWERS) as usize)) * L.FIXTURE_BYTES;
}
function kindOf(entry: usize): i32 {
  return load<f64>(entry, S.KIND) as i32;
}
function sideOf(entry: usize): usize {
  return load<u32>(entry, L.FIXTURE_PLACE);
}
function isFeeding(entry: usize, slowest: usize): bool {
  return (
    kindOf(entry) == S.POOL_SIDE && classOf(sideOf(entry) >> 2) <= slowest && load<f64>(entry, S.POOL_DISCHARGE) != 0
  );
}

/** A cell is reconstructed in the stages of its neighbours, which are at most one class faster. */
export function partAtWalls(slowest: usize): void {
  for (let entry = header(L.STRUCTURES), end = entriesEnd(); entry < end; entry = entryAfter(entry)) {
    if (kindOf(entry) != S.WALL_EDGE) continue;
    if (min(classOf(sideOf(entry) >> 2), classOf(rightSideOf(entry) >> 2)) <= slowest + 1) part(entry);
  }
}

function solvePoolSide(entry: usize): void {
  const side = sideOf(entry);
  const leaving = least(-load<f64>(entry, S.POOL_DISCHARGE), mostLeaving(side));
  const jet = mul(both(-load<f64>(entry, S.POOL_JET) / lengthOf(side)), normal(side >> 2, side & 3));
  store<f64>(entry + L.FIXTURE_BYTES, leaving, S.KEPT_MASS);
  v128.store(entry + L.FIXTURE_BYTES, momentumThrough(side, leaving, jet), S.KEPT_LEFT_MOMENTUM);
}

export function solveStructures(slowest: usize): void {
  for (let entry = header(L.STRUCTURES), end = entriesEnd(); entry < end; entry = entryAfter(entry)) {
    if (isFeeding(entry, slowest)) solvePoolSide(entry);
    if (kindOf(entry) != S.WALL_EDGE) continue;
    rejoin(entry);
    if (isWallActive(entry, slowest)) solveWall(entry);
  }
}

function blendFlux(side: usize, ordinary: f64, mass: f64, momentum: v128): void {
  const record = sideRecord(side);
  const usual = mul(both(ordinary), v128.load(record, L.MOMENTUM_FLUX));
  store<f64>(record, ordinary * load<f64>(record, L.MASS_FLUX) + (1 - ordinary) * mass, L.MASS_FLUX);
  v128.store(record, add(usual, mul(both(1 - ordinary), momentum)), L.MOMENTUM_FLUX);
}

/** Puts the structures' fluxes in the place of the ordinary ones. */
export function applyStructures(slowest: usize): void {
  for (let entry = header(L.STRUCTURES), end = entriesEnd(); entry < end; entry = entryAfter(entry)) {
    const isWall = kindOf(entry) == S.WALL_EDGE && isWallActive(entry, slowest);
    if (!isWall && !isFeeding(entry, slowest)) continue;
    const kept = entry + L.FIXTURE_BYTES;
    const ordinary = load<f64>(kept, S.ORDINARY_SHARE);
    if (ordinary == 1) continue;
    const mass = load<f64>(kept, S.KEPT_MASS);
    blendFlux(sideOf(entry), ordinary, mass, v128.load(kept, S.KEPT_LEFT_MOMENTUM));
    if (isWall) blendFlux(rightSideOf(entry), ordinary, -mass, v128.load(kept, S.KEPT_RIGHT_MOMENTUM));
  }
}
