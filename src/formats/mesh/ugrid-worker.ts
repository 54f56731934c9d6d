import { parentPort, workerData } from 'node:worker_threads';
import { ready } from 'h5wasm/node';
import { openHdf5 } from './netcdf.ts';
import type { UgridMessage } from './ugrid-thread.ts';
import { readUgrid } from './ugrid.ts';

function send(message: UgridMessage): void {
  parentPort!.postMessage(message);
}

await ready;
send({ started: true });
try {
  const { file, ...options } = workerData as { file: string };
  send({ mesh: await readUgrid(file, { ...options, warn: (warning) => send({ warning }) }, openHdf5) });
} catch (error) {
  send({ refusal: (error as Error).message });
}
