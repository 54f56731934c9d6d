import type { Polygon } from '../mesh/mesh.ts';

/** Linear between rows, and constant beyond the first and last. Times increase; there is at least one row. */
export interface Series {
  times: Float64Array;
  values: Float64Array;
}

export type Boundary = { name: string } &
  /** A level pool sets the fluxes of its stretch itself. */
  (
    | { kind: 'wall'; isPool?: true }
    | { kind: 'open' }
    | { kind: 'discharge'; discharge: Series; level?: Series }
    | { kind: 'level' | 'wave'; level: Series }
    | { kind: 'normalDepth'; slope: number }
    /** The series' `times` are levels and its `values` the discharge that leaves at each. */
    | { kind: 'rating'; rating: Series }
  );

/** m3/s spread evenly over the part of the polygon that lies on the mesh. Negative values take water out. */
export interface Source {
  polygon: Polygon;
  discharge: Series;
}

/** What brings water in and lets it out. */
export interface Forcing {
  boundaries: Boundary[];
  /** m/s, never negative. */
  rain?: Series;
  sources: Source[];
}
