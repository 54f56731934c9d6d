// The structures' part of the memory layout, in bytes. Like layout.ts, this file is valid in both languages.

// A patch's list of structures holds entries of one or more fixtures. The index of each is the structure's number.
export const KIND = 8;
/** A wall's edge, whose place is the side on the wall's left. It is followed by its flux, then by its pieces. */
export const WALL_EDGE = 0;
/** A side that a pool feeds. It is followed by its flux. */
export const POOL_SIDE = 1;
export const CULVERT_CELL = 2;
/** The number of further fixtures in the entry. */
export const FOLLOWERS = 16;

// A wall's edge.
export const RIGHT_SIDE = 24;
/** The unit normal of the wall's own line, from left to right. */
export const LINE_NORMAL = 32;
/** Within a stage, the neighbours that each cell is parted from, plus 1; otherwise 0 (three u16). */
export const LEFT_NEIGHBOURS = 48;
export const RIGHT_NEIGHBOURS = 56;

// A pool's side.
/** The discharge into the mesh, and the speed with which it comes. */
export const POOL_DISCHARGE = 24;
export const POOL_JET = 32;
export const POOL_FROM = 40;
export const POOL_TO = 48;

/** A culvert's cell: 0 or 1. */
export const CULVERT_END = 24;

// The flux of an entry, kept from the reconstruction until the ordinary fluxes are known.
/** The share of the ordinary flux in the edge's. */
export const ORDINARY_SHARE = 8;
export const KEPT_MASS = 16;
export const KEPT_LEFT_MOMENTUM = 32;
export const KEPT_RIGHT_MOMENTUM = 48;

// A piece of a wall's line: station, crest and ground at both ends, and how far the edge's ground lies under that.
export const PIECE_STATIONS = 8;
export const PIECE_CRESTS = 24;
export const PIECE_GROUNDS = 40;
export const PIECE_DROP = 56;
export const MOST_PIECES = 64;

// The workspace's STRUCTURE_SPACE.
export const CONSTANT_VISCOSITY = 0;
export const DEPTH_SCALED_VISCOSITY = 8;
/** The sill of the edge being solved: for each straight stretch its width, its two levels and its coefficient. */
export const SILL = 64;
export const SILL_BYTES = 40;
export const WALL_TABLE = 1 << 17;
export const MOST_WALLS = 2048;

// A row of the wall table.
export const CREST_COEFFICIENT = 0;
export const BREACH_COEFFICIENT = 8;
export const BREACH_STATION = 16;
/** Infinity until it opens. */
export const BREACH_FLOOR = 24;
export const BREACH_WIDTH = 32;
export const BREACH_SIDE_SLOPE = 40;
/** Infinity unless it is a pipe. */
export const BREACH_ROOF = 48;
export const WALL_ROW_BYTES = 64;
