// What this process may really use. `root` stands for `/`, so that tests can lay out a machine of their own.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';

function readOrEmpty(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8');
  } catch {
    return '';
  }
}

/** The folders of this process's control group and of those above it, whose limits all apply; version 1 or 2. */
function groupFolders(root: string, controller: string): string[] {
  return readOrEmpty(root, 'proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const match = /^\d+:([^:]*):(.*)$/.exec(line);
      if (!match || (match[1] !== '' && !match[1].split(',').includes(controller))) return [];
      const mount = join(root, 'sys/fs/cgroup', match[1] === '' ? '' : controller);
      const names = match[2].split('/').filter(Boolean);
      return [mount, ...names.map((_, depth) => join(mount, ...names.slice(0, depth + 1)))];
    });
}

/** A missing or unlimited value reads as NaN, zero or less. */
function leastLimit(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

function processorQuota(folder: string): number {
  const unified = readOrEmpty(folder, 'cpu.max');
  const [quota, period] = unified
    ? unified.split(' ')
    : [readOrEmpty(folder, 'cpu.cfs_quota_us'), readOrEmpty(folder, 'cpu.cfs_period_us')];
  return Number(quota) / Number(period);
}

/** The least of the affinity mask, the cgroup quota and what Slurm granted. */
export function defaultThreads(
  env: NodeJS.ProcessEnv = process.env,
  root = '/',
  affinity = availableParallelism(),
): number {
  const quotas = groupFolders(root, 'cpu').map(processorQuota);
  // Threads meet at barriers, so a thread with part of a processor holds up all the others.
  return Math.max(1, Math.floor(leastLimit([affinity, Number(env.SLURM_CPUS_PER_TASK), ...quotas])));
}

/** Bytes that `ulimit -v` allows; Infinity without a limit, and where the system does not say. */
export function addressLimit(root = '/'): number {
  return leastLimit([Number(/^Max address space +(\d+)/m.exec(readOrEmpty(root, 'proc/self/limits'))?.[1])]);
}

/** Node's threads and HDF5 take some address space for themselves, and a mesh reserves more than it fills. */
function memoryWithin(addresses: number): number {
  return Math.max(addresses / 8, (addresses - 6 * 2 ** 30) / 2);
}

/** Bytes: the least of the machine's memory, the cgroup limit, what Slurm granted and what `ulimit -v` leaves. */
export function memoryLimit(env: NodeJS.ProcessEnv = process.env, root = '/'): number {
  const limits = groupFolders(root, 'memory').flatMap((folder) =>
    ['memory.max', 'memory.limit_in_bytes'].map((name) => Number(readOrEmpty(folder, name))),
  );
  return leastLimit([
    totalmem(),
    Number(env.SLURM_MEM_PER_NODE) * 2 ** 20,
    memoryWithin(addressLimit(root)),
    ...limits,
  ]);
}

/** Bytes. Linux's own figure comes first, since `maxRSS` can be that of the process that started this one. */
export function peakMemory(): number {
  const highWater = /^VmHWM:\s*(\d+) kB/m.exec(readOrEmpty('/proc/self/status'));
  return 1024 * (highWater ? Number(highWater[1]) : process.resourceUsage().maxRSS);
}
