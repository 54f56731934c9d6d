import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Shared memory of less than this is not worth the few milliseconds that a collection takes. */
const WORTHWHILE_BYTES = 32 << 20;

let collect: (() => void) | undefined;
let droppedBytes = 0;

/**
 * Says that this thread has let go of shared arrays. Their memory returns only once every thread that saw them has
 * collected its garbage, and the collector, which does not count shared memory, may otherwise not run for hours.
 */
export function noteDropped(bytes: number): void {
  droppedBytes += bytes;
  if (droppedBytes >= WORTHWHILE_BYTES) collectGarbage();
}

export function collectGarbage(): void {
  droppedBytes = 0;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}

/** Empties an object that holds the thread's last references to some shared arrays, and lets go of them. */
export function dropContents(holder: object): void {
  const bytes = arrayBytes(holder);
  for (const key of Object.keys(holder)) Reflect.deleteProperty(holder, key);
  noteDropped(bytes);
}

/** The bytes of all the typed arrays within plain data. */
export function arrayBytes(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce((sum: number, part) => sum + arrayBytes(part), 0);
}
