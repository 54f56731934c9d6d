import type { NodeGeometry } from '../forest/node-geometry.ts';
import { type Field, type Layer, compileCover } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { EarlierState } from './earlier-state.ts';

type Coverage = (x: number, y: number, triangle: number) => boolean;

/** Where a field has a layer of the case's own with this effect. A constant 0 is what a key that was left out gives. */
function coverageOf(field: Field, effect: Layer['effect'], isZeroGiven: boolean): Coverage {
  if (field.kind === 'constant') return () => effect === 'value' && (isZeroGiven || field.value !== 0);
  const layers = field.layers.filter((layer) => !layer.isImplied && layer.effect === effect);
  const finders = layers.map(({ cover }) => (cover ? compileCover(cover) : (): number => 0));
  return (x, y, triangle) => finders.some((find) => find(x, y, triangle) >= 0);
}

/** Lays another run's water under what the initial fields give. */
export class Underlay {
  private readonly earlier: EarlierState;
  private readonly origin: Model['mesh']['origin'];
  private readonly isSet: Coverage;
  private readonly isAdded: Coverage;
  private readonly isSpeedSet: Coverage[];
  private readonly corners = new Float64Array(9);

  constructor({ kind, water, u, v, earlier }: Model['initial'], ground: FineGround) {
    this.earlier = new EarlierState(earlier!, ground);
    this.origin = ground.model.mesh.origin;
    this.isSet = coverageOf(water, 'value', kind === 'level');
    this.isAdded = coverageOf(water, 'add', false);
    this.isSpeedSet = [u, v].map((field) => coverageOf(field, 'value', false));
  }

  /**
   * `state` holds the fields' water. That stays where a layer sets it at the cell's centre, or where it is the deeper.
   * `speedOf` gives the fields' velocity along an axis.
   */
  mergeInto(
    state: Float64Array,
    at: number,
    geometry: NodeGeometry,
    piece: number,
    speedOf: (axis: number) => number,
  ): void {
    const place = [
      this.origin[0] + geometry.centre(piece, 0),
      this.origin[1] + geometry.centre(piece, 1),
      geometry.root,
    ] as const;
    if (this.isSet(...place)) return;
    geometry.layOut(piece, this.corners, 0);
    const [depth, ...momentum] = this.earlier.meanOver(this.corners);
    if (this.isAdded(...place)) state[at] += depth;
    else if (depth > state[at]) state[at] = depth;
    else return;
    for (const axis of [0, 1])
      state[at + 2 + axis] = this.isSpeedSet[axis](...place) ? state[at] * speedOf(axis) : momentum[axis];
  }
}
