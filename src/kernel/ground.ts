// Applies ground records to the cells that geometry.ts described as planes.
import { bodyOf, edgeBed, groundOf, hasTable, header, meanBed, open, rise, shapeOf, sideTableOf } from './access';
import { setFloodDepth } from './geometry';
import { most } from './lanes';
import * as L from './layout';

/** The SIMD kernel's step suits a side that is at most half as deep again as its cell, as a plane's is. */
const DEPTH_PER_NOTCH: f64 = 2;
/** Covers the rounding of a side's table. */
const TOP_MARGIN: f64 = 1 + 1e-6;

/** Lifts a side to its profile's mean. Returns the least mean depth at which the cell counts as flooded there. */
function settleSide(cell: usize, k: usize): f64 {
  const table = sideTableOf(cell, k);
  const scale: f64 = load<f32>(table, L.SIDE_SCALE);
  const bed = edgeBed(cell, k) + (load<f32>(table, L.SIDE_BULGE) as f64);
  store<f64>(shapeOf(cell) + 8 * k, bed, L.EDGE_BEDS);
  const above = bed - meanBed(cell);
  const top = scale == 0 ? 0 : above + ((TOP_MARGIN * 64) / scale - (load<f32>(table, L.SIDE_DROP) as f64));
  return most(top, -DEPTH_PER_NOTCH * above);
}

function settleGround(cell: usize): void {
  const ground = groundOf(cell);
  let depth = most(most(rise(cell, 0), rise(cell, 1)), rise(cell, 2));
  if (hasTable(cell)) {
    store<f64>(bodyOf(cell), load<f64>(ground, L.GROUND_MEAN), L.MEAN_BED);
    depth = load<f32>(ground, L.KNOT_DEPTHS + 4 * (L.KNOTS - 1));
  }
  if (cell >= header(L.NEAR_COUNT)) return;
  setFloodDepth(cell, most(most(depth, settleSide(cell, 0)), most(settleSide(cell, 1), settleSide(cell, 2))));
}

/** Call once for each cell of a new patch. */
export function settleGrounds(patch: usize, first: usize, end: usize): void {
  open(patch);
  for (let cell = first; cell < end; cell++) if (groundOf(cell) != header(L.GROUNDS)) settleGround(cell);
}
