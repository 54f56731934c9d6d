import { type Grid, valuesAt } from '../../figures/grid.ts';
import { essentials, LINE_LOOKS, MARKER_LOOKS, markerScale, namedSpots, placeLabels } from '../../figures/labels.ts';
import { edgeCover, FIELD_OPACITY, paintCells, paintEdges } from '../../figures/paint.ts';
import { INK } from '../../figures/svg.ts';
import { NORTH_ARROW, scaleBar } from '../../figures/view.ts';
import type { Camera } from './camera.ts';
import { ARRIVAL_KEY, EDGES_KEY, type Layer, type Sheet, type ViewerData } from './data.ts';
import type { Store } from './store.ts';

/** What the controls ask for. */
export interface Scene {
  /** With the sheet that holds it. Absent for bare terrain. */
  field?: { layer: Layer; sheet: Sheet };
  /** The cells whose sides and overlays are drawn. */
  mesh?: { sheet: Sheet; overlays: Layer[]; hasSides: boolean };
  landmarks: 'all' | 'named' | 'essential' | 'none';
}

const OVERLAY_OPACITY = 0.8;

/** White lines between areas of different colour, which then need not be told apart by hue. */
function paintBorders(pixels: Uint8ClampedArray, width: number): Uint8ClampedArray<ArrayBuffer> {
  const colours = new Int32Array(pixels.buffer);
  const borders = new Int32Array(colours.length);
  for (let i = width; i < colours.length; i++) {
    if (i % width > 0 && colours[i] !== colours[i - 1]) borders[i] = borders[i - 1] = -1;
    if (colours[i] !== colours[i - width]) borders[i] = borders[i - width] = -1;
  }
  return new Uint8ClampedArray(borders.buffer);
}

export class Painter {
  private readonly context: CanvasRenderingContext2D;
  private readonly scratch: HTMLCanvasElement = document.createElement('canvas');
  private readonly terrain: HTMLImageElement[];
  private readonly data: ViewerData;
  private readonly store: Store;

  constructor(canvas: HTMLCanvasElement, data: ViewerData, store: Store) {
    this.context = canvas.getContext('2d')!;
    this.data = data;
    this.store = store;
    this.terrain = data.terrain.map(({ image }) => Object.assign(new Image(), { src: image }));
  }

  async draw(scene: Scene, camera: Camera): Promise<void> {
    const { view, pixelRatio } = camera;
    const { field, mesh } = scene;
    const pictures: [Uint8ClampedArray<ArrayBuffer>, number][] = [];
    if (field) pictures.push([await this.paintLayer(field.layer, field.sheet, view), FIELD_OPACITY]);
    for (const overlay of mesh?.overlays ?? []) {
      const pixels = await this.paintLayer(overlay, mesh!.sheet, view);
      pictures.push([pixels, OVERLAY_OPACITY]);
      if (overlay.key === 'partition') pictures.push([paintBorders(pixels, view.width), 1]);
    }
    if (mesh?.hasSides) pictures.push([await this.paintMesh(mesh.sheet, view, pixelRatio), 1]);
    await Promise.all(this.terrain.map((image) => image.decode()));

    const { context, scratch } = this;
    context.canvas.width = scratch.width = view.width;
    context.canvas.height = scratch.height = view.height;
    context.imageSmoothingQuality = 'high';
    for (const [index, { bounds }] of this.data.terrain.entries()) {
      const { left, bottom, right, top } = bounds;
      const corner = [(left - view.left) / view.dx, (view.top - top) / view.dy] as const;
      context.drawImage(this.terrain[index], ...corner, (right - left) / view.dx, (top - bottom) / view.dy);
    }
    for (const [pixels, opacity] of pictures) {
      scratch.getContext('2d')!.putImageData(new ImageData(pixels, view.width), 0, 0);
      context.globalAlpha = opacity;
      context.drawImage(scratch, 0, 0);
    }
    context.globalAlpha = 1;
    context.scale(pixelRatio, pixelRatio);
    context.font = '12px system-ui, sans-serif';
    context.lineJoin = 'round';
    this.drawPlaces(scene, camera);
    this.drawScaleBar(camera);
    this.drawNorthArrow();
  }

  private async paintLayer(layer: Layer, sheet: Sheet, view: Grid): Promise<Uint8ClampedArray<ArrayBuffer>> {
    const surface = await this.store.surface(sheet.surface);
    return paintCells(surface.cellsIn(view), await this.store.field(sheet.fields[layer.key]), layer.scale);
  }

  private async paintMesh(frame: Sheet, view: Grid, pixelRatio: number): Promise<Uint8ClampedArray<ArrayBuffer>> {
    const surface = await this.store.surface(frame.surface);
    if (surface.mesh) return paintEdges(edgeCover(surface.mesh, view, 0.6 * pixelRatio));
    return paintEdges(valuesAt(surface.cellsIn(view), await this.store.field(frame.fields[EDGES_KEY])));
  }

  private strokeRimmed({ rim, width, colour, dashes }: (typeof LINE_LOOKS)['profile'] = LINE_LOOKS.section): void {
    const { context } = this;
    if (rim > 0) Object.assign(context, { strokeStyle: '#fff', lineWidth: rim }).stroke();
    context.setLineDash(dashes);
    Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
    context.setLineDash([]);
  }

  private writeRimmed(text: string, x: number, y: number): void {
    Object.assign(this.context, { strokeStyle: '#fffd', lineWidth: 3, fillStyle: INK });
    this.context.strokeText(text, x, y);
    this.context.fillText(text, x, y);
  }

  private drawPlaces({ landmarks, field }: Scene, camera: Camera): void {
    const { context } = this;
    const shown = landmarks === 'all' ? this.data : essentials(this.data, landmarks === 'named');
    const { markers, lines } = landmarks === 'none' ? { markers: [], lines: [] } : shown;
    const contours = field?.layer.key === ARRIVAL_KEY ? this.data.isochrones : [];
    for (const [index, { line, kind = 'section' }] of [...contours, ...lines].entries()) {
      context.beginPath();
      for (const point of line) context.lineTo(...camera.toCanvas(point));
      this.strokeRimmed(LINE_LOOKS[index < contours.length ? 'contour' : kind]);
    }
    for (const marker of markers) {
      const { path, fill } = MARKER_LOOKS[marker.kind ?? 'gauge'];
      const [shape, scale] = [new Path2D(path), markerScale(marker, markers.length)];
      context.save();
      context.transform(scale, 0, 0, scale, ...camera.toCanvas(marker.position));
      Object.assign(context, { fillStyle: fill, strokeStyle: INK, lineWidth: 1 }).fill(shape);
      context.stroke(shape);
      context.restore();
    }
    const places = namedSpots(markers, lines, contours).map((place) => {
      const [x, y] = camera.toCanvas(place.position);
      return { x, y, name: place.name, labelWidth: context.measureText(place.name).width };
    });
    placeLabels(places, camera.view.width / camera.pixelRatio, camera.view.height / camera.pixelRatio).forEach(
      (start, i) => {
        if (start) this.writeRimmed(places[i].name, ...start);
      },
    );
  }

  private drawNorthArrow(): void {
    const { context } = this;
    const { outline, shaded, letter } = NORTH_ARROW;
    context.translate(22, 26);
    Object.assign(context, { strokeStyle: '#fff', fillStyle: '#fff', lineWidth: 3.5, lineCap: 'round' });
    context.stroke(new Path2D(outline + letter));
    context.fill(new Path2D(outline));
    Object.assign(context, { strokeStyle: INK, fillStyle: INK, lineWidth: 1.5 });
    context.fill(new Path2D(shaded));
    context.stroke(new Path2D(outline + letter));
  }

  private drawScaleBar(camera: Camera): void {
    const { context } = this;
    const { pixels, label } = scaleBar(camera.view.dx * camera.pixelRatio, 160, camera.stretch);
    const [x, y] = [14, camera.view.height / camera.pixelRatio - 14];
    context.fillStyle = '#fffd';
    context.fillRect(x - 7, y - 14, pixels + context.measureText(label).width + 22, 21);
    context.beginPath();
    context.moveTo(x, y - 6);
    context.lineTo(x, y);
    context.lineTo(x + pixels, y);
    context.lineTo(x + pixels, y - 6);
    this.strokeRimmed();
    this.writeRimmed(label, x + pixels + 8, y + 1);
  }
}
