import { latticeIndex } from './lattice.ts';

/** Where the six points of a node lie, in halves of its sides: its corners, then the midpoints of its sides. */
const HALVES_I = [0, 2, 0, 1, 0, 1];
const HALVES_J = [0, 0, 2, 1, 1, 0];

/**
 * The fine triangles of one cell: all of a node's lattice, or the part in one piece of its closure. A piece's side may
 * be a median, which halves the triangles on it, so a point lies midway between two of the lattice, often the same.
 */
export interface Stencil {
  count: number;
  from: Int32Array;
  to: Int32Array;
  /** Each point's place, as shares of the node's sides from corner 0 to corners 1 and 2. */
  alongI: Float64Array;
  alongJ: Float64Array;
  /** Three points each, and each triangle's share of the cell. */
  triangles: Int32Array;
  shares: Float64Array;
  /** The neighbours of point p are `links[linkStarts[p]]` up to `links[linkStarts[p + 1]]`. */
  linkStarts: Int32Array;
  links: Int32Array;
  /** The evenly spaced points of each side, from its start to its end. */
  sides: Int32Array[];
  centreI: number;
  centreJ: number;
}

/** In half steps of the lattice. */
type Place = [i: number, j: number];

function leftOf([ai, aj]: Place, [bi, bj]: Place, [i, j]: Place): number {
  return (bi - ai) * (j - aj) - (bj - aj) * (i - ai);
}

/** The part of a fine triangle within the piece: all, half or none. */
function clipped(triangle: Place[], corners: Place[]): Place[] | undefined {
  let kept = triangle;
  for (let k = 0; k < 3; k++) {
    const sides = kept.map((place) => leftOf(corners[k], corners[(k + 1) % 3], place));
    const inside = kept[sides.findIndex((side) => side > 0)] as Place | undefined;
    if (!inside) return undefined;
    kept = kept.map(([i, j], at): Place => (sides[at] < 0 ? [(i + inside[0]) / 2, (j + inside[1]) / 2] : [i, j]));
  }
  return kept;
}

function fineTriangles(n: number, corners: Place[]): Place[][] {
  const triangles: (Place[] | undefined)[] = [];
  for (let j = 0; j < 2 * n; j += 2) {
    for (let i = 0; i + j < 2 * n; i += 2) {
      const [right, up]: Place[] = [
        [i + 2, j],
        [i, j + 2],
      ];
      triangles.push(clipped([[i, j], right, up], corners));
      if (i + j + 2 < 2 * n) triangles.push(clipped([[i + 2, j + 2], up, right], corners));
    }
  }
  return triangles.filter((triangle) => triangle !== undefined);
}

function makeStencil(n: number, pointNumbers: number[]): Stencil {
  const corners = pointNumbers.map((point): Place => [n * HALVES_I[point], n * HALVES_J[point]]);
  const fine = fineTriangles(n, corners);
  const keyOf = ([i, j]: Place): number => latticeIndex(2 * n, i, j);
  const places = [...new Map(fine.flat().map((place) => [keyOf(place), place])).values()];
  places.sort((a, b) => keyOf(a) - keyOf(b));
  const numbers = new Map(places.map((place, point) => [keyOf(place), point]));
  const triangles = Int32Array.from(fine.flat(), (place) => numbers.get(keyOf(place))!);

  const neighbours = places.map((): number[] => []);
  triangles.forEach((point, corner) => {
    const next = triangles[corner + (corner % 3 === 2 ? -2 : 1)];
    if (neighbours[point].includes(next)) return;
    neighbours[point].push(next);
    neighbours[next].push(point);
  });
  const linkStarts = new Int32Array(places.length + 1);
  neighbours.forEach(({ length }, point) => (linkStarts[point + 1] = linkStarts[point] + length));

  const sides = [0, 1, 2].map((side) => {
    const [start, end] = [corners[(side + 1) % 3], corners[(side + 2) % 3]];
    const onSide = places.filter((place) => leftOf(start, end, place) === 0);
    if (keyOf(start) > keyOf(end)) onSide.reverse();
    return Int32Array.from(onSide, (place) => numbers.get(keyOf(place))!);
  });
  const whole = leftOf(corners[0], corners[1], corners[2]);
  return {
    count: places.length,
    from: Int32Array.from(places, ([i, j]) => latticeIndex(n, i >> 1, (j + 1) >> 1)),
    to: Int32Array.from(places, ([i, j]) => latticeIndex(n, (i + 1) >> 1, j >> 1)),
    alongI: Float64Array.from(places, ([i]) => i / (2 * n)),
    alongJ: Float64Array.from(places, ([, j]) => j / (2 * n)),
    triangles,
    shares: Float64Array.from(fine, ([a, b, c]) => leftOf(a, b, c) / whole),
    linkStarts,
    links: Int32Array.from(neighbours.flat()),
    sides,
    centreI: (corners[0][0] + corners[1][0] + corners[2][0]) / (6 * n),
    centreJ: (corners[0][1] + corners[1][1] + corners[2][1]) / (6 * n),
  };
}

const stencils: (Stencil | undefined)[] = Array.from({ length: 216 * 13 }, () => undefined);

/** For a node whose lattice has 2^depth steps, and the cell whose corners are its points a, b and c. */
export function stencilOf(depth: number, a: number, b: number, c: number): Stencil {
  return (stencils[216 * depth + 36 * a + 6 * b + c] ??= makeStencil(1 << depth, [a, b, c]));
}
