// What the store keeps at each place.
export const DEPTH = 0;
/** The highest flat level. */
export const LEVEL = 1;
export const SPEED = 2;
export const HAZARD = 3;
export const ARRIVAL = 4;
export const MAP_VALUES = 5;

/** The arrival of ground that started wet, and whose water has not yet risen. */
export const AWAITED: number = Infinity;
// While it is awaited: how far the level has risen, and the end of the last macro step in which the node was a leaf.
export const RISEN = 0;
export const SEEN = 1;
export const SWELL_VALUES = 2;

// The surface at that peak is  BASE + slope . (offset from the node's centroid) + TILT * ground.
export const BASE = 0;
export const SLOPE_X = 1;
export const SLOPE_Y = 2;
export const TILT = 3;
export const SURFACE_VALUES = 4;

// A node's rise: its lowest ground and its relief, then when and for how long ground at each of a few heights was wet.
// The relief is 0 where none is kept.
export const LOW = 0;
export const RELIEF = 1;
export const RUNGS = 6;
export const RUNG_ARRIVALS = 2;
export const RUNG_DURATIONS: number = RUNG_ARRIVALS + RUNGS;
export const RISE_VALUES: number = RUNG_DURATIONS + RUNGS;

/** Ground whose relief is under this many wet depths gets wet all at once, and keeps no rise. */
export const EVEN_RELIEF = 4;

/** The height of a rung above the lowest ground, as a share of the relief. */
export function rungHeight(rung: number): number {
  return (rung * rung) / ((RUNGS - 1) * (RUNGS - 1));
}
