import { deflateSync } from 'node:zlib';
import { finiteRange, roundDown } from '../figures/numbers.ts';
import type { Packed, PackedField } from './viewer/data.ts';

/** Round-off in a still lake would cost more bytes than a flood does. */
const FINEST_STEP = 1e-9;

export function packIntegers(values: ArrayLike<number>): Packed {
  const bytes = new Uint8Array(5 * values.length);
  let length = 0;
  for (let i = 0, previous = 0; i < values.length; previous = values[i++]) {
    const difference = values[i] - previous;
    let zigzag = ((difference << 1) ^ (difference >> 31)) >>> 0;
    for (; zigzag >= 128; zigzag >>>= 7) bytes[length++] = zigzag | 128;
    bytes[length++] = zigzag;
  }
  return deflateSync(bytes.subarray(0, length), { level: 4 }).toString('base64');
}

/** Keeps values to a given step, or to a round one that cuts their range into at least so many parts. */
export function packField(values: ArrayLike<number>, precision: { step: number } | { parts: number }): PackedField {
  const range = finiteRange([values]) ?? [0, 0];
  const span = range[1] - range[0] || Math.abs(range[1]) || 1;
  const step = 'step' in precision ? precision.step : Math.max(FINEST_STEP, roundDown(span / precision.parts));
  const first = Math.round(range[0] / step);
  const codes = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) codes[i] = Math.round(values[i] / step) - first + 1;
  }
  return { codes: packIntegers(codes), offset: first * step, step };
}
