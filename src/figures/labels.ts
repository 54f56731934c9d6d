import type { Point } from '../mesh/mesh.ts';

export interface Marker {
  name: string;
  position: Point;
}

export interface Line {
  /** Empty for a line without a label. */
  name: string;
  line: readonly Point[];
}

/** Of the white rim that keeps a line clear on any colour, and of its dark core. */
export const LINE_WIDTHS = { line: [3.5, 1.5], contour: [2, 0.9] } as const;

/** Where names go: halfway along contours, at the starts of lines, and at markers. Earlier ones get room first. */
export function namedSpots(markers: Marker[], lines: Line[], contours: Line[]): Marker[] {
  return [
    ...contours.filter(({ name }) => name).map(({ name, line }) => ({ name, position: line[line.length >> 1] })),
    ...lines.map(({ name, line }) => ({ name, position: line[0] })),
    ...markers,
  ];
}

/** Among more spots than this, names keep so many pixels apart, and dots shrink, so that the map still shows. */
const CROWD = { count: 20, spacing: 70 };

export function dotRadius(markers: number): number {
  return markers > CROWD.count ? 2.2 : 3.5;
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
