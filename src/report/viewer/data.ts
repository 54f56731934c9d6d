// What the report's page holds for its script.
import type { Grid } from '../../figures/grid.ts';
import type { Bounds } from '../../figures/triangles.ts';
import type { Line, Marker } from '../../figures/labels.ts';
import type { ColourScale } from '../../figures/paint.ts';

/** Whole numbers: the differences between neighbours as zigzag varints, deflated, in base64. */
export type Packed = string;

/** Code 0 is no value, and code n is `offset + (n - 1) * step`. */
export interface PackedField {
  codes: Packed;
  offset: number;
  step: number;
}

/** Every distinct triangle of a run, once. Points are in whole `POOL_STEPS` of the bounds, from the lower left. */
export interface PackedPool {
  x: Packed;
  y: Packed;
  corners: Packed;
}

export const POOL_STEPS: number = 2 ** 22;

/** Where values lie: on triangles of the pool, or on some pixels of a grid. */
export type PackedSurface =
  { kind: 'triangles'; poolIndices: Packed } | { kind: 'pixels'; grid: Grid; hasValue: Packed };

/** Fields that belong together: a frame, the maps, or the ground. */
export interface Sheet {
  /** An index into `surfaces`. */
  surface: number;
  /** Indices into `fields`. */
  fields: Record<string, number>;
}

export interface FrameSheet extends Sheet {
  time: number;
  cells: number;
  /** The frame's own cells, with the overlays. */
  mesh: Sheet;
}

export interface Layer {
  /** The key in a sheet's fields. */
  key: string;
  name: string;
  unit: string;
  scale: ColourScale;
  /** Its values are seconds, whatever the unit of the scale's labels. */
  isTime?: boolean;
  source: 'frames' | 'maps' | 'ground';
}

export function labelOf({ name, unit }: Layer): string {
  return unit ? `${name} (${unit})` : name;
}

/** The layer over which isochrones are drawn. */
export const ARRIVAL_KEY = 'arrivalTime';

/** The field that shows the mesh on a surface of pixels: how much its sides cover each one. */
export const EDGES_KEY = 'edges';

export interface ViewerData {
  bounds: Bounds;
  /** The part that the page opens on. */
  focus: Bounds;
  /** PNGs of shaded ground, as `data:` addresses. Later ones lie on top. */
  terrain: { bounds: Bounds; image: string }[];
  pool: PackedPool;
  surfaces: PackedSurface[];
  fields: PackedField[];
  frames: FrameSheet[];
  /** The frame to open with. */
  firstShown: number;
  maps?: Sheet;
  ground: Sheet;
  layers: Layer[];
  overlays: Layer[];
  markers: Marker[];
  lines: Line[];
  isochrones: Line[];
}
