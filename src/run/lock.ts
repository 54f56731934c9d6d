// Each process that wants a folder leaves a file there, and then looks for those of others: of two that come at once,
// at least one sees the other. All that is known of a holder is in the file's name, so none is ever half written.
import { randomBytes } from 'node:crypto';
import { fstatSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDescriptor } from '../output/atomic.ts';
import { InputError } from '../support/errors.ts';
import { HEARTBEAT_MS, keepTouching } from '../support/heartbeat.ts';

/** Milliseconds for which a lock is watched before a holder that has not touched it is taken for dead. */
export interface Patience {
  /** Where the system cannot say whether the holder lives. */
  unknown: number;
  /** Where this machine seems to have restarted, though it may be another of the same name. */
  restarted: number;
}

const PATIENCE: Patience = { unknown: 30 * HEARTBEAT_MS, restarted: 3 * HEARTBEAT_MS };

export interface LockOptions {
  /** Ends the watch of another's lock, with a rejection. */
  signal?: AbortSignal;
  /** Told of a watch that will be long. */
  onWarning?: (message: string) => void;
  patience?: Patience;
}

const ATTEMPTS = 4;

const FIELDS = ['host', 'pid', 'boot', 'namespace', 'started', 'folder', 'nonce'] as const;

export type Holder = Record<(typeof FIELDS)[number], string>;

export interface Lock {
  path: string;
  release(): void;
}

export function lockName(holder: Holder): string {
  return ['.lock', ...FIELDS.map((field) => holder[field])].join('_');
}

function holderOf(name: string): Holder | undefined {
  const [prefix, ...values] = name.split('_');
  if (prefix !== '.lock' || values.length !== FIELDS.length) return undefined;
  return Object.fromEntries(FIELDS.map((field, index) => [field, values[index]])) as Holder;
}

/** Empty where the system does not say, as all but Linux do not. */
function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** With its pid, the time at which a process started tells it from a later one. A zombie has none. */
function startOf(pid: number): string {
  const status = fromProc(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'ended' : (fields.at(19) ?? '');
}

export function thisProcess(directory: string): Holder {
  return {
    host: hostname()
      .replaceAll(/[^a-z\d.-]/gi, '-')
      .slice(0, 64),
    pid: String(process.pid),
    boot: fromProc(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8)),
    namespace: fromProc(() => readlinkSync('/proc/self/ns/pid').replaceAll(/\D/g, '')),
    started: startOf(process.pid),
    folder: String(statSync(directory, { bigint: true }).ino),
    nonce: randomBytes(4).toString('hex'),
  };
}

/** Undefined where a process has the holder's id, and nothing tells whether it is a later one. */
function isRunning({ pid, started }: Holder): boolean | undefined {
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
  }
  const start = startOf(Number(pid));
  return start === 'ended' ? false : start === '' || started === '' ? undefined : start === started;
}

/** A network file system may answer from its cache for a minute, unless the file is opened. */
function lastBeat(path: string): number | undefined {
  try {
    return withDescriptor(path, 'r', (descriptor) => fstatSync(descriptor).mtimeMs);
  } catch {
    return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  }
}

/** Only a change counts, since the holder's clock may be set to any time. */
async function hasHeartbeat(path: string, milliseconds: number, options: LockOptions): Promise<boolean> {
  const first = lastBeat(path);
  const began = performance.now();
  let { onWarning } = options;
  while (first !== undefined && lastBeat(path) === first && performance.now() - began < milliseconds) {
    if (performance.now() - began > 4 * HEARTBEAT_MS) {
      onWarning?.(`${dirname(path)} is locked by a run that may have died. Watching it for ${milliseconds / 1000} s.`);
      onWarning = undefined;
    }
    await sleep(100, undefined, { signal: options.signal });
  }
  return ![first, undefined].includes(lastBeat(path));
}

async function isAlive(holder: Holder, self: Holder, path: string, options: LockOptions): Promise<boolean> {
  const { unknown, restarted } = options.patience ?? PATIENCE;
  if (holder.host !== self.host) return hasHeartbeat(path, unknown, options);
  if (holder.boot !== self.boot) return hasHeartbeat(path, restarted, options);
  // The file came with a copy of the folder.
  if (holder.folder !== self.folder) return false;
  return (holder.namespace === self.namespace ? isRunning(holder) : undefined) ?? hasHeartbeat(path, unknown, options);
}

/** Clears away the files of dead holders as it goes. */
async function findRival(directory: string, self: Holder, options: LockOptions): Promise<Holder | undefined> {
  for (const name of readdirSync(directory)) {
    const holder = holderOf(name);
    if (!holder || name === lockName(self)) continue;
    if (await isAlive(holder, self, join(directory, name), options)) return holder;
    rmSync(join(directory, name), { force: true });
  }
  return undefined;
}

export async function lockFolder(directory: string, options: LockOptions = {}): Promise<Lock> {
  for (let attempt = 1; ; attempt++) {
    const self = thisProcess(directory);
    const path = join(directory, lockName(self));
    writeFileSync(path, '');
    const beat = keepTouching(path);
    const release = (): void => {
      clearInterval(beat);
      try {
        rmSync(path);
      } catch {
        // A lock that cannot be removed blocks nobody once this process has ended.
      }
    };
    const rival = await findRival(directory, self, options).catch((error: unknown) => {
      release();
      throw error;
    });
    if (!rival) return { path, release };
    release();
    if (attempt === ATTEMPTS) {
      throw new InputError(
        `${directory} is in use by another run (process ${rival.pid} on ${rival.host}). ` +
          'Wait for it, stop it, or choose another folder.',
      );
    }
    // The rival may have come at the same moment, and backed off too.
    await sleep(100 * Math.random());
  }
}
