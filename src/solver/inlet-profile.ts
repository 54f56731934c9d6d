import { nextCorner, previousCorner, squaredDistance } from '../mesh/geometry.ts';
import type { Model } from '../model/model.ts';
import type { FineGround } from '../terrain/fine-ground.ts';

/** The fine ground along a boundary. It says how high a discharge must stand to enter over dry ground. */
export class InletProfile {
  private readonly edges: { length: number; low: number; drop: number }[] = [];
  private readonly gravity: number;
  private readonly lowest: number;
  private readonly latest = { discharge: NaN, level: NaN };

  constructor({ mesh, gravity, boundaries }: Model, boundary: number, ground: FineGround) {
    const { neighbours, triangles, points } = mesh;
    for (let side = neighbours.indexOf(-1 - boundary); side >= 0; side = neighbours.indexOf(-1 - boundary, side + 1)) {
      const start = triangles[nextCorner(side)];
      const end = triangles[previousCorner(side)];
      const heights = ground.alongSide(Math.floor(side / 3), side % 3);
      const length = Math.sqrt(squaredDistance(points, start, end)) / (heights.length - 1);
      const { from = 0, to = 1 } = boundaries[boundary].openings?.find((opening) => opening.side === side) ?? {};
      for (let t = 1; t < heights.length; t++) {
        const covered = Math.min(t, to * (heights.length - 1)) - Math.max(t - 1, from * (heights.length - 1));
        if (covered <= 0) continue;
        this.edges.push({
          length: length * covered,
          low: Math.min(heights[t - 1], heights[t]),
          drop: Math.abs(heights[t] - heights[t - 1]),
        });
      }
    }
    this.gravity = gravity;
    this.lowest = this.edges.reduce((lowest, edge) => Math.min(lowest, edge.low), Infinity);
  }

  private criticalDischarge(level: number): number {
    let discharge = 0;
    for (let i = 0; i < this.edges.length; i++) {
      const { length, low, drop } = this.edges[i];
      if (level <= low) continue;
      const depth = Math.max((level - low) / 2, level - low - drop / 2);
      discharge += length * Math.min(1, (level - low) / drop) * depth * Math.sqrt(this.gravity * depth);
    }
    return discharge;
  }

  /** The level at which critical flow carries the discharge, to within a part in a thousand of its depth. */
  criticalLevel(discharge: number): number {
    if (discharge === this.latest.discharge || this.edges.length === 0) return this.latest.level;
    let depth = 1e-6;
    while (this.criticalDischarge(this.lowest + depth) < discharge) depth *= 2;
    for (let change = depth / 4, least = depth / 4096; change > least; change /= 2) {
      if (this.criticalDischarge(this.lowest + depth - change) >= discharge) depth -= change;
    }
    this.latest.discharge = discharge;
    return (this.latest.level = this.lowest + depth);
  }
}
