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
