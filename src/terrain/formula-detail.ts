import { nextCorner, previousCorner } from '../mesh/geometry.ts';
import type { FineGround } from './fine-ground.ts';
import { ROOT_SIZE } from './lattice.ts';

/** A formula is left to the corners' planes unless it departs from them by this share of a triangle's relief, */
const OF_OWN_RELIEF = 0.05;
/** and by this share of the whole bed's. So a kink or a step counts, and a smooth hill on a fine mesh does not. */
const OF_WHOLE_RELIEF = 2e-3;

/** Up to this many triangles, sides are tried at every eighth, and not only at their middles. */
const SMALL_MESH = 2 ** 16;

/** A formula that keeps within this share of the whole bed's relief of a triangle's plane is that plane. */
const NEGLIGIBLE = 1e-6;

function wholeRelief(bed: Float64Array): number {
  return bed.reduce((a, b) => Math.max(a, b)) - bed.reduce((a, b) => Math.min(a, b));
}

/** Takes the fine ground away from triangles that have nothing in them, such as those on the far skirts of a hill. */
function dropEvenGround(ground: FineGround, depths: Uint8Array): void {
  const { mesh, bed } = ground.model;
  const least = NEGLIGIBLE * wholeRelief(bed);
  const isEven = (depth: number, root: number): boolean => {
    const [a, b, c] = [0, 1, 2].map((corner) => bed[mesh.triangles[3 * root + corner]]);
    const step = ROOT_SIZE >> depth;
    for (let j = 0; j <= ROOT_SIZE; j += step) {
      for (let i = 0; i + j <= ROOT_SIZE; i += step) {
        if (Math.abs(ground.height(root, i, j) - a - (i * (b - a) + j * (c - a)) / ROOT_SIZE) > least) return false;
      }
    }
    return true;
  };
  // All are judged before any changes, since a side is sampled on the coarser of its two lattices.
  depths.set(depths.map((depth, root) => (depth === 0 || isEven(depth, root) ? 0 : depth)));
}

/** Marks the base triangles in which the bed's field is no plane, as far as their sides tell. */
function markKinks(ground: FineGround): Uint8Array {
  const { mesh, bed } = ground.model;
  const { points, triangles, neighbours } = mesh;
  const isUnresolved = new Uint8Array(triangles.length / 3);
  const least = OF_WHOLE_RELIEF * wholeRelief(bed);
  const steps = isUnresolved.length <= SMALL_MESH ? 8 : 2;
  const reliefOf = (root: number): number => {
    const [a, b, c] = [bed[triangles[3 * root]], bed[triangles[3 * root + 1]], bed[triangles[3 * root + 2]]];
    return Math.max(a, b, c) - Math.min(a, b, c);
  };
  for (let side = 0; side < triangles.length; side++) {
    const root = Math.floor(side / 3);
    const other = neighbours[side] < 0 ? root : neighbours[side] >> 2;
    if (other < root) continue;
    const start = triangles[nextCorner(side)];
    const end = triangles[previousCorner(side)];
    let departure = 0;
    for (let t = 1 / steps; t < 1; t += 1 / steps) {
      const x = points[2 * start] + t * (points[2 * end] - points[2 * start]);
      const y = points[2 * start + 1] + t * (points[2 * end + 1] - points[2 * start + 1]);
      departure = Math.max(
        departure,
        Math.abs(ground.trueHeight(root, x, y) - bed[start] - t * (bed[end] - bed[start])),
      );
    }
    if (departure <= least || departure <= OF_OWN_RELIEF * Math.min(reliefOf(root), reliefOf(other))) continue;
    isUnresolved[root] = isUnresolved[other] = 1;
  }
  return isUnresolved;
}

/** What a look at a formula between the mesh's points finds. */
export interface FormulaDetail {
  kinks(): Uint8Array;
  dropEven(depths: Uint8Array): void;
}

export function surveyFormula(ground: FineGround): FormulaDetail {
  return { kinks: () => markKinks(ground), dropEven: (depths) => dropEvenGround(ground.withDepths(depths), depths) };
}
