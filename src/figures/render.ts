import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import type { Bitmap } from './png.ts';
import { type Drawing, svgDocument } from './svg.ts';

/** PNG pixels to one unit of a figure's layout. */
export const PIXEL_RATIO = 2;

/** A bitmap that lies under a drawing, at whole layout units. Passing it through the SVG would cost seconds. */
export interface Underlay extends Bitmap {
  x: number;
  y: number;
  opacity: number;
}

export interface Layout extends Drawing {
  underlays?: Underlay[];
}

let fonts: Promise<Uint8Array[]> | undefined;

async function startRenderer(): Promise<Uint8Array[]> {
  const read = (path: string): Promise<Buffer> => readFile(createRequire(import.meta.url).resolve(path));
  await initWasm(read('@resvg/resvg-wasm/index_bg.wasm'));
  return Promise.all(['DejaVuSans', 'DejaVuSans-Bold'].map((name) => read(`dejavu-fonts-ttf/ttf/${name}.ttf`)));
}

async function renderSvg(svg: string): Promise<Bitmap> {
  const fontBuffers = await (fonts ??= startRenderer());
  const renderer = new Resvg(svg, {
    fitTo: { mode: 'zoom', value: PIXEL_RATIO },
    font: { fontBuffers, defaultFontFamily: 'DejaVu Sans' },
  });
  const image = renderer.render();
  const bitmap = { pixels: new Uint8ClampedArray(image.pixels), width: image.width, height: image.height };
  image.free();
  renderer.free();
  return bitmap;
}

function layOver(page: Bitmap, layer: Underlay, isPremultiplied: boolean): void {
  const { pixels, width, height, opacity } = layer;
  const below = page.pixels;
  for (let row = 0, from = 0; row < height; row++) {
    let to = 4 * ((PIXEL_RATIO * layer.y + row) * page.width + PIXEL_RATIO * layer.x);
    for (let column = 0; column < width; column++, from += 4, to += 4) {
      if (pixels[from + 3] === 0) continue;
      const alpha = (opacity * pixels[from + 3]) / 255;
      const weight = isPremultiplied ? opacity : alpha;
      for (let k = 0; k < 3; k++) below[to + k] = weight * pixels[from + k] + (1 - alpha) * below[to + k];
    }
  }
}

/** The drawing over its underlays, on white. */
export async function render(layout: Layout): Promise<Bitmap> {
  const lines = await renderSvg(svgDocument(layout));
  const page = { ...lines, pixels: new Uint8ClampedArray(lines.pixels.length).fill(255) };
  for (const underlay of layout.underlays ?? []) layOver(page, underlay, false);
  layOver(page, { ...lines, x: 0, y: 0, opacity: 1 }, true);
  return page;
}
