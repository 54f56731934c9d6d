import { frameValues } from '../export/quantities.ts';
import { MAP_VARIABLES, type MapName } from '../output/layout.ts';
import type { ReportContent } from './content.ts';
import type { Figure, Picture } from '../figures/index.ts';
import { formatNumber } from '../figures/numbers.ts';
import { drawnAspect, isWide } from '../figures/view.ts';
import type { Flood } from './flood.ts';
import { LayerSurvey } from './layers.ts';
import { labelOf, type Layer } from './viewer/data.ts';

function look(layer: Layer): Pick<Picture, 'label' | 'scale'> {
  return { label: labelOf(layer), scale: layer.scale };
}

async function* floodFigures({ results }: ReportContent, flood: Flood): AsyncGenerator<[string, Figure]> {
  const { title, frames } = results;
  const { maps, terrain, markers, lines } = flood;
  const single = { title, panelWidth: drawnAspect(flood.bounds) > 1.4 ? 960 : 640 };
  const ground = { ...terrain, values: terrain.bed, terrain, markers, lines, ...look(flood.groundLayer) };
  yield ['bed', { ...single, panels: [ground] }];
  for (const layer of flood.mapLayers) {
    const name = layer.key as MapName;
    const panel = { title: layer.name, mesh: maps!, values: maps![name], terrain, ...look(layer) };
    yield [MAP_VARIABLES[name].name, { ...single, panels: [panel] }];
  }

  const survey = new LayerSurvey();
  const moments: Picture[] = [];
  for (const index of new Set([0, 0.2, 0.5, 1].map((share) => Math.round(share * (frames.length - 1))))) {
    const frame = await results.frame(index);
    const values = frameValues(frame, 'depth', flood.shownDepth);
    const mesh = { points: frame.points, triangles: frame.triangles };
    survey.see(mesh, values);
    moments.push({ title: `At ${formatNumber(frame.time, 6)} s`, mesh, values, terrain });
  }
  const depth = look(survey.layer('depth', 'frames'));
  const columns = isWide(flood.bounds) ? 1 : Math.min(2, moments.length);
  yield ['flood', { title, columns, panels: moments.map((moment) => ({ ...moment, ...depth })) }];
  const { mesh, title: when } = moments[moments.length >> 1];
  yield ['mesh', { ...single, panels: [{ title: when, mesh, terrain }] }];
}

/** The PNG figures by file name, one at a time, since each may hold large meshes. */
export async function* figureSet(content: ReportContent): AsyncGenerator<[string, Figure]> {
  if (content.flood) yield* floodFigures(content, content.flood);
  for (const [name, panels] of Object.entries(content.charts)) {
    const layout = panels.length > 9 ? { columns: 4, panelWidth: 380 } : {};
    if (panels.length > 0) yield [name, { title: content.results.title, panels, ...layout }];
  }
}
