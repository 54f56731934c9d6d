import { range, tickStep } from 'd3-array';
import { interpolateRgbBasis } from 'd3-interpolate';
import * as schemes from 'd3-scale-chromatic';
import { finiteRange, holdsClasses, roundDown, widened } from './numbers.ts';
import type { ColourScale } from './paint.ts';
import { roundTimes, timeLabels } from './times.ts';

/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */
export const SERIES_COLOURS: readonly string[] = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#000000',
];

/** Lightness runs one way along each ramp (outward from the middle of `diverging`), so none relies on hue. */
const PALETTES = {
  water: interpolateRgbBasis(['#b5e8f2', '#5cc4e6', '#1f8fd1', '#1c56b0', '#2b2482', '#190b3d']),
  heat: (t: number): string => schemes.interpolateInferno(0.93 - 0.83 * t),
  viridis: schemes.interpolateViridis,
  time: schemes.interpolatePlasma,
  ground: interpolateRgbBasis(['#2f5d43', '#6b8a4a', '#bfa965', '#e3cba4', '#faf4ea']),
  hazard: interpolateRgbBasis(['#cfeefa', '#b9dd7c', '#f0b429', '#e2601f', '#b3142f', '#4d0a3d']),
  diverging: (t: number): string => schemes.interpolateRdBu(1 - t),
};

/** `categories` is for whole numbers without order, such as partitions. */
export type Palette = keyof typeof PALETTES | 'categories';

const RAMP_STEPS = 128;

function toHex(colour: string): string {
  if (colour.startsWith('#')) return colour;
  return `#${(colour.match(/\d+/g) ?? []).map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
}

function ramp(palette: keyof typeof PALETTES, count: number): string[] {
  return range(count).map((i) => toHex(PALETTES[palette](count > 1 ? i / (count - 1) : 0)));
}

/** One colour for each whole number from `least` to `greatest`. */
export function classScale(palette: Palette, [least, greatest]: [number, number]): ColourScale {
  const stops = range(least, greatest + 1);
  const categories = [...SERIES_COLOURS.slice(0, -1), '#f0e442'];
  const colours =
    palette === 'categories' ? stops.map((_, i) => categories[i % categories.length]) : ramp(palette, stops.length);
  return { stops, colours, hasClasses: true };
}

/** A limit that passes a round number by a hair does not earn another stop. */
function linearStops(limits: [number, number]): number[] {
  const [least, greatest] = widened(limits);
  const step = tickStep(least, greatest, 6);
  const multiples = range(Math.floor(least / step + 0.02), Math.ceil(greatest / step - 0.02) + 1);
  return multiples.map((multiple) => Number((multiple * step).toPrecision(15)));
}

/** 0, then 1, 2, 5, 10, ... from below the typical value up to the greatest. */
function growingStops(typical: number, greatest: number): number[] {
  const top = linearStops([0, greatest]).at(-1) as number;
  const stops = [roundDown(top / 1.5), top];
  while (stops.length < 8 && stops[0] > typical / 2) stops.unshift(roundDown(0.9 * stops[0]));
  return [0, ...stops];
}

/**
 * A ramp over round numbers around `limits`. `typical` is the median of a quantity that starts at 0: where it is small
 * beside the greatest value, as in a flood below a deep reservoir, the stops grow so that small values keep their colours.
 */
export function rampScale(palette: Palette, limits: [number, number], typical?: number): ColourScale {
  if (palette === 'categories') return classScale(palette, limits);
  const size = Math.max(-limits[0], limits[1]);
  const isSkewed = typical !== undefined && size > 0 && typical < size / 6;
  const stops = isSkewed ? growingStops(typical, size) : linearStops(palette === 'diverging' ? [-size, size] : limits);
  return { stops, colours: ramp(palette, RAMP_STEPS), hasClasses: false };
}

/** A ramp over round times from 0, and the unit of its labels. */
export function timeScale(palette: Palette, latest: number): { scale: ColourScale; unit: string } {
  const stops = roundTimes(latest, 6);
  const { labels, unit } = timeLabels(stops);
  return { scale: { ...rampScale(palette, [0, 1]), stops, labels }, unit };
}

/** The scale for a field that says no more about itself than its values. */
export function scaleForValues(values: ArrayLike<number>, palette: Palette, limits?: [number, number]): ColourScale {
  const shown = limits ?? finiteRange([values]) ?? [0, 1];
  return holdsClasses(values) ? classScale(palette, shown) : rampScale(palette, shown);
}
