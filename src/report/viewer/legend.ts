import type { Grid } from '../../figures/grid.ts';
import type { Point } from '../../mesh/mesh.ts';
import { formatDuration, formatNumber } from '../../figures/numbers.ts';
import { barLabels } from '../../figures/paint.ts';
import { labelOf, type Layer, type Sheet, type ViewerData } from './data.ts';
import type { Scene } from './draw.ts';
import type { Store } from './store.ts';

function create(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function legendOf(layer: Layer): HTMLElement {
  const { scale } = layer;
  const { colours, hasClasses } = scale;
  const bar = create('div', 'bar');
  const bands = colours.map(
    (colour, i) => `${colour} ${(100 * i) / colours.length}% ${(100 * (i + 1)) / colours.length}%`,
  );
  bar.style.background = `linear-gradient(to right, ${bands.join()})`;
  const ticks = barLabels(scale).map(({ share, label }) => {
    const tick = create('span', '', label);
    tick.style.left = `${100 * share}%`;
    return tick;
  });
  const legend = create('div', 'legend', create('div', 'name', labelOf(layer)), bar, create('div', 'ticks', ...ticks));
  if (hasClasses) legend.style.width = `${Math.min(340, Math.max(120, 40 * colours.length))}px`;
  return legend;
}

/** Writes the digits that a number with this resolution really has. */
function toResolution(value: number, resolution: number): string {
  const decimals = Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-9));
  return decimals > 15 ? formatNumber(value) : value.toFixed(decimals);
}

function spoken({ scale, isTime, unit }: Layer, value: number, step: number): string {
  if (scale.hasClasses) return scale.labels?.[Math.round(value) - scale.stops[0]] ?? value.toFixed(0);
  return isTime ? formatDuration(Number(toResolution(value, step))) : `${toResolution(value, step)} ${unit}`;
}

/** The position and all that the scene knows there, as terms and values; nothing off the mesh. */
export async function readingsAt(
  [x, y]: Point,
  view: Grid,
  scene: Scene,
  data: ViewerData,
  store: Store,
): Promise<HTMLElement[]> {
  const spot = { ...view, left: x - view.dx / 2, top: y + view.dy / 2, width: 1, height: 1 };
  const read = async (layers: Layer[], sheet: Sheet): Promise<string[][]> => {
    const [cell] = (await store.surface(sheet.surface)).cellsIn(spot);
    const rows = [];
    for (const layer of cell < 0 ? [] : layers) {
      const index = sheet.fields[layer.key];
      const value = (await store.field(index))[cell];
      if (!Number.isNaN(value)) rows.push([layer.name, spoken(layer, value, data.fields[index].step)]);
    }
    return rows;
  };
  const from = (source: Layer['source']): Layer[] => data.layers.filter((layer) => layer.source === source);
  const { field, mesh } = scene;
  let rows = field ? await read(from(field.layer.source), field.sheet) : [];
  if (rows.length === 0) {
    const ground = await read(from('ground'), data.ground);
    if (ground.length === 0) return [];
    rows = field ? [['Water', field.layer.source === 'maps' ? 'never wet' : 'dry'], ...ground] : ground;
  }
  const position = ['x, y', `${toResolution(x, view.dx)}, ${toResolution(y, view.dy)} m`];
  return [...rows, ...(mesh ? await read(mesh.overlays, mesh.sheet) : []), position].flatMap(([term, value]) => [
    create('dt', '', term),
    create('dd', '', value),
  ]);
}
