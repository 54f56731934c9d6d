// What a run notices of its boundaries and sources. `Records.alarms` holds a row for each boundary and then each
// source, the first watched side that the flood reached, and the level at which each watched side began.
import { between, formatPoint, nextCorner, pointAt, previousCorner } from '../mesh/geometry.ts';
import type { Model } from '../model/model.ts';
import { rounded } from '../support/numbers.ts';

/** A row's entries. Those named `...At` are 0 until their alarm is raised, and then its time. */
export const ALARM = {
  /** Volumes: what it was to let out, what it did let out, and what it let in. */
  asked: 0,
  delivered: 1,
  entered: 2,
  /** How far, in depths, an open side's missing slope could have raised the water. */
  drift: 3,
  fellShortAt: 4,
  passedTableAt: 5,
  inventedAt: 6,
  driftedAt: 7,
  /** For a rating: when its volumes began to be counted, and how often in a row they have differed. */
  spellStart: 8,
  missedSpells: 9,
} as const;
const ROW_LENGTH = 10;

/** Where the row of a boundary begins. A source's number follows those of the boundaries. */
export function alarmRow(entry: number): number {
  return ROW_LENGTH * entry;
}

/** Where the time and the place among the watched sides stand, at which the flood reached a wall. */
export function wallAlarmAt({ boundaries, sources }: Model): number {
  return alarmRow(boundaries.length + sources.length);
}

/** Where the watched sides' levels begin. 0 stands for unknown. */
export function wallLevelsAt(model: Model): number {
  return wallAlarmAt(model) + 2;
}

/** The length of `Records.alarms`. */
export function alarmCount(model: Model): number {
  return wallLevelsAt(model) + (model.watchedSides?.length ?? 0);
}

/** An alarm keeps its first time, so that its message stays the same. */
export function raise(alarms: Float64Array, at: number, time: number): void {
  if (alarms[at] === 0) alarms[at] = time;
}

/** What the user should be told of the alarms raised so far. */
export function describeAlarms(model: Model, alarms: Float64Array): string[] {
  const messages: string[] = [];
  const tell = (key: string, at: number, describe: () => string): void => {
    if (alarms[at] > 0) messages.push(`${key}: by t = ${rounded(alarms[at], 3)} s ${describe()}`);
  };
  model.boundaries.forEach((boundary, index) => {
    const key = `boundaries.${boundary.name}`;
    const row = alarmRow(index);
    if (boundary.kind === 'rating') {
      const top = boundary.rating.times.at(-1);
      tell(key, row + ALARM.passedTableAt, () => `the level had passed the rating's last row, ${top} m. ${EXTENDED}`);
    }
    tell(key, row + ALARM.fellShortAt, () => (boundary.kind === 'rating' ? OFF_THE_CURVE : SHORT_OUTLET));
    tell(key, row + ALARM.inventedAt, () => INVENTED);
    tell(key, row + ALARM.driftedAt, () => DRIFTED);
  });
  model.sources.forEach((_, index) => {
    tell(`sources.${index}`, alarmRow(model.boundaries.length + index) + ALARM.fellShortAt, () => SHORT_SINK);
  });
  tell('boundaries', wallAlarmAt(model), () => describeReachedWall(model, alarms[wallAlarmAt(model) + 1]));
  return messages;
}

const EXTENDED = 'The curve is extended as a power of the depth. Add rows for higher levels.';
const OFF_THE_CURVE =
  'the outflow was more than 10% off the rating curve, which asks for another discharge than critical or faster flow ' +
  "brings there. Check the curve's datum and the outlet's width.";
const SHORT_OUTLET =
  'the outlet could not deliver its discharge, since too little water reaches it. It lets out what critical flow carries.';
const SHORT_SINK = 'it could not take its discharge, since too little water reaches it. It takes what there is.';
const INVENTED =
  'this open side had let in more than 5% as much water as the case holds and brings. Unless that is meant, use "outflow".';
const DRIFTED =
  'slow flow with friction had left by this open side for so long that the level there may have drifted. Use "outflow".';

function describeReachedWall({ mesh, watchedSides }: Model, place: number): string {
  const side = watchedSides![place];
  const [start, end] = [nextCorner(side), previousCorner(side)].map((at) => pointAt(mesh.points, mesh.triangles[at]));
  const [x, y] = between(start, end, 0.5).map((value, axis) => Number((mesh.origin[axis] + value).toFixed(2)));
  return (
    `the flood had reached the edge of the mesh at ${formatPoint([x, y])}, which is a wall by default, so the domain ` +
    'may be too small. Enlarge it, or set "default: outflow". If the wall is meant, set "default: wall".'
  );
}
