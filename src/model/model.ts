import type { Mesh, Point, Polygon } from '../mesh/mesh.ts';
import type { Field } from './field.ts';

/** Linear between rows, and constant beyond the first and last. Times increase; there is at least one row. */
export interface Series {
  times: Float64Array;
  values: Float64Array;
}

export type Boundary = { name: string } & (
  | { kind: 'wall' | 'open' }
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

/** Bounds on the refinement of cells that touch the polygon (`min`) or have their centre in it (`max`), for a time. */
export interface Region {
  polygon: Polygon;
  min: number;
  max: number;
  from: number;
  until: number;
}

export interface AdaptSettings {
  /** At most 12. */
  levels: number;
  tolerance: number;
  indicator: 'wlr' | 'wlr-paper' | 'gradient';
  /** Absent keys get the solver's defaults. */
  floor?: number;
  maxCells?: number;
  shorelineSplit?: boolean;
  /** The level down to which the terrain is sampled, in place of what its detail asks for. */
  terrainLevels?: number;
  regions: Region[];
}

export interface Gauge {
  name: string;
  position: Point;
  /** The base triangle that holds it. */
  triangle: number;
}

export interface Section {
  name: string;
  line: Point[];
}

/**
 * A case with every input read and checked: all that the solver needs, as data that `postMessage` carries.
 * Large arrays are in shared memory. Positions outside `mesh` are world coordinates in metres.
 */
export interface Model {
  title: string;
  /** `epsg` is absent for a system without a code. */
  crs?: { epsg?: number; definition: string };
  gravity: number;
  mesh: Mesh;
  /** Bed height at each mesh point. */
  bed: Float64Array;
  /** The ground between the mesh's points; absent when the base mesh's own bed is all there is. */
  terrain?: {
    field: Field;
    /** The mesh file's elevations, which the field receives, interpolated, as its `bed` argument. */
    elevations?: Float64Array;
    /** For each base triangle, how often it is split in four to make its fine ground. */
    depths: Uint8Array;
    /** Whether walls that are thinner than that are looked for. */
    seesCrests: boolean;
  };
  manning: Field;
  initial: { kind: 'level' | 'depth'; water: Field; u: Field; v: Field };
  boundaries: Boundary[];
  /** m/s, never negative. */
  rain?: Series;
  sources: Source[];
  time: { end: number; steps: 'local' | 'by-size' | 'global'; cfl: number };
  adapt: AdaptSettings;
  gauges: Gauge[];
  sections: Section[];
  /** Gauges and sections are sampled at the multiples of this time. */
  gaugeEvery: number;
  /** Absent when maps are turned off. Without `level` the solver picks the finest that is affordable. */
  maps?: { level?: number; wetDepth: number };
}
