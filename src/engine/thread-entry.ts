// What a thread of the pool runs, as src/engine/worker-bundle.js.
import { collectGarbage } from '../support/garbage.ts';
import work from './worker.ts';

export * from './worker.ts';

let simulations = 0;

/** A thread that takes one simulation after another lets go of the shared memory of the last. */
export default async function perform(task: Parameters<typeof work>[0]): ReturnType<typeof work> {
  const follows = task.command.kind === 'start' && simulations++ > 0;
  const reply = await work(task);
  if (follows) collectGarbage();
  return reply;
}
