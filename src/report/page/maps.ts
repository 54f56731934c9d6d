import { LINE_LOOKS, MARKER_LOOKS } from '../../figures/labels.ts';
import { formatNumber } from '../../figures/numbers.ts';
import { INK } from '../../figures/svg.ts';
import { drawnAspect, isWide, stretchFor } from '../../figures/view.ts';
import { labelOf, type Layer, type Sheet, type ViewerData } from '../viewer/data.ts';
import { type Content, markup } from './html.ts';

function checkbox(name: string, label: string, isChecked: boolean = false): Content {
  return markup`<label><input type="checkbox" id="${name}" class="${name}"${isChecked && ' checked'}> ${label}</label>`;
}

function layerChoice({ layers }: ViewerData, chosen: string): Content {
  const group = (label: string, source: Layer['source']): Content => {
    const options = layers
      .filter((layer) => layer.source === source)
      .map(({ key, name }) => markup`<option value="${key}"${key === chosen && ' selected'}>${name}</option>`);
    return options.length > 0 && markup`<optgroup label="${label}">${options}</optgroup>`;
  };
  const groups = [
    group('At the chosen time', 'frames'),
    group('Over the whole run', 'maps'),
    group('Terrain', 'ground'),
  ];
  return markup`<label>Show <select id="layer">${groups}</select></label>`;
}

function samplingNote(data: ViewerData, sheet: Sheet, what: string): string {
  const surface = data.surfaces[sheet.surface];
  if (surface.kind === 'triangles') return '';
  const sizes = new Set([surface.grid.dx, surface.grid.dy].map((size) => formatNumber(size, 2)));
  return `On this page, ${what} sampled every ${[...sizes].join(' by ')} m.`;
}

/** A map that can be moved and read. The ids of its parts begin with `prefix`. */
function viewer(data: ViewerData, prefix: string, label: string, choices: Content): Content {
  const part = (name: string): Content => markup`id="${prefix}${name}" class="${name}"`;
  const timeline = markup`<div ${part('timeline')}><button ${part('play')}>Play</button><input type="range" ${part('time')} min="0" max="${data.frames.length - 1}" aria-label="Time"><span ${part('clock')}></span></div>`;
  return markup`<section ${part('viewer')} aria-busy="true">
<div class="choices">${choices}</div>
<div class="stage">
<canvas ${part('map')} tabindex="0" role="img" aria-label="${label}" style="aspect-ratio: ${drawnAspect(data.focus)}"></canvas>
<div class="zoom"><button ${part('zoom-in')} aria-label="Zoom in">+</button><button ${part('zoom-out')} aria-label="Zoom out">−</button><button ${part('zoom-flood')} aria-label="Show the flood">Flood</button><button ${part('zoom-all')} aria-label="Show all">All</button></div>
<dl ${part('readings')} hidden></dl>
</div>
${data.frames.length > 0 && timeline}
<div ${part('legends')}></div>
</section>`;
}

function placesLabel({ markers, lines }: ViewerData): string {
  if ([...markers, ...lines].some(({ kind }) => kind)) return 'Names and symbols';
  return lines.length === 0 ? 'Gauges' : markers.length === 0 ? 'Sections' : 'Gauges and sections';
}

/** Says what the symbols on the maps stand for. */
function symbolKey({ markers, lines }: ViewerData): Content {
  const entry = (drawing: Content, label: string): Content =>
    markup`<span><svg viewBox="-10 -8 20 16" width="20" height="16" aria-hidden="true">${drawing}</svg> ${label}</span>`;
  const strokes = [...new Set(lines.map(({ kind = 'section' }) => LINE_LOOKS[kind]))].map(
    ({ label, colour, width, dashes }) =>
      entry(
        markup`<path d="M-10 0H10" stroke="${colour}" stroke-width="${width}" stroke-dasharray="${dashes.join(' ') || 'none'}"/>`,
        label,
      ),
  );
  const dots = [...new Set(markers.map(({ kind = 'gauge' }) => MARKER_LOOKS[kind]))].map(({ label, path, fill }) =>
    entry(markup`<path d="${path}" fill="${fill}" stroke="${INK}"/>`, label),
  );
  return strokes.length + dots.length > 0 && markup`<p class="symbols">${strokes}${dots}</p>`;
}

/** The map that a report opens with, showing the layer whose key is `chosen`. */
export function floodViewer(data: ViewerData, chosen: string, note: Content): Content {
  const stretch = stretchFor(data.focus);
  const choices = [
    layerChoice(data, chosen),
    data.markers.length + data.lines.length > 0 && checkbox('show-places', placesLabel(data), true),
    stretch.x * stretch.y > 1 && checkbox('true-scale', 'True scale'),
  ];
  return markup`${viewer(data, '', 'Map of the flood', choices)}${symbolKey(data)}
<noscript><p class="notice">The maps on this page need JavaScript.</p></noscript>
<p class="caption"><span class="hint">Drag to pan, scroll to zoom, and point to read values. ${note}
${data.frames.length > 0 && samplingNote(data, data.frames[0], 'the frames are')}</span></p>`;
}

export function meshViewer(data: ViewerData): Content {
  const choices = [
    checkbox('show-mesh', 'Mesh', true),
    data.overlays.map(({ key, name }) => checkbox(`show-${key}`, name)),
  ];
  return markup`${viewer(data, 'mesh-', 'Map of the mesh', choices)}
<p class="caption">The cells on which the flood was computed. ${samplingNote(data, data.frames[0].mesh, 'they are')}</p>`;
}

/** Every map of the whole run, side by side. `notes` explain some of them, by key. */
export function mapGallery(data: ViewerData, introduction: Content, notes: Record<string, Content> = {}): Content {
  const aspect = drawnAspect(data.focus);
  const figures = data.layers
    .filter(({ source }) => source === 'maps')
    .map(
      (layer) => markup`<figure><figcaption>${labelOf(layer)}</figcaption>
<canvas id="map-${layer.key}" role="img" aria-label="${layer.name}" aria-busy="true" style="aspect-ratio: ${aspect}"></canvas>
${notes[layer.key] && markup`<p class="caption">${notes[layer.key]}</p>`}</figure>`,
    );
  return markup`<p>${introduction} <span class="hint">Choose a map under “Show” above to zoom into it.</span>
${samplingNote(data, data.maps!, 'the maps are')}</p>
<div class="grid maps${isWide(data.focus) ? ' wide' : aspect < 1.3 ? ' small' : ' broad'}">${figures}</div>`;
}
