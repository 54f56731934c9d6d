import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { sameCrs } from '../formats/index.ts';
import { RESULTS_INDEX, findLastFrame, readFrame } from '../formats/last-frame.ts';
import { centreOf, signedArea } from '../mesh/geometry.ts';
import { createLocator } from '../mesh/locate.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { EarlierWater } from '../model/structures.ts';
import { InputError } from '../support/errors.ts';
import { rounded } from '../support/numbers.ts';
import type { Inputs } from './inputs.ts';

const KEY = 'initial.from';

/** Beside the case or its data like any input, or else where `freshet run` puts results: under the current folder. */
function findIndex(inputs: Inputs, folder: string): string {
  for (const name of [join(folder, RESULTS_INDEX), resolve(folder, RESULTS_INDEX)]) {
    try {
      return inputs.path(KEY, name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw inputs.error(
    KEY,
    `there are no results in "${folder}", beside the case or in the current folder. Run that case first.`,
  );
}

function isFinished(folder: string): boolean {
  const summary = join(folder, 'summary.json');
  return existsSync(summary) && /"status":\s*"finished"/.test(readFileSync(summary, 'utf8'));
}

function shareOutside({ points, triangles, depth }: EarlierWater, mesh: Mesh): number {
  const locate = createLocator(mesh);
  const earlier = { origin: [0, 0] as const, points, triangles, neighbours: new Int32Array(0) };
  let [outside, whole] = [0, 0];
  depth.forEach((each, cell) => {
    if (each === 0) return;
    const volume = each * signedArea(points, triangles[3 * cell], triangles[3 * cell + 1], triangles[3 * cell + 2]);
    whole += volume;
    if (locate(...centreOf(earlier, cell)) < 0) outside += volume;
  });
  return whole > 0 ? outside / whole : 0;
}

export async function resolveEarlier(inputs: Inputs, folder: string, mesh: Mesh): Promise<EarlierWater> {
  const index = findIndex(inputs, folder);
  const last = await inputs.within(KEY, () => findLastFrame(index));
  if (last.crs && inputs.crs && !(await sameCrs(last.crs, inputs.crs))) {
    throw inputs.error(KEY, `${folder} is in another coordinate system. Run both cases in one.`);
  }
  if (!isFinished(dirname(index))) inputs.warn(KEY, `that run has not finished. Its last frame is at ${last.time} s.`);
  const [frame, frameMesh] = [last.frameFile, last.meshFile].map((name) =>
    inputs.path(KEY, resolve(dirname(index), name)),
  );
  const water = await inputs.within(KEY, () => readFrame(frame, frameMesh));
  const outside = shareOutside(water, mesh);
  if (outside === 1)
    throw inputs.error(KEY, `all the water of ${folder} lies outside this mesh. Check the coordinates.`);
  if (outside > 1e-3)
    inputs.warn(KEY, `about ${rounded(100 * outside, 2)}% of its water lies outside this mesh, and is left out.`);
  return water;
}
