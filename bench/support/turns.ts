/** Of an even number, the quicker of the middle two, since noise only ever slows a run. */
export function medianRun<T>(runs: T[], secondsOf: (run: T) => number): T {
  return runs.toSorted((a, b) => secondsOf(a) - secondsOf(b))[(runs.length - 1) >> 1];
}

/**
 * The median run of each task. The tasks take turns, so that a slow spell of the machine falls on all alike.
 * A task is not repeated once it has used `budget` seconds.
 */
export async function medianRuns<T>(
  repeats: number,
  tasks: (() => Promise<T>)[],
  secondsOf: (run: T) => number,
  budget: number = Infinity,
): Promise<T[]> {
  const runs = tasks.map((): T[] => []);
  const spent = tasks.map(() => 0);
  for (let round = 0; round < repeats; round++) {
    for (const [index, task] of tasks.entries()) {
      if (spent[index] >= budget) continue;
      const began = performance.now();
      runs[index].push(await task());
      spent[index] += (performance.now() - began) / 1000;
    }
  }
  return runs.map((own) => medianRun(own, secondsOf));
}
