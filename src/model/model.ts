import type { Mesh, Point } from '../mesh/mesh.ts';
import type { AdaptSettings } from './adapt.ts';
import type { Field } from './field.ts';
import type { Forcing } from './forcing.ts';
import type { EarlierWater, Infiltration, Structures, Viscosity } from './structures.ts';

export type * from './adapt.ts';
export type * from './forcing.ts';

export interface Gauge {
  name: string;
  position: Point;
  /** The base triangle that holds it. */
  triangle: number;
}

/** What the results need to know of a structure. */
export interface StructureEntry {
  name: string;
  kind: 'wall' | 'pool' | 'culvert';
  /** Along a wall or a pool's stretch of the outline, or from one end of a culvert to the other. */
  line: Point[];
  breach?: { at: Point; bottom: number; width: number; sideSlope: number; duration: number };
}

export interface Section {
  name: string;
  line: Point[];
}

/**
 * A case with every input read and checked: all that the solver needs, as data that `postMessage` carries.
 * Large arrays are in shared memory. Positions outside `mesh` are world coordinates in metres.
 */
export interface Model extends Forcing {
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
  initial: { kind: 'level' | 'depth'; water: Field; u: Field; v: Field; earlier?: EarlierWater };
  /** Absent in a case with no wall, pool or culvert. */
  structures?: Structures;
  infiltration?: Infiltration;
  viscosity?: Viscosity;
  time: { end: number; steps: 'local' | 'by-size' | 'global'; cfl: number };
  adapt: AdaptSettings;
  /** Walls, pools and culverts, in the order of their samples. */
  structureList?: StructureEntry[];
  gauges: Gauge[];
  sections: Section[];
  /** Gauges and sections are sampled at the multiples of this time. */
  gaugeEvery: number;
  /** Absent when maps are turned off. Without `level` the solver picks the finest that is affordable. */
  maps?: { level?: number; wetDepth: number };
}
