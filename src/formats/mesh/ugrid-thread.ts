import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../support/errors.ts';
import { builtFile } from '../../support/package.ts';
import { fileSize } from '../file.ts';
import { limits } from '../limits.ts';
import { refuseDamaged } from '../refusal.ts';
import type { MeshFile, MeshOptions } from './assemble.ts';

export type UgridMessage = { started: true } | { warning: string } | { mesh: MeshFile } | { refusal: string };

/**
 * On a damaged file the HDF5 library can loop for ever, or abort and be of no further use to its thread.
 * So it gets a thread of its own, and a deadline.
 */
export async function readUgridInThread(file: string, options: MeshOptions): Promise<MeshFile> {
  const seconds = Math.ceil(limits.netcdfSeconds * (1 + fileSize(file) / (5 * 2 ** 20)));
  const script = builtFile('src/formats/mesh/ugrid-worker.js');
  const workerData = { file, bedVariable: options.bedVariable, needsBed: options.needsBed };
  const worker = new Worker(script, { workerData, execArgv: [], stderr: true });
  let deadline: NodeJS.Timeout | undefined;
  try {
    for await (const event of on(worker, 'message')) {
      const [message] = event as [UgridMessage];
      if ('mesh' in message) return message.mesh;
      if ('refusal' in message) throw new InputError(message.refusal);
      if ('warning' in message) options.warn?.(message.warning);
      else deadline = setTimeout(() => worker.emit('error', new Error(`no end in ${seconds} s`)), 1000 * seconds);
    }
    throw new Error('The netCDF reader gave no answer.');
  } catch (error) {
    if (deadline === undefined) throw error;
    return refuseDamaged(file, 'netCDF', error);
  } finally {
    clearTimeout(deadline);
    await worker.terminate();
  }
}
