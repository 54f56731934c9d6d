// The sill over which water crosses one edge of a wall: the crest, less the breach, and never under the ground.
// It follows the wall's own line, so its width does not depend on the mesh.
import { workspace } from './access';
import { least, most } from './lanes';
import * as L from './layout';
import * as S from './structure-layout';

const IS_IN_BREACH = 32;
const OUT_OF_REACH: f64 = 1e9;

let sillEnd: usize = 0;
/** What `surveySill` found under its level: the section that is open, and that which the wall blocks. */
export let openArea: f64 = 0;
export let blockedArea: f64 = 0;
/** What `weighSill` found: the integral of c H^1.5 over the crest and over the breach, and that of H. */
export let overCrest: f64 = 0;
export let throughBreach: f64 = 0;
export let flowArea: f64 = 0;

/** The piece being traced, the level of the survey, and the breach's row. */
let piece: usize = 0;
let surveyLevel: f64 = 0;
let row: usize = 0;

function sillStart(): usize {
  return workspace + L.STRUCTURE_SPACE + S.SILL;
}

/** The mean of a linear depth's positive part. */
function meanDepth(a: f64, b: f64): f64 {
  const high = most(a, b);
  const low = least(a, b);
  return high <= 0 ? 0 : low >= 0 ? 0.5 * (a + b) : (0.5 * high * high) / (high - low);
}

/** The same of its power 1.5. */
function meanPower(a: f64, b: f64): f64 {
  const high = most(a, b);
  const low = least(a, b);
  if (high <= 0) return 0;
  if (high - low < 1e-5 * high) return 0.5 * (a + b) * sqrt(0.5 * (a + b));
  const wet = most(low, 0);
  return (0.4 * (high * high * sqrt(high) - wet * wet * sqrt(wet))) / (high - low);
}

function alongPiece(field: usize, station: f64): f64 {
  const from = load<f64>(piece, S.PIECE_STATIONS);
  const share = (station - from) / (load<f64>(piece, S.PIECE_STATIONS + 8) - from);
  return load<f64>(piece + field) + share * (load<f64>(piece + field, 8) - load<f64>(piece + field));
}

/** Where two linear levels that differ by these amounts at the ends cross; 1 if they do not. */
function crossing(a: f64, b: f64): f64 {
  return a * b < 0 ? a / (a - b) : 1;
}

/** Adds the sill between two stations, where a notch runs straight from one level to another. */
function addStretch(from: f64, to: f64, notch0: f64, notch1: f64, sign: f64): void {
  const crest0 = alongPiece(S.PIECE_CRESTS, from);
  const crest1 = alongPiece(S.PIECE_CRESTS, to);
  const ground0 = alongPiece(S.PIECE_GROUNDS, from);
  const ground1 = alongPiece(S.PIECE_GROUNDS, to);
  const kink0 = crossing(crest0 - ground0, crest1 - ground1);
  const kink1 = crossing(crest0 - notch0, crest1 - notch1);
  const kink2 = crossing(ground0 - notch0, ground1 - notch1);
  for (let a: f64 = 0; a < 1;) {
    const b = least(least(kink0 > a ? kink0 : 1, kink1 > a ? kink1 : 1), kink2 > a ? kink2 : 1);
    const groundA = ground0 + a * (ground1 - ground0);
    const groundB = ground0 + b * (ground1 - ground0);
    const crestA = crest0 + a * (crest1 - crest0);
    const crestB = crest0 + b * (crest1 - crest0);
    const notchA = notch0 + a * (notch1 - notch0);
    const notchB = notch0 + b * (notch1 - notch0);
    const isInBreach = notchA + notchB < crestA + crestB;
    const sillA = most(groundA, least(crestA, notchA));
    const sillB = most(groundB, least(crestB, notchB));
    const width = sign * (b - a) * (to - from);
    store<f64>(sillEnd, width);
    store<f64>(sillEnd, sillA, 8);
    store<f64>(sillEnd, sillB, 16);
    store<f64>(sillEnd, load<f64>(row + (isInBreach ? S.BREACH_COEFFICIENT : S.CREST_COEFFICIENT)), 24);
    // A pipe drowns as a thin crest does, which is within a few percent of an orifice.
    store<bool>(sillEnd, isInBreach && load<f64>(row, S.BREACH_ROOF) == Infinity, IS_IN_BREACH);
    sillEnd += S.SILL_BYTES;

    const drop = isInBreach ? 0 : load<f64>(piece, S.PIECE_DROP);
    const open = meanDepth(surveyLevel - sillA, surveyLevel - sillB);
    openArea += width * open;
    blockedArea += width * (meanDepth(surveyLevel - groundA + drop, surveyLevel - groundB + drop) - open);
    a = b;
  }
}

/** Adds the piece with a trapezoid cut out of it, whose floor is at this level and has this width. */
function addPiece(floor: f64, width: f64, sign: f64): void {
  const end = load<f64>(piece, S.PIECE_STATIONS + 8);
  const centre = load<f64>(row, S.BREACH_STATION);
  const sideSlope = load<f64>(row, S.BREACH_SIDE_SLOPE);
  let from = load<f64>(piece, S.PIECE_STATIONS);
  for (let part = floor == Infinity ? 2 : 0; part < 3; part++) {
    const to = part == 2 ? end : least(end, centre + (part == 0 ? -0.5 : 0.5) * width);
    if (to <= from) continue;
    let notch0 = floor;
    let notch1 = floor;
    if (floor == Infinity || (part != 1 && sideSlope < 1e-6)) {
      notch0 = notch1 = OUT_OF_REACH;
    } else if (part != 1) {
      notch0 += (abs(from - centre) - 0.5 * width) / sideSlope;
      notch1 += (abs(to - centre) - 0.5 * width) / sideSlope;
    }
    addStretch(from, to, notch0, notch1, sign);
    from = to;
  }
}

/** Lists the sill of a wall's edge as it is now, and measures it under a level. */
export function surveySill(entry: usize, level: f64): void {
  row = workspace + L.STRUCTURE_SPACE + S.WALL_TABLE + load<u32>(entry, L.FIXTURE_INDEX) * S.WALL_ROW_BYTES;
  surveyLevel = level;
  sillEnd = sillStart();
  openArea = blockedArea = 0;
  const floor = load<f64>(row, S.BREACH_FLOOR);
  const width = load<f64>(row, S.BREACH_WIDTH);
  const roof = load<f64>(row, S.BREACH_ROOF);
  const last = entry + (load<f64>(entry, S.FOLLOWERS) as usize) * L.FIXTURE_BYTES;
  for (piece = entry + 2 * L.FIXTURE_BYTES; piece <= last; piece += L.FIXTURE_BYTES) {
    addPiece(floor, width, 1);
    if (roof == Infinity) continue;
    // A pipe is the breach, less the part of it above the roof.
    addPiece(roof, width + 2 * load<f64>(row, S.BREACH_SIDE_SLOPE) * (roof - floor), -1);
    addPiece(Infinity, 0, 1);
  }
}

/** Takes the latest sill, under a level. */
export function weighSill(level: f64): void {
  overCrest = throughBreach = flowArea = 0;
  for (let stretch = sillStart(); stretch < sillEnd; stretch += S.SILL_BYTES) {
    const a = level - load<f64>(stretch, 8);
    const b = level - load<f64>(stretch, 16);
    const flow = load<f64>(stretch) * load<f64>(stretch, 24) * meanPower(a, b);
    if (load<bool>(stretch, IS_IN_BREACH)) throughBreach += flow;
    else overCrest += flow;
    flowArea += load<f64>(stretch) * meanDepth(a, b);
  }
}
