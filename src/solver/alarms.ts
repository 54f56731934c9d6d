import type { Model } from '../model/model.ts';

/** The length of `Records.alarms`. */
export function alarmCount(_model: Model): number {
  return 0;
}

/** What the user should be told of the alarms raised so far. */
export function describeAlarms(_model: Model, _alarms: Float64Array): string[] {
  return [];
}
