// A triangle cut into n^2 like itself. Its points are (i, j), with the corners at (0, 0), (n, 0) and (0, n).

export const MAX_LEVELS = 12;
/** Places in a base triangle count in the spacing of the deepest lattice. */
export const ROOT_SIZE: number = 1 << MAX_LEVELS;

export function latticePoints(n: number): number {
  return ((n + 1) * (n + 2)) >> 1;
}

export function latticeIndex(n: number, i: number, j: number): number {
  return j * (n + 1) - ((j * (j - 1)) >> 1) + i;
}

/** The point that lies `t` steps along a side, which runs from the corner after its own number to the one before. */
export function indexOnSide(n: number, side: number, t: number): number {
  return side === 0 ? latticeIndex(n, n - t, t) : side === 1 ? latticeIndex(n, 0, n - t) : t;
}

/** The nodes of a full tree that lie above level `levels`. */
export function nodesAbove(levels: number): number {
  return (4 ** levels - 1) / 3;
}

/** How often so many base triangles can be split before there are too many. */
export function levelsWithin(roots: number, triangles: number): number {
  return Math.max(0, Math.floor(Math.log2(triangles / roots) / 2));
}
