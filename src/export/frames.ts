import { writeUgrid } from '../output/ugrid.ts';
import type { Results, TriangleMesh } from '../results/index.ts';
import { centresOf, type FrameQuantity, frameWater } from '../results/water.ts';
import { FRAME_QUANTITIES } from './quantities.ts';
import { centreFinder } from './transfer.ts';

const IN_TIME: FrameQuantity[] = ['depth', 'level', 'speed', 'u', 'v'];

/** Writes every frame on one mesh, each of whose cells takes the values at its centre. */
export async function writeFrames(
  path: string,
  results: Results,
  fixed: TriangleMesh & { bed: ArrayLike<number> },
  minDepth?: number,
): Promise<void> {
  const findCentres = centreFinder(fixed);
  const { positions } = centresOf(fixed);
  const ground = await results.ground();
  let latest: { mesh: number; cells: Int32Array } | undefined;
  const step = async (index: number): Promise<Float32Array[]> => {
    const frame = await results.frame(index);
    const { mesh } = results.frames[index];
    if (latest?.mesh !== mesh) latest = { mesh, cells: findCentres(frame) };
    const read = (await frameWater(results, frame, minDepth)).at({ positions, cells: latest.cells });
    return IN_TIME.map((quantity) => new Float32Array(read(quantity)));
  };
  const bed = new Float32Array(fixed.bed).map(
    (mean, cell) => ground?.at(positions[2 * cell], positions[2 * cell + 1]) ?? mean,
  );
  await writeUgrid(path, {
    title: results.title,
    crs: results.crs,
    mesh: fixed,
    variables: [{ ...FRAME_QUANTITIES.bed, values: bed }],
    series: {
      times: results.frames.map(({ time }) => time),
      variables: IN_TIME.map((quantity) => FRAME_QUANTITIES[quantity]),
      step,
    },
  });
}
