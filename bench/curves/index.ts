// Turns a flood's curves into a table, a picture and ratios of time at equal error.
import { group } from 'd3-array';
import { SERIES_COLOURS } from '../../src/figures/index.ts';
import type { SpeedFlags } from '../speed/measure.ts';
import { atLeast, atMost, type Check, inUnit, markdownTable, type Part, saveFigure, times } from '../support/index.ts';
import { THIS_BUILD } from '../support/process.ts';
import * as floods from './floods.ts';
import { timeToError } from './interpolate.ts';
import { type CurvePoint, measureCurves, type Study, SWALS } from './study.ts';

/** The map error, in metres, at which solvers are compared on the canyon. */
const CANYON_ERROR = 1.1;

const isOwn = ({ solver }: CurvePoint): boolean => solver === THIS_BUILD.name;
const curveOf = ({ solver, levels }: CurvePoint): string => `${solver}, ${levels > 0 ? 'adaptive' : 'fixed'}`;
const meshOf = (study: Study, { size, levels }: CurvePoint): string =>
  study.label(size) + (levels ? ` + ${levels}` : '');

/** Adaptive runs of this build end with their speed over its fixed meshes. */
function table(study: Study, curves: Map<string, CurvePoint[]>, gains: Map<CurvePoint, Check>): string {
  const entry = (point: CurvePoint): string =>
    `${meshOf(study, point)}: ${point.error.toPrecision(3)} m in ${point.seconds.toFixed(2)} s` +
    (gains.has(point) ? ` (**${gains.get(point)!.found}×**)` : '');
  const rows = Array.from(curves, ([name, points]) => [name, points.map(entry).join('; ')]);
  return markdownTable([study.title, 'mesh: map error and time'], rows);
}

function draw(study: Study, curves: Map<string, CurvePoint[]>, flags: SpeedFlags): Promise<void> {
  const series = Array.from(curves, ([label, points], index) => ({
    label,
    x: points.map(({ seconds }) => seconds),
    y: points.map(({ error }) => error),
    style: 'line-points' as const,
    colour: SERIES_COLOURS[label.startsWith(SWALS) ? 4 : index],
  }));
  const axes = { x: { label: 'Seconds', log: true }, y: { label: 'Map error (m)', log: true } };
  const figure = { panels: [{ title: study.title, ...axes, series, height: 320 }], panelWidth: 460 };
  return saveFigure(`time-to-error-${study.name}`, figure, flags.writeDocs);
}

/** For each adaptive run, the time that fixed meshes need for its error, over its own. */
function refinementGains(study: Study, points: CurvePoint[]): Map<CurvePoint, Check> {
  const fixed = points.filter((point) => isOwn(point) && point.levels === 0);
  const adaptive = points.filter((point) => isOwn(point) && point.levels > 0);
  return new Map(
    adaptive.map((point) => {
      const { seconds, isExtrapolated } = timeToError(fixed, point.error);
      const name = `${meshOf(study, point)} over fixed meshes at its error${isExtrapolated ? ' (extrapolated)' : ''}`;
      return [point, atLeast(name, seconds / point.seconds, 1.5, times)];
    }),
  );
}

/** Against the other solvers' fixed 30 m meshes. */
function canyonGains(points: CurvePoint[]): Check[] {
  const own = points.filter(isOwn);
  const quickest = Math.min(...own.filter(({ error }) => error <= CANYON_ERROR).map(({ seconds }) => seconds));
  const shipped = own.find(({ levels }) => levels === 3);
  const others = points.filter((point) => !isOwn(point) && point.size === 30);
  return others.flatMap(({ solver, seconds }) => {
    const over = `over ${solver} on 30 m`;
    const best = atLeast(
      `the quickest run within ${CANYON_ERROR} m ${over}`,
      seconds / quickest,
      solver === SWALS ? 6 : 5,
      times,
    );
    return shipped && solver !== SWALS
      ? [best, atLeast(`240 m + 3 ${over}`, seconds / shipped.seconds, 3, times)]
      : [best];
  });
}

function curvesPart(studyOf: (flags: SpeedFlags) => Promise<Study>): Part<SpeedFlags> {
  return async (flags) => {
    const study = await studyOf(flags);
    const points = await measureCurves(study, flags);
    const curves = group(points, curveOf);
    await draw(study, curves, flags);
    const isCanyon = study.name === 'canyon';
    const gains = refinementGains(study, points);
    const shipped = isCanyon ? points.filter((point) => isOwn(point) && point.levels === 3) : [];
    const errors = shipped.map(({ error }) => atMost('240 m + 3: map error', error, 1.05, inUnit('m', 2)));
    const picture = `![${study.title}: map error against seconds](images/time-to-error-${study.name}.png)`;
    const checks = [...gains.values(), ...(isCanyon ? canyonGains(points) : []), ...errors];
    return { markdown: `${table(study, curves, gains)}\n\n${picture}`, checks };
  };
}

export const curveParts: Record<string, Part<SpeedFlags>> = {
  canyon: curvesPart(floods.canyon),
  valley: curvesPart(floods.valley),
  malpasset: curvesPart(floods.malpasset),
  merewether: curvesPart(floods.merewether),
  mounds: curvesPart(floods.mounds),
};
