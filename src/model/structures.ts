import type { Point } from '../mesh/mesh.ts';
import type { Field } from './field.ts';
import type { Series } from './forcing.ts';

/** A trapezoid that opens in a wall or in a pool's dam. A station is a distance along that. */
export interface Breach {
  station: number;
  /** The crest in which it begins. */
  top: number;
  bottom: number;
  width: number;
  sideSlope: number;
  start: number | { level: number };
  duration: number;
  /** The time in which the floor comes down to `bottom`. */
  deepening: number;
  growth: 'linear' | 'sine';
  coefficient: number;
  /** Absent when it fails by overtopping. */
  pipeLevel?: number;
}

/** An edge of the base mesh that stands for a stretch of a wall's line. */
export interface WallEdge {
  /** `4 * triangle + side`, on the left of the line and on its right. */
  left: number;
  right: number;
  /** The line's unit normal, from left to right. */
  normal: Point;
  /** Knots along the stretch, between which all is linear. `drop` is how far the edge's ground lies under the line's. */
  knots: { station: number; crest: number; ground: number; drop: number }[];
}

export interface Wall {
  name: string;
  line: Point[];
  edges: WallEdge[];
  coefficient: number;
  /** Where its levels are read: in the breach, or else where it first overflows. */
  gaugeStation: number;
  breach?: Breach;
}

/** Between rows the area is linear in the level. `areas` are those just above each row. */
export interface Storage {
  levels: Float64Array;
  volumes: Float64Array;
  areas: Float64Array;
}

export interface Pool {
  name: string;
  /** For each side of the base mesh on its stretch, by `4 * triangle + side`: the station at which it begins. */
  sides: Map<number, number>;
  length: number;
  storage: Storage;
  /** At the start. */
  level: number;
  volume: number;
  crest: number;
  crestLength: number;
  coefficient: number;
  inflow?: Series;
  /** Its `times` are levels. */
  spillway?: Series;
  breach?: Breach;
}

/** The constants of an inlet, named as in HDS-5. */
export interface Inlet {
  K: number;
  M: number;
  c: number;
  Y: number;
  entranceLoss: number;
}

export interface Barrel {
  isRound: boolean;
  width: number;
  height: number;
  length: number;
  manning: number;
  inlet: Inlet;
}

export interface CulvertEnd {
  position: Point;
  invert: number;
  /** Cells whose centres lie within `radius` and in these base triangles exchange its water. The first holds it. */
  triangles: number[];
  radius: number;
}

export interface Culvert {
  name: string;
  ends: [CulvertEnd, CulvertEnd];
  barrel: Barrel;
  barrels: number;
  hasFlap: boolean;
}

/** In mm and mm/h. With `suction`, `rate` is Green and Ampt's conductivity. */
export interface Infiltration {
  initial: Field;
  rate: Field;
  greenAmpt?: { suction: Field; deficit: Field };
}

/** The eddy viscosity is `constant` + `depthScaled` u* h. */
export interface Viscosity {
  constant: number;
  depthScaled: number;
}

/** Structures are numbered in this order: walls, pools, culverts. */
export interface Structures {
  walls: Wall[];
  pools: Pool[];
  culverts: Culvert[];
  /** For each base triangle that a wall's line crosses: x, y of both ends of each segment that does, from the origin. */
  linesAcross: Map<number, number[]>;
}

/** The last frame of another run. Points are in world coordinates. */
export interface EarlierWater {
  points: Float64Array;
  triangles: Int32Array;
  /** For each cell, as in a frame. */
  bed: Float64Array;
  depth: Float64Array;
  level: Float64Array;
  velocity: Float64Array;
  surface?: Float64Array;
}
