import type { Grid } from '../../figures/grid.ts';
import type { Bounds } from '../../figures/triangles.ts';
import type { Point } from '../../mesh/mesh.ts';
import { type Stretch, stretchFor } from '../../figures/view.ts';

const MOST_ZOOM = 4096;
/** The share of the canvas that the whole domain fills. */
const FILL = 0.94;
const ARROWS: Record<string, Point> = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Which part of the world a canvas shows. Positions on the canvas are in CSS pixels. */
export class Camera {
  stretch: Stretch;
  /** Pixels of the view to a CSS pixel: enough for paper, whatever the screen. */
  readonly pixelRatio: number = devicePixelRatio > 1.5 ? 2 : 1.5;
  /** The canvas' own pixels. A new object after every move. */
  view!: Grid;
  private zoom: number = 1;
  private centre: Point = [0, 0];
  private readonly canvas: HTMLCanvasElement;
  private readonly bounds: Bounds;
  private readonly focus: Bounds;
  /** Zoom 1 fits this. */
  private framed: Bounds;
  private readonly onMove: () => void;

  constructor(canvas: HTMLCanvasElement, { bounds, focus }: { bounds: Bounds; focus: Bounds }, onMove: () => void) {
    this.canvas = canvas;
    this.bounds = bounds;
    this.focus = this.framed = focus;
    this.onMove = onMove;
    this.stretch = stretchFor(focus);
    this.reset();
    new ResizeObserver(() => this.moveTo(this.centre)).observe(canvas);
  }

  toWorld(x: number, y: number): Point {
    return [this.view.left + x * this.pixelRatio * this.view.dx, this.view.top - y * this.pixelRatio * this.view.dy];
  }

  toCanvas([x, y]: Point): Point {
    return [
      (x - this.view.left) / this.view.dx / this.pixelRatio,
      (this.view.top - y) / this.view.dy / this.pixelRatio,
    ];
  }

  reset(part: 'focus' | 'bounds' = 'focus'): void {
    this.framed = this[part];
    const { left, bottom, right, top } = this.framed;
    this.zoom = 1;
    this.moveTo([(left + right) / 2, (bottom + top) / 2]);
  }

  setStretched(isStretched: boolean): void {
    this.stretch = isStretched ? stretchFor(this.focus) : { x: 1, y: 1 };
    this.moveTo(this.centre);
  }

  /** `fixed` is the world position that stays where it is. */
  zoomBy(factor: number, fixed: Point = this.centre): void {
    const zoom = Math.min(MOST_ZOOM, this.zoom * factor);
    if (zoom <= 1) return this.reset(this.zoom > 1 && this.framed === this.focus ? 'focus' : 'bounds');
    const [x, y] = [0, 1].map((axis) => fixed[axis] + ((this.centre[axis] - fixed[axis]) * this.zoom) / zoom);
    this.zoom = zoom;
    this.moveTo([x, y]);
  }

  private panBy(right: number, down: number): void {
    const { dx, dy } = this.view;
    this.moveTo([this.centre[0] - right * this.pixelRatio * dx, this.centre[1] + down * this.pixelRatio * dy]);
  }

  private moveTo([x, y]: Point): void {
    const { left, bottom, right, top } = this.bounds;
    this.centre = [Math.min(right, Math.max(left, x)), Math.min(top, Math.max(bottom, y))];
    const width = Math.max(1, Math.round(this.canvas.clientWidth * this.pixelRatio));
    const height = Math.max(1, Math.round(this.canvas.clientHeight * this.pixelRatio));
    const { framed, stretch } = this;
    const across = ((framed.right - framed.left) * stretch.x) / width;
    const fitting = Math.max(across, ((framed.top - framed.bottom) * stretch.y) / height);
    const isWhole = framed.left === left && framed.right === right && framed.bottom === bottom && framed.top === top;
    const [dx, dy] = [stretch.x, stretch.y].map((factor) => fitting / (isWhole ? FILL : 1) / this.zoom / factor);
    this.view = {
      left: this.centre[0] - (dx * width) / 2,
      top: this.centre[1] + (dy * height) / 2,
      dx,
      dy,
      width,
      height,
    };
    this.onMove();
  }

  /** Lets the pointer, the wheel and the arrow keys move the view. */
  listen(): void {
    const { canvas } = this;
    let grip: Point | undefined;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      grip = [event.clientX, event.clientY];
    };
    canvas.onpointerup = canvas.onpointercancel = () => (grip = undefined);
    canvas.onpointermove = (event) => {
      if (!grip || !event.isPrimary) return;
      this.panBy(event.clientX - grip[0], event.clientY - grip[1]);
      grip = [event.clientX, event.clientY];
    };
    canvas.ondblclick = (event) => this.zoomBy(2, this.toWorld(event.offsetX, event.offsetY));
    canvas.onwheel = (event) => {
      // With the whole flood in view, the wheel goes on scrolling the page.
      if (this.zoom === 1 && event.deltaY >= 0) return;
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 40 * event.deltaY;
      this.zoomBy(Math.exp(-pixels / 300), this.toWorld(event.offsetX, event.offsetY));
    };
    canvas.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      this.panBy(60 * ARROWS[event.key][0], 60 * ARROWS[event.key][1]);
    };
  }
}
