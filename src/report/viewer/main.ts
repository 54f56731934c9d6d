// The report's script. The build bundles it, and the page holds it inline.
import type { Point } from '../../mesh/mesh.ts';
import { formatDuration, formatNumber } from '../../figures/numbers.ts';
import { Camera } from './camera.ts';
import type { ViewerData } from './data.ts';
import { Painter, type Scene } from './draw.ts';
import { fillGallery } from './gallery.ts';
import { legendOf, readingsAt } from './legend.ts';
import { openStore } from './store.ts';

/** Playing aims at this length for the whole run, with no frame shown for longer or shorter than these. */
const PLAY_MS = { whole: 8000, longest: 400, shortest: 40 };

const byId = (id: string): HTMLElement => document.getElementById(id)!;
const isChecked = (id: string): boolean => (document.getElementById(id) as HTMLInputElement | null)?.checked ?? false;

const data = JSON.parse(byId('data').textContent) as ViewerData;
const canvas = byId('map') as HTMLCanvasElement;
const slider = byId('time') as HTMLInputElement;
const layerChoice = byId('layer') as HTMLSelectElement;
const store = openStore(data);
const painter = new Painter(canvas, data, store);

let pointer: Point | undefined;
let playTimer: number | undefined;
const stale = { picture: false, readings: false };
let isUpdating = false;

function currentScene(): Scene {
  const layer = data.layers.find(({ key }) => key === layerChoice.value)!;
  const frame = data.frames[slider.valueAsNumber];
  return {
    layer,
    frame,
    sheet: layer.source === 'frames' ? frame : data[layer.source]!,
    overlays: data.overlays.filter(({ key }) => isChecked(`show-${key}`)),
    hasMesh: isChecked('show-mesh'),
    hasPlaces: isChecked('show-places'),
  };
}

async function showPicture(scene: Scene): Promise<void> {
  const { time, cells } = data.frames[slider.valueAsNumber];
  await painter.draw(scene, camera);
  const spoken = time < 120 ? '' : ` (${formatDuration(time)})`;
  byId('clock').textContent = slider.ariaValueText = `${formatNumber(time, 6)} s${spoken}`;
  byId('cells').textContent = `${cells.toLocaleString('en')} cells`;
  byId('legends').replaceChildren(...[scene.layer, ...scene.overlays].map(legendOf));
  const followsTime = scene.layer.source === 'frames' || scene.hasMesh || scene.overlays.length > 0;
  byId('timeline').classList.toggle('idle', !followsTime);
}

async function showReadings(scene: Scene): Promise<void> {
  const [x, y] = pointer ?? [NaN, NaN];
  const rows = pointer ? await readingsAt(camera.toWorld(x, y), camera.view, scene, data, store) : [];
  const box = byId('readings');
  box.replaceChildren(...rows);
  box.hidden = rows.length === 0;
  const beside = (at: number, size: number, room: number): string =>
    `${at + size + 20 < room ? at + 16 : Math.max(0, at - size - 12)}px`;
  box.style.left = beside(x, box.offsetWidth, canvas.clientWidth);
  box.style.top = beside(y, box.offsetHeight, canvas.clientHeight);
}

/** Draws one scene at a time, and only the latest of those asked for meanwhile. */
async function update(): Promise<void> {
  while (stale.picture || stale.readings) {
    await new Promise(requestAnimationFrame);
    const needsPicture = stale.picture;
    stale.picture = stale.readings = false;
    const scene = currentScene();
    if (needsPicture) await showPicture(scene);
    await showReadings(scene);
  }
  isUpdating = false;
  byId('viewer').ariaBusy = 'false';
}

function refresh(part: keyof typeof stale): void {
  stale[part] = true;
  if (isUpdating) return;
  isUpdating = true;
  byId('viewer').ariaBusy = 'true';
  void update();
}

function pause(): void {
  window.clearInterval(playTimer);
  playTimer = undefined;
  byId('play').textContent = 'Play';
}

function play(): void {
  const last = data.frames.length - 1;
  if (byId('timeline').classList.contains('idle')) layerChoice.selectedIndex = 0;
  if (slider.valueAsNumber === last) slider.valueAsNumber = 0;
  byId('play').textContent = 'Pause';
  refresh('picture');
  const interval = Math.min(PLAY_MS.longest, Math.max(PLAY_MS.shortest, PLAY_MS.whole / data.frames.length));
  playTimer = window.setInterval(() => {
    if (stale.picture) return;
    slider.stepUp();
    refresh('picture');
    if (slider.valueAsNumber === last) pause();
  }, interval);
}

const camera = new Camera(canvas, data.bounds, () => refresh('picture'));
camera.listen();
slider.valueAsNumber = data.firstShown;
slider.oninput = pause;
byId('viewer').addEventListener('input', () => refresh('picture'));
byId('play').onclick = () => (playTimer === undefined ? play() : pause());
byId('zoom-in').onclick = () => camera.zoomBy(2);
byId('zoom-out').onclick = () => camera.zoomBy(0.5);
byId('zoom-all').onclick = () => camera.reset();
document.getElementById('true-scale')?.addEventListener('input', () => camera.setStretched(!isChecked('true-scale')));
for (const type of ['pointermove', 'pointerdown', 'pointerleave'] as const) {
  canvas.addEventListener(type, (event) => {
    // A finger leaves as soon as it lifts, and its reading should stay.
    const hasLeft = type === 'pointerleave' && event.pointerType !== 'touch';
    pointer = hasLeft ? undefined : [event.offsetX, event.offsetY];
    refresh('readings');
  });
}
fillGallery(data, store);
