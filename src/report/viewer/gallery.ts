import { Camera } from './camera.ts';
import type { ViewerData } from './data.ts';
import { Painter, type Scene } from './draw.ts';
import { legendOf } from './legend.ts';
import type { Store } from './store.ts';

/** Draws each map of the whole run, for reading side by side and for print. Pictures would add megabytes. */
export function fillGallery(data: ViewerData, store: Store): void {
  const { maps } = data;
  if (!maps) return;
  let queue = Promise.resolve();
  for (const [index, layer] of data.layers.filter(({ source }) => source === 'maps').entries()) {
    const canvas = document.getElementById(`map-${layer.key}`) as HTMLCanvasElement;
    const painter = new Painter(canvas, data, store);
    const scene: Scene = { field: { layer, sheet: maps }, landmarks: index === 0 ? 'named' : 'essential' };
    let isQueued = false;
    const draw = async (): Promise<void> => {
      // The viewer at the top of the page goes first.
      await new Promise((resolve) => setTimeout(resolve, 30));
      isQueued = false;
      await painter.draw(scene, camera);
      canvas.ariaBusy = String(isQueued);
    };
    const redraw = (): void => {
      if (!isQueued) queue = queue.then(draw);
      isQueued = true;
      canvas.ariaBusy = 'true';
    };
    const camera: Camera = new Camera(canvas, data, redraw);
    canvas.after(legendOf(layer));
  }
}
