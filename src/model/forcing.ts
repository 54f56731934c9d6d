import type { Point, Polygon } from '../mesh/mesh.ts';

/** Linear between rows, and constant beyond the first and last. Times increase; there is at least one row. */
export interface Series {
  times: Float64Array;
  values: Float64Array;
}

/** The part of a base side that a drawn inlet covers, in shares of the way from the side's start to its end. */
export interface Opening {
  /** Its index in `Mesh.neighbours`. */
  side: number;
  from: number;
  to: number;
}

interface Stretch {
  name: string;
  /** For the sides that it covers only in part. The rest of those is a wall. */
  openings?: Opening[];
}

export type Boundary = Stretch &
  /** A level pool sets the fluxes of its stretch itself. */
  (
    | { kind: 'wall'; isPool?: true }
    | { kind: 'open' | 'outflow' }
    | { kind: 'discharge'; discharge: Series; level?: Series }
    | { kind: 'level' | 'wave'; level: Series }
    | { kind: 'normalDepth'; slope: number }
    /** The series' `times` are levels and its `values` the discharge that leaves at each. */
    | { kind: 'rating'; rating: Series }
  );

/** m3/s, spread evenly over the part of a polygon or of lines that lies on the mesh. Negative values take water out. */
export type Source = { discharge: Series } & (
  | { polygon: Polygon }
  | { lines: Point[][] }
  /** The share that enters beside each side of the outline, by its index in `Mesh.neighbours`. */
  | { eaves: Map<number, number> }
);

/** What brings water in and lets it out. */
export interface Forcing {
  boundaries: Boundary[];
  /** m/s, never negative. */
  rain?: Series;
  sources: Source[];
  /** Sides of the outline, as indices in `Mesh.neighbours`, that are walls only because the case says nothing of them. */
  watchedSides?: Int32Array;
}
