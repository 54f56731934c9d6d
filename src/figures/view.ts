import type { Bounds } from './triangles.ts';
import { formatNumber, roundDown } from './numbers.ts';

/** How many times each axis is enlarged. At least one of them is 1. */
export interface Stretch {
  x: number;
  y: number;
}

/** A flume or a long reach, more slender than this, would show as a line. */
const MOST_SLENDER = { wide: 16, tall: 8 };

export function stretchFor({ left, bottom, right, top }: Bounds): Stretch {
  const aspect = (right - left) / (top - bottom);
  const factor = (slenderness: number, most: number): number =>
    slenderness > most ? roundDown((3 * slenderness) / most) : 1;
  return { x: factor(1 / aspect, MOST_SLENDER.tall), y: factor(aspect, MOST_SLENDER.wide) };
}

/** Width over height, as the domain is drawn. */
export function drawnAspect(bounds: Bounds): number {
  const stretch = stretchFor(bounds);
  return ((bounds.right - bounds.left) * stretch.x) / ((bounds.top - bounds.bottom) * stretch.y);
}

/** Such a domain gets a row to itself. */
export function isWide(bounds: Bounds): boolean {
  return drawnAspect(bounds) > 2.5;
}

/** An arrow to the grid's north under an N, as SVG paths about the arrow's tip. */
export const NORTH_ARROW = {
  outline: 'M0 0L7 22L0 17L-7 22Z',
  shaded: 'M0 0V17L-7 22Z',
  letter: 'M-3.5-4V-13L3.5-4V-13',
};

/** A bar of round length along x, at most `room` pixels long. Its label owns up to any stretch. */
export function scaleBar(metresPerPixel: number, room: number, stretch: Stretch): { pixels: number; label: string } {
  const metres = roundDown(metresPerPixel * room);
  const length = metres >= 1000 ? `${metres / 1000} km` : `${formatNumber(metres)} m`;
  const axis = stretch.x > 1 ? 'x' : 'y';
  const note = stretch[axis] > 1 ? ` along x (${axis} stretched ${stretch[axis]}×)` : '';
  return { pixels: metres / metresPerPixel, label: length + note };
}

/** The margin round the flood, as a share of its longer side; and the shapes of window that a page shows well. */
const FRAMING = { margin: 0.06, widest: 2.4, tallest: 0.8 };

/** A window on the flood within the domain, or all of it if nothing is wet. */
export function focusOn(flood: Bounds, domain: Bounds): Bounds {
  if (!(flood.left < flood.right)) return domain;
  const [width, height] = [flood.right - flood.left, flood.top - flood.bottom];
  const margin = 2 * FRAMING.margin * Math.max(width, height);
  const span = (middle: number, wanted: number, least: number, most: number): number[] => {
    const start = Math.max(least, Math.min(middle - wanted / 2, most - wanted));
    return [start, Math.min(most, start + wanted)];
  };
  const across = Math.max(width + margin, (height + margin) * FRAMING.tallest);
  const down = Math.max(height + margin, (width + margin) / FRAMING.widest);
  const [left, right] = span(flood.left + width / 2, across, domain.left, domain.right);
  const [bottom, top] = span(flood.bottom + height / 2, down, domain.bottom, domain.top);
  return { left, bottom, right, top };
}
