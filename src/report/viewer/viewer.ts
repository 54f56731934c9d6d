import { formatDuration } from '../../figures/numbers.ts';
import type { Point } from '../../mesh/mesh.ts';
import { Camera } from './camera.ts';
import type { FrameSheet, ViewerData } from './data.ts';
import { Painter, type Scene } from './draw.ts';
import { legendOf, readingsAt } from './legend.ts';
import type { Store } from './store.ts';

/** Playing aims at this length for the whole run, with no frame shown for longer or shorter than these. */
const PLAY_MS = { whole: 8000, longest: 400, shortest: 40 };

/** A map with its controls. It shows what those that it has ask for. */
export class Viewer {
  private readonly root: HTMLElement;
  private readonly data: ViewerData;
  private readonly store: Store;
  private readonly canvas: HTMLCanvasElement;
  private readonly slider: HTMLInputElement | null;
  private readonly layerChoice: HTMLSelectElement | null;
  private readonly painter: Painter;
  private readonly camera: Camera;
  private readonly stale = { picture: false, readings: false };
  private pointer?: Point;
  private playTimer?: number;
  private isUpdating: boolean = false;

  constructor(root: HTMLElement, data: ViewerData, store: Store) {
    this.root = root;
    this.data = data;
    this.store = store;
    this.canvas = root.querySelector('canvas')!;
    this.slider = root.querySelector('input.time');
    this.layerChoice = root.querySelector('select');
    if (this.slider) this.slider.valueAsNumber = data.firstShown;
    this.painter = new Painter(this.canvas, data, store);
    this.camera = new Camera(this.canvas, data, () => this.refresh('picture'));
  }

  listen(): void {
    const { root, canvas, camera } = this;
    camera.listen();
    this.slider?.addEventListener('input', () => this.pause());
    root.addEventListener('input', () => camera.setStretched(!this.isChecked('true-scale')));
    const actions = {
      play: () => (this.playTimer === undefined ? this.play() : this.pause()),
      'zoom-in': () => camera.zoomBy(2),
      'zoom-out': () => camera.zoomBy(0.5),
      'zoom-flood': () => camera.reset('focus'),
      'zoom-all': () => camera.reset('bounds'),
    };
    for (const [name, act] of Object.entries(actions)) root.querySelector(`.${name}`)?.addEventListener('click', act);
    for (const type of ['pointermove', 'pointerdown', 'pointerleave'] as const) {
      canvas.addEventListener(type, (event) => {
        // A finger leaves as soon as it lifts, and its reading should stay.
        const hasLeft = type === 'pointerleave' && event.pointerType !== 'touch';
        this.pointer = hasLeft ? undefined : [event.offsetX, event.offsetY];
        this.refresh('readings');
      });
    }
  }

  private part(name: string): HTMLElement {
    return this.root.querySelector(`.${name}`)!;
  }

  private isChecked(name: string): boolean {
    return this.root.querySelector<HTMLInputElement>(`.${name}`)?.checked ?? false;
  }

  private get frame(): FrameSheet | undefined {
    return this.slider ? this.data.frames[this.slider.valueAsNumber] : undefined;
  }

  private scene(): Scene {
    const { data, frame } = this;
    const layer = data.layers.find(({ key }) => key === this.layerChoice?.value);
    const overlays = data.overlays.filter(({ key }) => this.isChecked(`show-${key}`));
    const hasSides = this.isChecked('show-mesh');
    return {
      field: layer && { layer, sheet: layer.source === 'frames' ? frame! : data[layer.source]! },
      mesh: frame && (hasSides || overlays.length > 0) ? { sheet: frame.mesh, overlays, hasSides } : undefined,
      landmarks: this.isChecked('show-places') ? 'all' : 'none',
    };
  }

  private async showPicture(scene: Scene): Promise<void> {
    const { frame } = this;
    const { field, mesh } = scene;
    await this.painter.draw(scene, this.camera);
    this.part('legends').replaceChildren(...[...(field ? [field.layer] : []), ...(mesh?.overlays ?? [])].map(legendOf));
    if (!frame) return;
    const cells = field ? '' : `, ${frame.cells.toLocaleString('en')} cells`;
    this.part('clock').textContent = this.slider!.ariaValueText = formatDuration(frame.time) + cells;
    this.part('timeline').classList.toggle('idle', field !== undefined && field.layer.source !== 'frames');
  }

  private async showReadings(scene: Scene): Promise<void> {
    const { pointer, camera, canvas } = this;
    const [x, y] = pointer ?? [NaN, NaN];
    const rows = pointer ? await readingsAt(camera.toWorld(x, y), camera.view, scene, this.data, this.store) : [];
    const box = this.part('readings');
    box.replaceChildren(...rows);
    box.hidden = rows.length === 0;
    const beside = (at: number, size: number, room: number): string =>
      `${at + size + 20 < room ? at + 16 : Math.max(0, at - size - 12)}px`;
    box.style.left = beside(x, box.offsetWidth, canvas.clientWidth);
    box.style.top = beside(y, box.offsetHeight, canvas.clientHeight);
  }

  /** Draws one scene at a time, and only the latest of those asked for meanwhile. */
  private async update(): Promise<void> {
    const { stale } = this;
    while (stale.picture || stale.readings) {
      await new Promise(requestAnimationFrame);
      const needsPicture = stale.picture;
      stale.picture = stale.readings = false;
      const scene = this.scene();
      if (needsPicture) await this.showPicture(scene);
      await this.showReadings(scene);
    }
    this.isUpdating = false;
    this.root.ariaBusy = 'false';
  }

  private refresh(part: 'picture' | 'readings'): void {
    this.stale[part] = true;
    if (this.isUpdating) return;
    this.isUpdating = true;
    this.root.ariaBusy = 'true';
    void this.update();
  }

  private pause(): void {
    window.clearInterval(this.playTimer);
    this.playTimer = undefined;
    this.part('play').textContent = 'Play';
  }

  private play(): void {
    const [slider, count] = [this.slider!, this.data.frames.length];
    if (slider.valueAsNumber === count - 1 || this.isIdle()) slider.valueAsNumber = 0;
    if (this.isIdle()) this.layerChoice!.selectedIndex = 0;
    this.part('play').textContent = 'Pause';
    this.refresh('picture');
    const interval = Math.min(PLAY_MS.longest, Math.max(PLAY_MS.shortest, PLAY_MS.whole / count));
    this.playTimer = window.setInterval(() => {
      if (this.stale.picture) return;
      slider.stepUp();
      this.refresh('picture');
      if (slider.valueAsNumber === count - 1) this.pause();
    }, interval);
  }

  /** Whether the layer on show is the same at all times. */
  private isIdle(): boolean {
    return this.part('timeline').classList.contains('idle');
  }
}
