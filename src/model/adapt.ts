import type { Polygon } from '../mesh/mesh.ts';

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
  indicator: 'jump' | 'wlr' | 'wlr-paper' | 'gradient';
  /** Absent keys get the solver's defaults. */
  floor?: number;
  /** For `jump`: the error in metres from which cells are refined, in place of a share of the greatest. */
  accuracy?: number;
  /** For `jump` without that: errors under this share of the flood's own height never refine. */
  flowShare?: number;
  maxCells?: number;
  shorelineSplit?: boolean;
  /** The level down to which the terrain is sampled, in place of what its detail asks for. */
  terrainLevels?: number;
  regions: Region[];
}
