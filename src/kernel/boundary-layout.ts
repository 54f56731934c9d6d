// The boundaries' part of the memory layout, in bytes. Like layout.ts, this file is valid in both languages.

// A boundary side's fixture.
/** A boundary side's second value: the level of the still pool that it starts in, or NaN. */
export const POOL_LEVEL = 16;
/** Its third: the level at which a discharge is shared among the sides. */
export const INLET_LEVEL = 24;
/** The share of its length that lies beyond the ends of an inlet, and is a wall. */
export const CLOSED_SHARE = 32;
/** The slope at which the ground falls toward it, on an outflow. */
export const GROUND_FALL = 40;
/** Its base side's place in `Forcing.watchedSides`, or -1. */
export const WATCH = 48;

// A row of the boundary table.
export const BOUNDARY_KIND = 0;
/** The level outside; NaN for an inflow without one. */
export const BOUNDARY_LEVEL = 8;
export const BOUNDARY_REST_LEVEL = 16;
/** For each of the 16 classes, what multiplies a side's share to give its discharge. */
export const BOUNDARY_RATES = 24;
export const BOUNDARY_ROW_BYTES = BOUNDARY_RATES + 8 * 16;
export const WALL = 0;
export const OPEN = 1;
export const INFLOW = 2;
export const FIXED_LEVEL = 3;
export const INCOMING_WAVE = 4;
export const RATED = 5;
export const NORMAL_DEPTH = 6;
export const OUTFLOW = 7;
