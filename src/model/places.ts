import type { Point } from '../mesh/mesh.ts';
import { sharedArray } from '../support/shared.ts';

/** Houses or their outlines, in flat arrays, since a million objects would be slow to pass between threads. */
export interface Places {
  /** UTF-8. Place i has the bytes from `nameStarts[i]` up to `nameStarts[i + 1]`. */
  names: Uint8Array;
  nameStarts: Int32Array;
  /** x, y of each point, or of each outline's centroid. */
  positions: Float64Array;
  /** Empty where the input counts none. */
  people: Float64Array;
  /** Absent for points. Rings are not closed, and holes run clockwise. */
  outlines?: { corners: Float64Array; ringStarts: Int32Array; firstRings: Int32Array };
}

export interface Place {
  name: string;
  position: Point;
  people?: number;
  rings?: readonly Float64Array[];
}

function startsOf<Item>(items: readonly Item[], lengthOf: (item: Item) => number): Int32Array {
  const starts = sharedArray(Int32Array, items.length + 1);
  items.forEach((item, i) => (starts[i + 1] = starts[i] + lengthOf(item)));
  return starts;
}

function packOutlines(list: readonly Place[]): Places['outlines'] {
  const rings = list.flatMap((place) => place.rings ?? []);
  if (rings.length === 0) return undefined;
  const ringStarts = startsOf(rings, ({ length }) => length);
  const corners = sharedArray(Float64Array, ringStarts[rings.length]);
  rings.forEach((ring, i) => corners.set(ring, ringStarts[i]));
  return { corners, ringStarts, firstRings: startsOf(list, (place) => place.rings?.length ?? 0) };
}

export function packPlaces(list: readonly Place[]): Places {
  const nameStarts = startsOf(list, ({ name }) => Buffer.byteLength(name));
  const names = sharedArray(Uint8Array, nameStarts[list.length]);
  const text = Buffer.from(names.buffer);
  const positions = sharedArray(Float64Array, 2 * list.length);
  const people = sharedArray(Float64Array, list.some((place) => place.people !== undefined) ? list.length : 0);
  list.forEach((place, i) => {
    text.write(place.name, nameStarts[i]);
    positions.set(place.position, 2 * i);
    if (people.length > 0) people[i] = place.people ?? 0;
  });
  return { names, nameStarts, positions, people, outlines: packOutlines(list) };
}

export function countPlaces({ positions }: Places): number {
  return positions.length / 2;
}

export function placeName({ names, nameStarts }: Places, place: number): string {
  const start = nameStarts[place];
  return Buffer.from(names.buffer, names.byteOffset + start, nameStarts[place + 1] - start).toString();
}

export function placePosition({ positions }: Places, place: number): Point {
  return [positions[2 * place], positions[2 * place + 1]];
}

/** x, y of each corner of each ring; none for a point. */
export function placeRings({ outlines }: Places, place: number): Float64Array[] {
  if (!outlines) return [];
  const { corners, ringStarts, firstRings } = outlines;
  const rings: Float64Array[] = [];
  for (let ring = firstRings[place]; ring < firstRings[place + 1]; ring++) {
    rings.push(corners.subarray(ringStarts[ring], ringStarts[ring + 1]));
  }
  return rings;
}

/** The area, negative for a hole, and its first moments about a point. */
export function ringMoments(ring: Float64Array, [x, y]: Point): [area: number, alongX: number, alongY: number] {
  let [area, alongX, alongY] = [0, 0, 0];
  for (let at = 0; at < ring.length; at += 2) {
    const next = (at + 2) % ring.length;
    const [ax, ay, bx, by] = [ring[at] - x, ring[at + 1] - y, ring[next] - x, ring[next + 1] - y];
    const part = (ax * by - bx * ay) / 2;
    area += part;
    alongX += (part * (ax + bx)) / 3;
    alongY += (part * (ay + by)) / 3;
  }
  return [area, alongX, alongY];
}
