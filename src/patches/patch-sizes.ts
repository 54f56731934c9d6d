/** Larger patches spend less on their ghosts, but outgrow a core's own cache and leave less of a remesh's mesh alone. */
const MOST_CELLS = 5120;
/** Enough patches for each part that whole patches can balance the work; fewer where they would be small. */
const PATCHES_A_PART = { most: 10, fewest: 4 };
const AMPLE_CELLS = 2560;
/** Smaller patches spend too much on their ghosts, but a small mesh needs them to occupy every thread. */
const FEWEST_CELLS = 192;
const FEWEST_CELLS_OF_A_SMALL_MESH = 8;

export interface PatchPolicy {
  parts: number;
  /** Overrides the choice. */
  fixedCells: number | undefined;
}

/** How large patches should be. It never changes the result. */
export class PatchSizes {
  readonly mostCells: number;
  private readonly fewestCells: number;
  private readonly mostWork: number;
  private readonly isFixed: boolean;

  /** `work` is the whole mesh's, in any unit. */
  constructor(cells: number, work: number, { parts, fixedCells }: PatchPolicy) {
    const { most, fewest } = PATCHES_A_PART;
    const patches = parts === 1 ? 1 : Math.min(parts * most, Math.max(parts * fewest, cells / AMPLE_CELLS));
    this.fewestCells = Math.max(FEWEST_CELLS_OF_A_SMALL_MESH, Math.min(FEWEST_CELLS, cells / (8 * parts)));
    this.mostCells = fixedCells ?? Math.min(MOST_CELLS, Math.max(this.fewestCells, cells / patches));
    this.isFixed = fixedCells !== undefined;
    this.mostWork = this.isFixed ? Infinity : (1.5 * work) / patches;
  }

  /** Into how many patches to cut these cells. Some slack keeps a patch from being cut and joined in turn. */
  piecesFor(cells: number, work: number): number {
    // One remesh can make a large mesh of a tiny one, whose own patch size would give thousands of pieces.
    const size = this.isFixed ? this.mostCells : Math.max(this.mostCells, Math.min(FEWEST_CELLS, cells / 8));
    const bySize = cells > 1.25 * size ? Math.ceil(cells / size) : 1;
    const byWork = work > this.mostWork ? Math.ceil(work / this.mostWork) : 1;
    return Math.max(bySize, Math.min(byWork, Math.floor(cells / this.fewestCells)));
  }

  canJoin(cells: number, work: number): boolean {
    return cells <= 0.9 * this.mostCells && work <= 0.6 * this.mostWork;
  }
}
