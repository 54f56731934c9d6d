export function medianRun<T>(runs: T[], secondsOf: (run: T) => number): T {
  return runs.toSorted((a, b) => secondsOf(a) - secondsOf(b))[runs.length >> 1];
}

/** The median run of each task. The tasks take turns, so that a slow spell of the machine falls on all alike. */
export async function medianRuns<T>(
  repeats: number,
  tasks: (() => Promise<T>)[],
  secondsOf: (run: T) => number,
): Promise<T[]> {
  const runs = tasks.map((): T[] => []);
  for (let round = 0; round < repeats; round++)
    for (const [index, task] of tasks.entries()) runs[index].push(await task());
  return runs.map((own) => medianRun(own, secondsOf));
}
