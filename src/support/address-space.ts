// V8 fences each WebAssembly memory with 10 GiB of addresses in place of checking bounds, unless Node is told not to.
import { InputError } from './errors.ts';
import { addressLimit, memoryLimit } from './machine.ts';
import { memorySize } from './numbers.ts';

export const UNFENCED = '--disable-wasm-trap-handler';

/** Addresses for a thread's compiled JavaScript. V8 would set aside eight times as many. */
export const CODE_RANGE_MB = 64;

const PROCESS_BYTES = 2 ** 31;
const THREAD_BYTES = 2 ** 27;
const FENCE_BYTES = 10 * 2 ** 30;
const LARGEST_MEMORY = 2 ** 31;
/** HDF5 in two threads, the readers of compressed files, and the last run of a sweep. */
const OTHER_MEMORIES = 6;

function isFenced(): boolean {
  return ![...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((flags) => flags.includes(UNFENCED));
}

/** Whether `ulimit -v` may leave no room for the fences. */
export function isTooTightForFences(): boolean {
  const limit = addressLimit();
  return (
    limit < Infinity && isFenced() && limit < FENCE_BYTES * (OTHER_MEMORIES + (2 * memoryLimit()) / LARGEST_MEMORY)
  );
}

/** The cause and the remedy, if an error says that the system refused memory. */
export function explainRefusedMemory(message: string): string | undefined {
  if (!/could not allocate memory|Cannot allocate Wasm memory|Array buffer allocation failed/i.test(message)) {
    return undefined;
  }
  const limit = addressLimit();
  if (limit === Infinity) return 'The system refused the memory for this run. Lower adapt.maxCells, or free some.';
  const remedy = isFenced() ? `start Node with ${UNFENCED}` : 'lower adapt.maxCells or the number of threads';
  return `The address space of this process is limited to ${memorySize(limit)} (ulimit -v), which is too little. Raise the limit, or ${remedy}.`;
}

/** V8 aborts the whole process when a new thread finds no addresses. */
export function checkRoomForThreads(threads: number): void {
  const [limit, needed] = [addressLimit(), PROCESS_BYTES + threads * THREAD_BYTES];
  if (limit >= needed) return;
  throw new InputError(
    `The address space of this process is limited to ${memorySize(limit)} (ulimit -v), and ${threads} thread(s) ` +
      `need ${memorySize(needed)}. Raise the limit${threads > 1 ? ', or lower --threads' : ''}.`,
  );
}
