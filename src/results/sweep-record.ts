export type Distribution =
  | { distribution: 'uniform' | 'loguniform'; min: number; max: number }
  | { distribution: 'triangular'; min: number; mode: number; max: number };

/** A varied key. The values of a list are in YAML. */
export type Variable = { key: string } & (Distribution | { distribution: 'list'; values: string[] });

export const SWEEP_RECORD = 'sweep.json';

/** sweep.json: what a sweep is made of, whether or not its runs have begun. */
export interface SweepRecord {
  formatVersion: 1;
  /** The case's name. */
  name: string;
  /** The overrides that all runs share. */
  set: string[];
  /** Absent in a sweep over every combination. */
  sample?: { count: number; seed: number };
  variables: Variable[];
  /** In the order of their numbers. `name` is the run's folder. A drawn value is a number, and a listed one YAML. */
  members: { name: string; values: Record<string, number | string> }[];
}
