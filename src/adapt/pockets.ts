import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { Survey } from '../terrain/survey.ts';

/** Nodes whose pockets one thread remembers. */
const MOST_REMEMBERED = 2 ** 18;
const NONE: number[] = [];

/**
 * A pocket is ground in a node that its water reaches only over a crest. One level for the whole node would carry water
 * across that crest, so remeshing asks before it spreads or gathers water.
 */
export class Pockets {
  private readonly survey: Survey;
  private readonly other: Survey;
  private readonly startingLevel: (survey: Survey) => number;
  /** For each node: the floor and the crest of each pocket. */
  private readonly known = new Map<number, number[]>();
  private reach = new Float64Array(0);

  constructor(ground: FineGround, startingLevel: (survey: Survey) => number) {
    this.survey = new Survey(ground);
    this.other = new Survey(ground);
    this.startingLevel = startingLevel;
  }

  private find(node: NodeGeometry): number[] {
    const { survey } = this;
    survey.load(node, 0, 1, 2);
    survey.flood();
    const floors = new Map<number, number>();
    for (let point = 0; point < survey.stencil.count; point++) {
      const [floor, crest] = [survey.heights[point], survey.reach[point]];
      if (crest > floor) floors.set(crest, Math.min(floor, floors.get(crest) ?? floor));
    }
    return floors.size === 0 ? NONE : [...floors].flatMap(([crest, floor]) => [floor, crest]);
  }

  /** How deep the deepest pocket would lie under a level that does not reach it; 0 if there is none. */
  depthUnder(node: NodeGeometry, level: number): number {
    if (this.survey.isPlain(node.root, node.level)) return 0;
    const key = node.root * 2 ** 25 + node.rank;
    let pockets = this.known.get(key);
    if (!pockets) {
      if (this.known.size === MOST_REMEMBERED) this.known.clear();
      this.known.set(key, (pockets = this.find(node)));
    }
    let depth = 0;
    for (let at = 0; at < pockets.length; at += 2) {
      if (level <= pockets[at + 1]) depth = Math.max(depth, level - pockets[at]);
    }
    return depth;
  }

  /** Finds the level at which water from these pieces of a node reaches each point of it. */
  floodFrom(node: NodeGeometry, pieces: number[]): void {
    const { survey } = this;
    survey.load(node, 0, 1, 2);
    this.reach = new Float64Array(survey.stencil.count).fill(Infinity);
    for (const piece of pieces) {
      survey.flood(this.seedOf(node, piece));
      this.reach.forEach((level, point) => (this.reach[point] = Math.min(level, survey.reach[point])));
    }
  }

  /** After `floodFrom`: whether a cell within that node is out of reach of a level. Ground that starts wet never is. */
  isCutOff(geometry: NodeGeometry, piece: number, level: number): boolean {
    const { survey, other, reach } = this;
    const point = this.seedOf(geometry, piece);
    const isBehindCrest = reach[point] >= level && reach[point] > survey.heights[point];
    return isBehindCrest && this.startingLevel(other) <= other.heights[other.seed];
  }

  /** The point of the surveyed node that is nearest to a cell's own lowest. */
  private seedOf(geometry: NodeGeometry, piece: number): number {
    const { other } = this;
    geometry.survey(piece, other);
    return this.survey.pointNear(other.near(other.seed, 0), other.near(other.seed, 1));
  }
}
