import { utimes } from 'node:fs/promises';

export const HEARTBEAT_MS = 1000;

/** Shows other machines that a lock's holder lives, until the timer is cleared. */
export function keepTouching(path: string): NodeJS.Timeout {
  return setInterval(() => void utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
}
