import { max } from 'd3-array';
import { formatArea, formatDuration, formatNumber, formatQuantity } from '../../figures/numbers.ts';
import { tally } from '../../output/risk.ts';
import type { Results, Summary } from '../../results/index.ts';
import type { ReportContent } from '../content.ts';
import type { Flood } from '../flood.ts';
import type { ViewerData } from '../viewer/data.ts';
import { type Content, markup } from './html.ts';
import { floodViewer, mapGallery } from './maps.ts';
import { spokenTime } from './places.ts';
import { factTiles } from './shell.ts';

const MAP_NOTES = {
  hazardClass:
    'Australian classes. H1 is generally safe. H2 endangers small vehicles; H3 all vehicles, children and the ' +
    'elderly; H4 everyone; H5 buildings. In H6 any building may fail.',
  arrivalTime:
    'Lines show where the front stands at round times. On ground that starts wet, arrival is when the water rises.',
};

export function statusNotice({ status, time, end, reason }: Summary): Content {
  if (status === 'finished') return undefined;
  const state = { running: 'had not finished when this was written', stopped: 'was stopped', failed: 'failed' }[status];
  return markup`<p class="notice"><strong>This run ${state}.</strong> It had reached ${formatDuration(time)} of
${formatDuration(end)}, so the flood may go further than shown. ${reason && `Cause: ${reason}`}</p>`;
}

export function keyFacts({ results: { summary }, flood, sections, structures, places }: ReportContent): Content {
  const peakOf = (series: { discharge: number[] }[]): string | undefined => {
    const flow = max(series, ({ discharge }) => max(discharge, Math.abs));
    return flow ? `${formatQuantity(Number(flow.toPrecision(3)), 3)} m³/s` : undefined;
  };
  const breachFlow = peakOf(structures.filter(({ breach }) => breach));
  const flooded = places && tally(places.places, (place) => places.columns.max_depth[place] > 0);
  const firstArrival = places?.reached.map((place) => places.columns.arrival_time[place]).find((time) => time > 0);
  return factTiles({
    'Simulated time': formatDuration(summary.time),
    'Peak outflow': breachFlow,
    'Dry ground flooded': flood?.floodedArea ? formatArea(flood.floodedArea) : undefined,
    'Places flooded': flooded && formatQuantity(flooded.places),
    'People at risk': flooded?.people === undefined ? undefined : formatQuantity(flooded.people, 3),
    'First place reached': spokenTime(firstArrival),
    'Greatest depth': flood?.greatestDepth && !firstArrival ? `${formatNumber(flood.greatestDepth)} m` : undefined,
    'Greatest speed': flooded ? undefined : `${formatNumber(summary.maxSpeed)} m/s`,
    'Peak flow at a section': breachFlow ? undefined : peakOf(sections),
  });
}

export function breachNotice({ breachTime, structures }: ReportContent): Content {
  if (breachTime === undefined)
    return structures.some(({ breach }) => breach) && markup`<p>No breach began in this run.</p>`;
  if (breachTime === 0) return markup`<p>The breach begins at time 0, from which all times count.</p>`;
  return markup`<p>The breach begins ${formatDuration(breachTime)} into the run. Arrivals and times of peak count from then, in maps,
profiles and tables. The time slider and the hydrographs keep the run's own clock.</p>`;
}

/** The viewer, then what must be read first, then the maps of the whole run. */
export function floodSections(
  { frames, wetDepth, summary }: Results,
  flood: Flood,
  data: ViewerData,
  lead: Content,
): Content {
  const shown = data.frames.length;
  const note = markup`Frames show water up to ${formatNumber(flood.shownDepth)} m deep as dry.
${shown < frames.length && `The slider holds ${shown} of the run's ${frames.length} frames.`}`;
  const viewer = floodViewer(data, data.maps && summary.status === 'finished' ? 'maxDepth' : 'depth', note);
  if (wetDepth === undefined) return viewer;
  const introduction = `These cover every moment of the run. Ground counts as flooded under more than ${wetDepth} m of water, and has no colour if it never was.`;
  const maps = data.maps
    ? mapGallery(data, introduction, MAP_NOTES)
    : markup`<p>The run has not written its maps yet.</p>`;
  return markup`${viewer}${lead}<h2>Flood maps</h2>${maps}`;
}
