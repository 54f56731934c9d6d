import { formatNumber } from '../../figures/numbers.ts';
import { drawnAspect, isWide, stretchFor } from '../../figures/view.ts';
import type { Flood } from '../flood.ts';
import { labelOf, type Layer, type Sheet, type ViewerData } from '../viewer/data.ts';
import { type Content, markup } from './html.ts';

function checkbox(id: string, label: string, isChecked: boolean = false): Content {
  return markup`<label><input type="checkbox" id="${id}"${isChecked && ' checked'}> ${label}</label>`;
}

function layerChoice({ layers }: ViewerData): Content {
  const group = (label: string, source: Layer['source']): Content => {
    const members = layers.filter((layer) => layer.source === source);
    const options = members.map(({ key, name }) => markup`<option value="${key}">${name}</option>`);
    return options.length > 0 && markup`<optgroup label="${label}">${options}</optgroup>`;
  };
  const groups = [
    group('At the chosen time', 'frames'),
    group('Over the whole run', 'maps'),
    group('Terrain', 'ground'),
  ];
  return markup`<label>Show <select id="layer">${groups}</select></label>`;
}

/** Says where the page shows less than the results hold. */
function samplingNote(data: ViewerData, sheet: Sheet, what: string): string {
  const surface = data.surfaces[sheet.surface];
  if (surface.kind === 'triangles') return '';
  const sizes = new Set([surface.grid.dx, surface.grid.dy].map((size) => formatNumber(size, 2)));
  return `To keep this page small, ${what} are sampled every ${[...sizes].join(' by ')} m.`;
}

export function viewerSection(flood: Flood, data: ViewerData, framesInRun: number): Content {
  const stretch = stretchFor(flood.bounds);
  const shown = data.frames.length;
  return markup`<section id="viewer" aria-busy="true">
<div id="choices">${[
    layerChoice(data),
    checkbox('show-mesh', 'Mesh'),
    data.overlays.map(({ key, name }) => checkbox(`show-${key}`, name)),
    data.markers.length + data.lines.length > 0 && checkbox('show-places', placesLabel(data), true),
    stretch.x * stretch.y > 1 && checkbox('true-scale', 'True scale'),
  ]}</div>
<div id="stage">
<canvas id="map" tabindex="0" role="img" aria-label="Map of the flood" style="aspect-ratio: ${drawnAspect(flood.bounds)}"></canvas>
<div id="zoom"><button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-all" aria-label="Show all">All</button></div>
<dl id="readings" hidden></dl>
</div>
<div id="timeline"><button id="play">Play</button><input type="range" id="time" min="0" max="${shown - 1}" aria-label="Time"><span id="clock"></span><span id="cells"></span></div>
<div id="legends"></div>
</section>
<noscript><p class="notice">The maps on this page need JavaScript.</p></noscript>
<p><span class="hint">Drag to pan, scroll to zoom, and point to read values.</span>
Water up to ${formatNumber(flood.shownDepth)} m deep is shown as dry.
${shown < framesInRun && `The slider holds ${shown} of the run's ${framesInRun} frames.`}
${samplingNote(data, data.frames[0], 'the frames and their mesh')}</p>`;
}

function placesLabel({ markers, lines }: ViewerData): string {
  return lines.length === 0 ? 'Gauges' : markers.length === 0 ? 'Sections' : 'Gauges and sections';
}

export function mapsSection(flood: Flood, data: ViewerData, wetDepth: number | undefined): Content {
  if (!data.maps)
    return wetDepth !== undefined && markup`<h2>Flood maps</h2><p>The run has not written its maps yet.</p>`;
  const figures = flood.mapLayers.map(
    (layer) => markup`<figure><figcaption>${labelOf(layer)}</figcaption>
<canvas id="map-${layer.key}" role="img" aria-label="${layer.name}" aria-busy="true" style="aspect-ratio: ${drawnAspect(flood.bounds)}"></canvas></figure>`,
  );
  return markup`<h2>Flood maps</h2>
<p>These were gathered throughout the run, not from its saved frames. Ground counts as flooded under more than
${wetDepth} m of water, and has no colour if it never was. <span class="hint">Choose a map under “Show” above to zoom into it.</span>
${samplingNote(data, data.maps, 'the maps')}</p>
<div class="grid${isWide(flood.bounds) ? ' wide' : drawnAspect(flood.bounds) < 1.3 && ' small'}">${figures}</div>`;
}
