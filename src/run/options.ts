import type { Summary } from '../output/records.ts';
import { checkRoomForThreads } from '../support/address-space.ts';
import { InputError } from '../support/errors.ts';
import { defaultThreads } from '../support/machine.ts';

export interface Progress {
  /** Simulated seconds. */
  time: number;
  end: number;
  cells: number;
  steps: number;
  /** Wall seconds since this call began. */
  elapsed: number;
  /** An estimate of the wall seconds still to go; absent at first. */
  remaining?: number;
}

export interface ControlOptions {
  /** Default: the processors that this process may use. */
  threads?: number;
  partitioner?: 'hilbert' | 'metis';
  /** Overrides of the case, such as `adapt.levels=2`; each value is YAML. */
  set?: string[];
  /** Where to look for input files that are not beside the case. */
  data?: string;
  /** Seconds after which the run writes a checkpoint and stops. */
  maxWallTime?: number;
  /** Aborting makes the run write a checkpoint and resolve with the status `stopped`. */
  signal?: AbortSignal;
  /** Called a few times a second. */
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
}

export interface RunOptions extends ControlOptions {
  /** Default: `results/<case name>`. */
  out?: string;
  /** Replace earlier results in that folder. */
  overwrite?: boolean;
}

export interface ResumeOptions extends ControlOptions {
  /** `false` refuses a run whose case names code in a `{module, export}` field. */
  allowCode?: boolean;
}

/** The final summary.json, and where it is. */
export interface RunResult extends Summary {
  directory: string;
}

const MOST_THREADS = 1024;

/** For callers without types. */
export function checkOptions({ threads, partitioner, maxWallTime }: ControlOptions): void {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
  }
  checkRoomForThreads(threads ?? defaultThreads());
  if (![undefined, 'hilbert', 'metis'].includes(partitioner)) {
    throw new InputError(`partitioner must be hilbert or metis, not ${partitioner}.`);
  }
  if (maxWallTime !== undefined && !(maxWallTime >= 0)) {
    throw new InputError(`maxWallTime must be a number of seconds, not ${maxWallTime}.`);
  }
}

export function stopReason(signal: AbortSignal): string {
  return typeof signal.reason === 'string' ? signal.reason : 'aborted';
}
