/** The median run of each task. The tasks take turns, so that a slow spell of the machine falls on all alike. */
export async function medianRuns<T>(
  repeats: number,
  tasks: (() => Promise<T>)[],
  secondsOf: (run: T) => number,
): Promise<T[]> {
  const runs = tasks.map((): T[] => []);
  for (let round = 0; round < repeats; round++)
    for (const [index, task] of tasks.entries()) runs[index].push(await task());
  return runs.map((own) => own.sort((a, b) => secondsOf(a) - secondsOf(b))[repeats >> 1]);
}
