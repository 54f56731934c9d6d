import * as B from '../kernel/boundary-layout.ts';
import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Patch } from './patch.ts';
import { CENTRE_CHILD, type Forest } from '../forest/forest.ts';
import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { crossesTriangle } from '../mesh/clip.ts';
import { isOnOutline } from '../mesh/nudge.ts';
import { BORDERS, INNER, NEXT, PIECE_COUNT, PREVIOUS } from '../forest/patterns.ts';
import { BoundarySides, cornersOf } from './boundary-sides.ts';
import type { SectionEdges } from './section-edges.ts';
import { SourceCells } from './source-cells.ts';

export type Fixture = [place: number, index: number, ...values: number[]];

export interface Fixtures {
  boundaries: Fixture[];
  sections: Fixture[];
  sources: Fixture[];
  gauges: Fixture[];
}

/** A cell that a section cuts has a fixture for each side in turn, with these values. The corner is the one opposite. */
export const SECTION_SIDE = { weight: 0, cornerX: 1, cornerY: 2, isOutline: 3, root: 4, samples: 5 } as const;

/** Where CLOSED_SHARE stands in a boundary's `Fixture`. */
const FIRST_DESCRIBED = 2 + ((B.CLOSED_SHARE - L.FIXTURE_VALUES) >> 3);

/** Of the ground along a line across a cell. */
const LEAST_SAMPLES = 16;

export function writeFixtures(patch: Patch, list: number, fixtures: Fixture[]): void {
  fixtures.forEach(([place, index, ...values], i) => {
    const fixture = patch.fixture(list, i);
    patch.arena.i32[(fixture + L.FIXTURE_PLACE) >> 2] = place;
    patch.arena.i32[(fixture + L.FIXTURE_INDEX) >> 2] = index;
    const at = patch.fixtureValuesAt(fixture);
    for (let k = 0; k < (L.FIXTURE_BYTES - L.FIXTURE_VALUES) >> 3; k++) patch.arena.f64[at + k] = values[k] ?? 0;
  });
}

/** The barycentric weights of a point in a piece. */
function weightsIn(geometry: NodeGeometry, piece: number, x: number, y: number): number[] {
  const at = (corner: number): number => geometry.cornerAt(piece, corner);
  return [0, 1, 2].map((corner) => geometry.weight(at(corner), at(NEXT[corner]), at(PREVIOUS[corner]), x, y));
}

const [UNKNOWN, FED, UNFED] = [0, 1, 2];

/** Finds the cells of a new patch that hold a source, a gauge or a part of a section. */
export class FixtureFinder {
  private readonly model: Model;
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  private readonly sectionEdges: SectionEdges;
  private readonly boundarySides: BoundarySides;
  private readonly sourceCells: SourceCells;
  /** Whether each base triangle holds a part of a source. */
  private readonly sourceRoots: Uint8Array;

  constructor(model: Model, forest: Forest, trees: TreeGeometry, sectionEdges: SectionEdges) {
    this.model = model;
    this.forest = forest;
    this.trees = trees;
    this.sectionEdges = sectionEdges;
    this.boundarySides = new BoundarySides(model, trees.ground);
    this.sourceCells = new SourceCells(model);
    this.sourceRoots = new Uint8Array(this.sourceCells.hasShapes ? forest.roots : 0);
  }

  /** The forest must say of the leaves, and only of them, that they belong to `owner`. */
  find(leaves: Int32Array, owner: number, boundaries: Fixture[]): Fixtures {
    const fixtures: Fixtures = { boundaries, sections: [], sources: [], gauges: [] };
    if (this.sectionEdges.byRoot.size > 0) for (const leaf of leaves) this.findSections(leaf, fixtures.sections);
    if (this.sourceCells.hasShapes) this.findSources(leaves, fixtures.sources);
    this.describeOutline(leaves, fixtures);
    const firstRoot = this.forest.root(leaves[0]);
    const lastRoot = this.forest.root(leaves[leaves.length - 1]);
    this.model.gauges.forEach(({ triangle }, gauge) => {
      if (triangle >= firstRoot && triangle <= lastRoot) this.findGauge(gauge, owner, fixtures.gauges);
    });
    return fixtures;
  }

  private findSections(leaf: number, into: Fixture[]): void {
    const { forest } = this;
    const root = forest.root(leaf);
    const { lines, byRoot } = this.sectionEdges;
    if (!byRoot.has(root)) return;
    const geometry = this.trees.cutLeaf(leaf);
    const samples = Math.max(LEAST_SAMPLES, 2 ** (1 + this.trees.ground.depthOf(root) - geometry.level));
    for (let piece = 0; piece < PIECE_COUNT[geometry.pattern]; piece++) {
      const corners = cornersOf(geometry, piece);
      for (const section of byRoot.get(root)!.filter((each) => crossesTriangle(lines[each], corners))) {
        for (let side = 0; side < 3; side++) {
          const border = BORDERS[12 * geometry.pattern + 3 * piece + side];
          const isRootSide = border < INNER && forest.liesOnRootSide(leaf, border & 3);
          const isOutline = isRootSide && isOnOutline(this.model.mesh, 3 * root + (border & 3));
          const place = 4 * (forest.memory.cellOf[leaf] + piece) + side;
          into.push([place, section, 0, ...corners[side], Number(isOutline), root, samples]);
        }
      }
    }
  }

  private findSources(leaves: Int32Array, into: Fixture[]): void {
    const { forest, trees, sourceCells, sourceRoots } = this;
    for (const leaf of leaves) {
      const root = forest.root(leaf);
      if (sourceRoots[root] === UNKNOWN) sourceRoots[root] = sourceCells.touch(trees.of(root)) ? FED : UNFED;
      if (sourceRoots[root] === FED) sourceCells.findInLeaf(trees.cutLeaf(leaf), forest.memory.cellOf[leaf], into);
    }
  }

  /** The boundaries' fixtures are in the order of their cells. */
  private describeOutline(leaves: Int32Array, { boundaries, sources }: Fixtures): void {
    const { cellOf, pattern } = this.forest.memory;
    let at = 0;
    for (const fixture of boundaries) {
      const [side, boundary] = fixture;
      while (cellOf[leaves[at]] + PIECE_COUNT[pattern[leaves[at]]] <= side >> 2) at++;
      const part = this.boundarySides.locate(
        this.trees.cutLeaf(leaves[at]),
        (side >> 2) - cellOf[leaves[at]],
        side & 3,
      );
      this.boundarySides.describe(part, boundary).forEach((value, k) => (fixture[FIRST_DESCRIBED + k] = value));
      this.sourceCells.findBeside(part, side >> 2, sources);
    }
  }

  private findGauge(gauge: number, owner: number, into: Fixture[]): void {
    const { forest } = this;
    const { position, triangle } = this.model.gauges[gauge];
    const x = position[0] - this.model.mesh.origin[0];
    const y = position[1] - this.model.mesh.origin[1];
    let node = triangle;
    while (forest.firstChild[node] !== 0) {
      const geometry = this.trees.of(node);
      geometry.pattern = 0;
      const corner = weightsIn(geometry, 0, x, y).findIndex((weight) => weight > 0.5);
      node = forest.firstChild[node] + (corner < 0 ? CENTRE_CHILD : corner);
    }
    if (forest.memory.patchOf[node] !== owner) return;
    const geometry = this.trees.cutLeaf(node);
    const weights = Array.from({ length: PIECE_COUNT[geometry.pattern] }, (_, piece) =>
      weightsIn(geometry, piece, x, y),
    );
    const margins = weights.map((each) => Math.min(...each));
    const piece = margins.indexOf(Math.max(...margins));
    const bed = this.trees.ground.trueHeight(triangle, x, y);
    into.push([
      forest.memory.cellOf[node] + piece,
      gauge,
      x - geometry.centre(piece, 0),
      y - geometry.centre(piece, 1),
      bed,
    ]);
  }
}
