// How a leaf of a refinement tree becomes cells. A side is cut where the neighbour is finer (the green closure) or
// where a shoreline crosses it. Points 0 to 2 are the leaf's corners, and 3 to 5 the cuts on sides 0 to 2.
// A pattern has one bit for each cut side, and a fourth for which diagonal divides the quadrilateral of two cuts.

export const NEXT: Uint8Array = Uint8Array.of(1, 2, 0);
export const PREVIOUS: Uint8Array = Uint8Array.of(2, 0, 1);

/** A cut's place runs from 0 at its side's start to this at its end. */
export const CUT_SCALE = 65536;
export const MIDPOINT: number = CUT_SCALE / 2;

export const WHOLE = 0;
export const FIRST_PART = 1;
export const SECOND_PART = 2;
/** Marks an entry of BORDERS as another piece of the same leaf. */
export const INNER = 16;

const OTHER_DIAGONAL = 8;
const PATTERNS = 16;

function piecesOf(pattern: number): number[][] {
  const cut = [0, 1, 2].filter((side) => pattern & (1 << side));
  if (cut.length === 0) return [[0, 1, 2]];
  if (cut.length === 3) return [0, 1, 2].map((c) => [c, 3 + PREVIOUS[c], 3 + NEXT[c]]).concat([[3, 4, 5]]);
  const a = cut.length === 1 ? cut[0] : 3 - cut[0] - cut[1];
  const [b, c] = [NEXT[a], PREVIOUS[a]];
  // prettier-ignore
  if (cut.length === 1) return [[a, b, 3 + a], [a, 3 + a, c]];
  const [p, q] = [3 + c, 3 + b];
  // prettier-ignore
  return pattern & OTHER_DIAGONAL ? [[a, p, q], [p, b, q], [q, b, c]] : [[a, p, q], [p, b, c], [p, c, q]];
}

export const PIECE_COUNT: Uint8Array = new Uint8Array(PATTERNS);
/** At `12 * pattern + 3 * piece + corner`: the point. */
export const POINTS: Uint8Array = new Uint8Array(12 * PATTERNS);
/** At `12 * pattern + 3 * piece + side`: `INNER + 4 * piece + side` beyond it, or `4 * part + side` of the leaf. */
export const BORDERS: Uint8Array = new Uint8Array(12 * PATTERNS);
/** At `12 * pattern + 4 * part + side` of the leaf: `4 * piece + side` that lies there. */
export const PIECE_ON: Uint8Array = new Uint8Array(12 * PATTERNS);

for (let pattern = 0; pattern < PATTERNS; pattern++) {
  const pieces = piecesOf(pattern);
  const borders = new Map<string, number>();
  for (let side = 0; side < 3; side++) {
    borders.set(`${NEXT[side]}${PREVIOUS[side]}`, 4 * WHOLE + side);
    borders.set(`${NEXT[side]}${3 + side}`, 4 * FIRST_PART + side);
    borders.set(`${3 + side}${PREVIOUS[side]}`, 4 * SECOND_PART + side);
  }
  const sides = pieces.flatMap((points, piece) =>
    [0, 1, 2].map((side) => ({ piece, side, from: points[NEXT[side]], to: points[PREVIOUS[side]] })),
  );
  for (const { piece, side, from, to } of sides) borders.set(`${to}${from}`, INNER + 4 * piece + side);
  for (const { piece, side, from, to } of sides) {
    const border = borders.get(`${from}${to}`)!;
    BORDERS[12 * pattern + 3 * piece + side] = border;
    if (border < INNER) PIECE_ON[12 * pattern + border] = 4 * piece + side;
  }
  PIECE_COUNT[pattern] = pieces.length;
  POINTS.set(pieces.flat(), 12 * pattern);
}

/** One bit for each side that `cuts` has cut, from index `at`. */
export function cutSides(cuts: Uint16Array, at: number): number {
  return (cuts[at] ? 1 : 0) | (cuts[at + 1] ? 2 : 0) | (cuts[at + 2] ? 4 : 0);
}

/** The same bits from either end, so that both cells at an edge agree. */
export function atCut(start: number, end: number, cut: number): number {
  return start * (1 - cut / CUT_SCALE) + end * (cut / CUT_SCALE);
}

/** Picks the shorter diagonal. `points` has x, y and bed of the six points. */
export function patternOf(sides: number, points: Float64Array): number {
  if (PIECE_COUNT[sides] !== 3) return sides;
  const uncut = (7 ^ sides) >> 1;
  const [b, c] = [NEXT[uncut], PREVIOUS[uncut]];
  return squaredDistance(points, b, 3 + b) < squaredDistance(points, c, 3 + c) ? sides | OTHER_DIAGONAL : sides;
}

export function squaredDistance(points: Float64Array, a: number, b: number): number {
  const dx = points[3 * a] - points[3 * b];
  const dy = points[3 * a + 1] - points[3 * b + 1];
  return dx * dx + dy * dy;
}
