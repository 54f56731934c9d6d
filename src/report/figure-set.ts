import type { Chart, Figure, Picture } from '../figures/index.ts';
import { essentials } from '../figures/labels.ts';
import { formatDuration } from '../figures/numbers.ts';
import { drawnAspect, isWide } from '../figures/view.ts';
import { MAP_VARIABLES, type MapName } from '../output/layout.ts';
import { frameWater } from '../results/water.ts';
import { type Atlas, gridWith } from './atlas.ts';
import type { ReportContent } from './content.ts';
import type { Flood } from './flood.ts';
import { LayerSurvey } from './layers.ts';
import { ARRIVAL_KEY, labelOf, type Layer } from './viewer/data.ts';

const SURVEYED_PIXELS = 2e5;

function look(layer: Layer): Pick<Picture, 'label' | 'scale'> {
  return { label: labelOf(layer), scale: layer.scale };
}

function backdrop({ focus, shade }: Atlas): Picture {
  return { mesh: { points: [], triangles: [] }, window: focus, terrain: shade };
}

function single(title: string, { focus }: Atlas, panel: Picture): Figure {
  return { title, panelWidth: drawnAspect(focus) > 1.4 ? 960 : 640, panels: [panel] };
}

/** A figure of each map, under the file name that `nameOf` gives its key. */
export function* mapFigures(title: string, atlas: Atlas, nameOf: (key: string) => string): Generator<[string, Figure]> {
  for (const layer of atlas.layers) {
    const read: Picture['read'] = (grid) => atlas.read(grid)(layer.key);
    const contours = layer.key === ARRIVAL_KEY ? atlas.isochrones : [];
    yield [
      nameOf(layer.key),
      single(title, atlas, {
        ...backdrop(atlas),
        title: layer.name,
        read,
        contours,
        ...essentials(atlas, layer === atlas.layers[0]),
        ...look(layer),
      }),
    ];
  }
}

async function* floodFigures({ results }: ReportContent, flood: Flood): AsyncGenerator<[string, Figure]> {
  const { title, frames } = results;
  const { markers, lines, bounds } = flood;
  const ground = { window: bounds, read: flood.heights, markers, lines, ...look(flood.groundLayer) };
  yield ['bed', single(title, flood, { ...backdrop(flood), ...ground })];
  yield* mapFigures(title, flood, (key) => MAP_VARIABLES[key as MapName].name);

  const survey = new LayerSurvey();
  const moments: Picture[] = [];
  for (const index of new Set([0, 0.2, 0.5, 1].map((share) => Math.round(share * (frames.length - 1))))) {
    const water = await frameWater(results, await results.frame(index), flood.shownDepth);
    const read: Picture['read'] = (grid) => water.at(grid)('depth');
    survey.see(read(gridWith(flood.focus, SURVEYED_PIXELS)));
    moments.push({ ...backdrop(flood), title: `At ${formatDuration(frames[index].time)}`, mesh: water.mesh, read });
  }
  const depth = look(survey.layer('depth', 'frames'));
  const columns = isWide(flood.focus) ? 1 : Math.min(2, moments.length);
  yield ['flood', { title, columns, panels: moments.map((moment) => ({ ...moment, ...depth })) }];
  yield ['mesh', single(title, flood, { ...moments[moments.length >> 1], read: undefined, window: bounds })];
}

export function* chartFigures(title: string, charts: Record<string, Chart[]>): Generator<[string, Figure]> {
  for (const [name, panels] of Object.entries(charts)) {
    const layout = panels.length > 9 ? { columns: 4, panelWidth: 380 } : {};
    if (panels.length > 0) yield [name, { title, panels, ...layout }];
  }
}

/** The PNG figures of a run by file name, one at a time, since each may hold large meshes. */
export async function* figureSet(content: ReportContent): AsyncGenerator<[string, Figure]> {
  if (content.flood) yield* floodFigures(content, content.flood);
  yield* chartFigures(content.results.title, content.charts);
}
