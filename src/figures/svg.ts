import { escapeText } from '../support/markup.ts';

export const INK = '#1f2933';
export const MUTED_INK = '#52606d';
const FONT_SIZE = 12;

export type Attributes = Record<string, string | number | undefined>;

/** A piece of SVG whose top left corner is at the origin. */
export interface Drawing {
  markup: string;
  width: number;
  height: number;
}

/** `content` is markup; attribute values are escaped. */
export function element(name: string, attributes: Attributes, ...content: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined) return '';
    return ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escapeText(value)}"`;
  });
  return `<${name}${written.join('')}>${content.join('')}</${name}>`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escapeText(content));
}

/** Text with a white rim, to be read over a picture. */
export function outlinedText(x: number, y: number, content: string, attributes: Attributes = {}): string {
  const rim = { stroke: '#fff', 'stroke-width': 3, 'stroke-linejoin': 'round', 'stroke-opacity': 0.85 };
  return text(x, y, content, { ...attributes, ...rim }) + text(x, y, content, attributes);
}

export function translated(x: number, y: number, ...content: string[]): string {
  return element('g', { transform: `translate(${x.toFixed(2)} ${y.toFixed(2)})` }, ...content);
}

/** Shows only what lies in a box at the origin. Unlike a clip path, it needs no id that is unique in the page. */
export function clipped(width: number, height: number, ...content: string[]): string {
  return element('svg', { width, height, overflow: 'hidden' }, ...content);
}

/** A generous estimate, which holds for the fonts of browsers too. */
export function textWidth(content: string, size: number = FONT_SIZE): number {
  return 0.6 * size * content.length;
}

export function shortened(content: string, width: number, size: number = FONT_SIZE): string {
  const room = Math.floor(width / textWidth(' ', size));
  return content.length <= room ? content : `${content.slice(0, room - 1)}…`;
}

export function heading(x: number, y: number, content: string, width: number, size: number): string {
  return text(x, y, shortened(content, width, size), { 'font-size': size, 'font-weight': 'bold' });
}

/** A whole SVG element, for a file or an HTML page. */
export function svgDocument({ markup, width, height }: Drawing, attributes: Attributes = {}): string {
  const root = { xmlns: 'http://www.w3.org/2000/svg', viewBox: `0 0 ${width} ${height}`, width, height };
  return element('svg', { ...root, 'font-size': FONT_SIZE, fill: INK, ...attributes }, markup);
}
