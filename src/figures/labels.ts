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

/** Where names go: at markers, at the starts of lines, and halfway along contours. */
export function namedSpots(markers: Marker[], lines: Line[], contours: Line[]): Marker[] {
  return [
    ...markers,
    ...contours.filter(({ name }) => name).map(({ name, line }) => ({ name, position: line[line.length >> 1] })),
    ...lines.map(({ name, line }) => ({ name, position: line[0] })),
  ];
}

/** Baseline starts for the labels of markers, each on a free side; undefined where there is no room. */
export function placeLabels(
  markers: { x: number; y: number; labelWidth: number }[],
  width: number,
  height: number,
): ([number, number] | undefined)[] {
  const taken = markers.map(({ x, y }) => ({ left: x - 3, right: x + 3, top: y - 3, bottom: y + 3 }));
  return markers.map(({ x, y, labelWidth }) => {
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
        return [left, baseline];
      }
    }
    return undefined;
  });
}
