import { type NodeGeometry, createGeometries } from '../forest/node-geometry.ts';
import type { Kernel } from '../patches/kernel.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { MAX_LEVELS } from '../terrain/lattice.ts';
import type { FloodMaps } from './layout.ts';
import { ARRIVAL, AWAITED, BASE, DEPTH, HAZARD, LEVEL, LOW, MAP_VALUES, RELIEF, RISE_VALUES } from './fields.ts';
import { RUNGS, RUNG_ARRIVALS, RUNG_DURATIONS, rungHeight, SLOPE_X, SLOPE_Y, SPEED } from './fields.ts';
import { SURFACE_VALUES, TILT } from './fields.ts';
import { catchUp, type MapStore } from './nodes.ts';

const NOWHERE = -1;

/** Fills in the maps' cells. What happened while a place was part of a coarser cell counts if that water covered it. */
export class MapResolver {
  private readonly store: MapStore;
  private readonly ground: FineGround;
  private readonly kernel: Kernel;
  private readonly maps: FloodMaps;
  private readonly path: NodeGeometry[];
  /** The place in the store of the node of each level that leads to the present cell. */
  private readonly places = new Int32Array(MAX_LEVELS + 1);
  private cell = 0;
  // What `layWater` and `climb` found.
  private level = 0;
  private depth = 0;
  private deepest = 0;
  private arrival = 0;
  private duration = 0;

  constructor(store: MapStore, ground: FineGround, kernel: Kernel, maps: FloodMaps) {
    catchUp(store);
    this.store = store;
    this.ground = ground;
    this.kernel = kernel;
    this.maps = maps;
    this.path = createGeometries(ground);
  }

  /** Under a run of base triangles. */
  resolve(first: number, end: number): void {
    const { levels } = this.maps.shape;
    this.cell = 0;
    for (let area = 0; area < first;) area += 1 / (1 << (2 * levels[this.cell++]));
    for (let root = first; root < end; root++) {
      this.path[0].becomeRoot(root);
      this.places[0] = root;
      this.visit(this.path[0]);
    }
  }

  private visit(geometry: NodeGeometry): void {
    const { store, path, places } = this;
    const { level } = geometry;
    if (this.maps.shape.levels[this.cell] === level) return this.emit(geometry);
    const first = places[level] === NOWHERE ? 0 : store.firstChildren[places[level]];
    geometry.placeMidpoints();
    for (let child = 0; child < 4; child++) {
      path[level + 1].becomeChild(geometry, child);
      places[level + 1] = first > 0 ? first + child : NOWHERE;
      this.visit(path[level + 1]);
    }
  }

  private emit(geometry: NodeGeometry): void {
    const { maps, store, ground } = this;
    const { values, wetDepth } = store;
    const { root, i, j, size } = geometry;
    const cell = this.cell++;
    const bed = geometry.hidesTerrain
      ? ground.meanHeight(root, i, j, size, 1 << (ground.depthOf(root) - geometry.level))
      : geometry.planeBed(0);
    maps.bed[cell] = bed;
    let [highest, depth, speed, hazard, arrival, duration] = [-Infinity, 0, 0, 0, Infinity, 0];
    for (let level = 0; level <= geometry.level && this.places[level] !== NOWHERE; level++) {
      const place = this.places[level];
      const at = MAP_VALUES * place;
      if (values[at + DEPTH] === 0) continue;
      const isOwn = level === geometry.level;
      this.layWater(place, this.path[level], geometry, bed);
      const isDeep = isOwn && values[at + DEPTH] > wetDepth;
      if (!isDeep && (store.rises.length > 0 ? this.deepest : this.depth) <= wetDepth) continue;
      this.climb(place, this.level - bed);
      depth = Math.max(depth, isOwn ? values[at + DEPTH] : this.depth);
      speed = Math.max(speed, values[at + SPEED]);
      hazard = Math.max(hazard, values[at + HAZARD] * (isOwn ? 1 : this.depth / values[at + DEPTH]));
      if (values[at + ARRIVAL] !== AWAITED) arrival = Math.min(arrival, this.arrival);
      duration += this.duration;
      if (this.level <= highest) continue;
      highest = this.level;
      maps.peakTime[cell] = store.peakTimes[place];
      for (let k = 0; maps.surface.length > 0 && k < 3; k++) {
        maps.surface[3 * cell + k] = store.surfaces[SURFACE_VALUES * place + SLOPE_X + k];
      }
    }
    const isWet = highest > -Infinity;
    maps.maxLevel[cell] = isWet ? highest : NaN;
    maps.maxDepth[cell] = isWet ? depth : NaN;
    maps.maxSpeed[cell] = isWet ? speed : NaN;
    maps.maxHazard[cell] = isWet ? hazard : NaN;
    // Water that never rose was there from the start.
    maps.arrivalTime[cell] = !isWet ? NaN : arrival < Infinity ? arrival : 0;
    maps.duration[cell] = isWet ? duration : NaN;
    if (!isWet) maps.peakTime[cell] = NaN;
  }

  /** Lays the highest surface of `node` over a cell within it, whose mean bed is `bed`. */
  private layWater(place: number, node: NodeGeometry, geometry: NodeGeometry, bed: number): void {
    const { surfaces, values, rises } = this.store;
    if (surfaces.length === 0) {
      this.level = values[MAP_VALUES * place + LEVEL];
      this.depth = this.deepest = values[MAP_VALUES * place + DEPTH];
      return;
    }
    const at = SURFACE_VALUES * place;
    const [slopeX, slopeY, tilt] = [surfaces[at + SLOPE_X], surfaces[at + SLOPE_Y], surfaces[at + TILT]];
    const [x, y] = [geometry.middle(0), geometry.middle(1)];
    const { points } = geometry;
    this.level = surfaces[at + BASE] + tilt * bed + slopeX * (x - node.middle(0)) + slopeY * (y - node.middle(1));
    const rise0 = (1 - tilt) * geometry.rise(0, 0) - slopeX * (points[0] - x) - slopeY * (points[1] - y);
    const rise1 = (1 - tilt) * geometry.rise(0, 1) - slopeX * (points[3] - x) - slopeY * (points[4] - y);
    this.depth = this.kernel.depthAtLevel(this.level - bed, rise0, rise1);
    // Between its corners a cell's own ground may dip further.
    const dip =
      node === geometry && rises.length > 0 && rises[RISE_VALUES * place + RELIEF] > 0
        ? (1 - tilt) * (rises[RISE_VALUES * place + LOW] - bed)
        : 0;
    this.deepest = this.level - bed - Math.min(rise0, rise1, -rise0 - rise1, dip);
  }

  /** When, and for how long, a node's water covered ground that lay `cover` under its peak. */
  private climb(place: number, cover: number): void {
    const { values, durations, peakTimes, rises, wetDepth } = this.store;
    const at = RISE_VALUES * place;
    this.arrival = values[MAP_VALUES * place + ARRIVAL];
    this.duration = durations[place];
    if (rises.length === 0 || rises[at + RELIEF] === 0) return;
    const summit = values[MAP_VALUES * place + LEVEL] - rises[at + LOW] - wetDepth;
    // The wet part of a cell on the shore lies lower than its mean.
    const wanted = Math.max(0, summit + wetDepth - Math.max(cover, (this.deepest + wetDepth) / 2));
    let below = 0;
    for (let rung = 0; rung < RUNGS; rung++) {
      const isReached = rises[at + RUNG_ARRIVALS + rung] < Infinity;
      const height = isReached ? rises[at + RELIEF] * rungHeight(rung) : summit;
      const share = height > wanted ? (wanted - below) / (height - below) : 1;
      if (!isReached && rung === 0) return;
      this.arrival += share * ((isReached ? rises[at + RUNG_ARRIVALS + rung] : peakTimes[place]) - this.arrival);
      this.duration += share * (rises[at + RUNG_DURATIONS + rung] - this.duration);
      if (height > wanted || !isReached) return;
      below = height;
    }
  }
}
