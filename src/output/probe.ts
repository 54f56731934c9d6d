// Reads the maps at points and round outlines, one at a time, so that a million take no memory but their results'.
import { createLocator, type Locator } from '../mesh/locate.ts';
import { countPlaces, placeRings, type Places } from '../model/places.ts';
import { hazardClass } from './hazard.ts';
import { type Cells, depthAt, productAt } from './laying.ts';
import type { GatheredMaps } from './maps.ts';
import type { TriangleMesh } from './records.ts';

export const PLACE_COLUMNS = [
  'ground',
  'max_depth',
  'max_level',
  'max_speed',
  'hazard_class',
  'arrival_time',
  'peak_time',
  'duration',
] as const;

export type PlaceColumn = (typeof PLACE_COLUMNS)[number];

/** A dry place has 0 for depth, speed and duration, and one off the mesh NaN for all. */
export type Reading = Record<PlaceColumn, number>;

/** Outlines are read this far outside their walls, in metres, since a building may be raised or cut out of the mesh. */
const CLEARANCE = 0.1;
/** Along a wall, in metres, unless that would take more than so many points. */
const [WALL_SPACING, MOST_ALONG_WALL] = [10, 32];

const NOTHING = Object.fromEntries(PLACE_COLUMNS.map((column) => [column, NaN])) as Reading;

export class Probe {
  readonly #maps: GatheredMaps;
  readonly #cells: Cells;
  readonly #locate: Locator;
  readonly #wetDepth: number;
  readonly #groundAt?: (x: number, y: number) => number;

  /** Without `groundAt`, a point takes the values of its cell. */
  constructor(maps: GatheredMaps & TriangleMesh, wetDepth: number, groundAt?: (x: number, y: number) => number) {
    const { points, triangles, bed, surface, maxDepth, maxLevel } = maps;
    this.#maps = maps;
    this.#cells = {
      points,
      triangles,
      bed,
      depth: maxDepth,
      level: maxLevel,
      surface: surface?.length ? surface : undefined,
    };
    this.#locate = createLocator({ origin: [0, 0], points, triangles });
    this.#wetDepth = wetDepth;
    this.#groundAt = groundAt;
  }

  atPoint(x: number, y: number): Reading {
    const reading = { ...NOTHING };
    this.#include(reading, x, y);
    return reading;
  }

  atPlaces(places: Places): Record<PlaceColumn, Float32Array> {
    const count = countPlaces(places);
    const columns = PLACE_COLUMNS.map(() => new Float32Array(count));
    for (let place = 0; place < count; place++) {
      const reading = this.atPoint(places.positions[2 * place], places.positions[2 * place + 1]);
      for (const ring of placeRings(places, place)) this.#includeRing(reading, ring);
      PLACE_COLUMNS.forEach((name, column) => (columns[column][place] = reading[name]));
    }
    return Object.fromEntries(PLACE_COLUMNS.map((name, i) => [name, columns[i]])) as Record<PlaceColumn, Float32Array>;
  }

  #includeRing(reading: Reading, ring: Float64Array): void {
    for (let at = 0; at < ring.length; at += 2) {
      const next = (at + 2) % ring.length;
      const [dx, dy] = [ring[next] - ring[at], ring[next + 1] - ring[at + 1]];
      const length = Math.sqrt(dx * dx + dy * dy);
      const parts = Math.min(MOST_ALONG_WALL, Math.ceil(length / WALL_SPACING));
      const [x, y] = [ring[at] + (CLEARANCE * dy) / length, ring[at + 1] - (CLEARANCE * dx) / length];
      for (let part = 0; part < parts; part++) this.#include(reading, x + (dx * part) / parts, y + (dy * part) / parts);
    }
  }

  /** Keeps the worst of each value. Ground, level and time of peak are the deepest point's, or the lowest's if dry. */
  #include(reading: Reading, x: number, y: number): void {
    const cell = this.#locate(x, y);
    if (cell < 0) return;
    const maps = this.#maps;
    const ground = this.#groundAt ? this.#groundAt(x, y) : maps.bed[cell];
    if (Number.isNaN(ground)) return;
    if (Number.isNaN(reading.ground)) reading.max_depth = reading.max_speed = reading.duration = 0;
    if (reading.max_depth === 0 && !(reading.ground < ground)) reading.ground = ground;
    if (maps.maxDepth[cell] === 0) return;
    const depth = this.#groundAt ? depthAt(this.#cells, cell, x, y, ground) : maps.maxDepth[cell];
    if (!(depth > this.#wetDepth)) return;
    if (depth > reading.max_depth) {
      reading.ground = ground;
      reading.max_depth = depth;
      reading.max_level = ground + depth;
      reading.peak_time = maps.peakTime?.[cell] ?? NaN;
    }
    const product = this.#groundAt ? productAt(maps, cell, depth) : maps.maxHazard[cell];
    reading.hazard_class = Math.max(reading.hazard_class || 0, hazardClass(depth, maps.maxSpeed[cell], product));
    reading.max_speed = Math.max(reading.max_speed, maps.maxSpeed[cell]);
    reading.duration = Math.max(reading.duration, maps.duration[cell]);
    const arrival = maps.arrivalTime[cell];
    if (arrival < reading.arrival_time || Number.isNaN(reading.arrival_time)) reading.arrival_time = arrival;
  }
}
