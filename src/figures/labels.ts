import type { Point } from '../mesh/mesh.ts';

export interface Marker {
  name: string;
  position: Point;
  /** Default: `gauge`. */
  kind?: keyof typeof MARKER_LOOKS;
}

export interface Line {
  /** Empty for a line without a label. */
  name: string;
  line: readonly Point[];
  /** Default: `section`. */
  kind?: keyof typeof LINE_LOOKS;
}

/** `rim` is the width of the white that keeps a line clear on any colour. */
export const LINE_LOOKS = {
  wall: { label: 'Dam or wall', rim: 6.5, width: 4, colour: '#3d2b1a', dashes: [] },
  culvert: { label: 'Culvert', rim: 6, width: 3.5, colour: '#009e73', dashes: [] },
  section: { label: 'Section', rim: 3.5, width: 1.5, colour: '#1f2933', dashes: [] },
  profile: { label: 'Profile', rim: 0, width: 1, colour: '#1f2933', dashes: [2, 3] },
  contour: { label: 'Isochrone', rim: 2, width: 0.9, colour: '#1f2933', dashes: [] },
};

const HOUSE = 'M-4 4V-1L0-5L4-1V4Z';

/** SVG paths about the marker's position. */
export const MARKER_LOOKS = {
  flooded: { label: 'Place, flooded', path: HOUSE, fill: '#ff3b30' },
  dry: { label: 'Place, not flooded', path: HOUSE, fill: '#fff' },
  gauge: { label: 'Gauge', path: 'M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0Z', fill: '#fff' },
  breach: { label: 'Breach', path: 'M0-6.5L6.5 0L0 6.5L-6.5 0Z', fill: '#ffd60a' },
};

interface Landmarks {
  markers: Marker[];
  lines: Line[];
}

/** What a map without its gauges, sections and profiles still shows. */
export function essentials({ markers, lines }: Landmarks, namesPlaces: boolean): Landmarks {
  return {
    markers: markers.filter(({ kind }) => kind).map((marker) => (namesPlaces ? marker : { ...marker, name: '' })),
    lines: lines.filter(({ kind }) => kind === 'wall' || kind === 'culvert'),
  };
}

/** Where names go: halfway along contours, at the starts of lines, at the ends of profiles, and at markers. Earlier ones get room first. */
export function namedSpots(markers: Marker[], lines: Line[], contours: Line[]): Marker[] {
  return [
    ...contours.filter(({ name }) => name).map(({ name, line }) => ({ name, position: line[line.length >> 1] })),
    ...lines.map(({ name, line, kind }) => ({ name, position: line[kind === 'profile' ? line.length - 1 : 0] })),
    ...markers.filter(({ name }) => name),
  ];
}

/** Among more spots than this, names keep so many pixels apart, and dots shrink, so that the map still shows. */
const CROWD = { count: 20, spacing: 70, throng: 1000 };

export function markerScale({ kind, name }: Marker, markers: number): number {
  return kind === 'breach' || (name && markers <= CROWD.count) ? 1 : markers > CROWD.throng ? 0.4 : 0.65;
}

/** Baseline starts for the labels of markers, each on a free side; undefined where there is no room. */
export function placeLabels(
  markers: { x: number; y: number; labelWidth: number }[],
  width: number,
  height: number,
): ([number, number] | undefined)[] {
  const taken = markers.map(({ x, y }) => ({ left: x - 3, right: x + 3, top: y - 3, bottom: y + 3 }));
  const named: { x: number; y: number }[] = [];
  const spacing = markers.length > CROWD.count ? CROWD.spacing : 0;
  return markers.map(({ x, y, labelWidth }) => {
    if (named.some((other) => Math.hypot(other.x - x, other.y - y) < spacing)) return undefined;
    if (x < 0 || x > width || y < 0 || y > height) return undefined;
    for (const baseline of [y - 4, y + 13]) {
      for (const left of [x + 5, x - 5 - labelWidth]) {
        const box = { left, right: left + labelWidth, top: baseline - 10, bottom: baseline + 1 };
        const isInside = box.left >= 0 && box.right <= width && box.top >= 0 && box.bottom <= height;
        const isCovering = taken.some(
          (other) =>
            other.left < box.right && other.right > box.left && other.top < box.bottom && other.bottom > box.top,
        );
        if (!isInside || isCovering) continue;
        taken.push(box);
        named.push({ x, y });
        return [left, baseline];
      }
    }
    return undefined;
  });
}
