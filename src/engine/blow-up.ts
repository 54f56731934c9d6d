import { RunError } from '../support/errors.ts';
import type { Samples } from './types.ts';

/** The solution has failed. It carries the samples up to the last good state, which show how it came to that. */
export class BlowUp extends RunError {
  readonly samples: Samples;

  constructor(message: string, samples: Samples) {
    super(message);
    this.samples = samples;
  }
}
