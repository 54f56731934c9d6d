import { nextCorner, previousCorner } from '../mesh/geometry.ts';
import type { FineGround } from './fine-ground.ts';

/** A formula is left to the corners' planes unless it departs from them by this share of a triangle's relief, */
const OF_OWN_RELIEF = 0.05;
/** and by this share of the whole bed's. So a kink or a step counts, and a smooth hill on a fine mesh does not. */
const OF_WHOLE_RELIEF = 2e-3;

/** Marks the base triangles in which the bed's field is no plane, as far as the middles of their sides tell. */
export function findUnresolved(ground: FineGround): Uint8Array {
  const { mesh, bed } = ground.model;
  const { points, triangles, neighbours } = mesh;
  const isUnresolved = new Uint8Array(triangles.length / 3);
  const least = OF_WHOLE_RELIEF * (bed.reduce((a, b) => Math.max(a, b)) - bed.reduce((a, b) => Math.min(a, b)));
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
    const x = (points[2 * start] + points[2 * end]) / 2;
    const y = (points[2 * start + 1] + points[2 * end + 1]) / 2;
    const departure = Math.abs(ground.trueHeight(root, x, y) - (bed[start] + bed[end]) / 2);
    if (departure <= least || departure <= OF_OWN_RELIEF * Math.min(reliefOf(root), reliefOf(other))) continue;
    isUnresolved[root] = isUnresolved[other] = 1;
  }
  return isUnresolved;
}
