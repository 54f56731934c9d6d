import { between, distance, nearestOnSegment } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';

/** A line with its stations: the distances along it from its start, or from `first`. */
export class StationedLine {
  readonly points: Point[];
  readonly stations: number[];

  constructor(points: Point[], first: number = 0) {
    this.points = points;
    let station = first;
    this.stations = points.map((point, i) => (station += i > 0 ? distance(points[i - 1], point) : 0));
  }

  get end(): number {
    return this.stations.at(-1)!;
  }

  /** The number of the segment that holds a station, or of the nearer end one. */
  segmentAt(station: number): number {
    let low = 0;
    for (let high = this.points.length - 2; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.stations[middle] <= station) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Beyond its ends the line runs straight on. */
  pointAt(station: number): Point {
    const { points, stations } = this;
    const i = this.segmentAt(station);
    return between(points[i], points[i + 1], (station - stations[i]) / (stations[i + 1] - stations[i]));
  }

  /** The unit normal, from left to right. */
  normalAt(station: number): Point {
    const i = this.segmentAt(station);
    const [from, to] = [this.points[i], this.points[i + 1]];
    return [(to[1] - from[1]) / distance(from, to), (from[0] - to[0]) / distance(from, to)];
  }

  /** Of a value for each point, held beyond the ends. */
  valueAt(values: number[], station: number): number {
    const i = this.segmentAt(station);
    const share = (station - this.stations[i]) / (this.stations[i + 1] - this.stations[i]);
    return values[i] + Math.min(1, Math.max(0, share)) * (values[i + 1] - values[i]);
  }

  /** The station nearest to a point, among the segments between two stations. */
  stationOf(point: Point, from: number = -Infinity, to: number = Infinity): number {
    let [station, least] = [NaN, Infinity];
    for (let i = this.segmentAt(from), last = this.segmentAt(to); i <= last; i++) {
      const nearest = nearestOnSegment(point, this.points[i], this.points[i + 1]);
      if (distance(nearest, point) >= least) continue;
      [station, least] = [this.stations[i] + distance(this.points[i], nearest), distance(nearest, point)];
    }
    return station;
  }

  distanceTo(point: Point): number {
    return distance(point, this.pointAt(this.stationOf(point)));
  }
}
