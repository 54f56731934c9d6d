import { greatestIndex } from 'd3-array';
import { writeUgrid } from '../output/ugrid.ts';
import type { ResultMaps, Results, TriangleMesh } from '../results/index.ts';
import { valuesAt } from '../figures/grid.ts';
import { FRAME_QUANTITIES, type FrameQuantity, frameValues } from './quantities.ts';
import { centreFinder } from './transfer.ts';

const IN_TIME: FrameQuantity[] = ['depth', 'level', 'speed', 'u', 'v'];

/** The maps' mesh has each place as fine as it ever was, unless `maps.level` held it back. */
export async function finestMesh(
  results: Results,
  maps: ResultMaps | undefined,
): Promise<TriangleMesh & { bed: Float32Array | Float64Array }> {
  const largest = greatestIndex(results.frames, ({ cells }) => cells) ?? 0;
  return maps && maps.bed.length >= results.frames[largest].cells ? maps : results.frame(largest);
}

/** Writes every frame on one mesh, each of whose cells takes the values at its centre. */
export async function writeFrames(
  path: string,
  results: Results,
  fixed: Awaited<ReturnType<typeof finestMesh>>,
  minDepth: number,
): Promise<void> {
  const findCentres = centreFinder(fixed);
  let latest: { mesh: number; cells: Int32Array } | undefined;
  const step = async (index: number): Promise<Float32Array[]> => {
    const frame = await results.frame(index);
    const { mesh } = results.frames[index];
    if (latest?.mesh !== mesh) latest = { mesh, cells: findCentres(frame) };
    const { cells } = latest;
    return IN_TIME.map((quantity) => new Float32Array(valuesAt(cells, frameValues(frame, quantity, minDepth))));
  };
  await writeUgrid(path, {
    title: results.title,
    crs: results.crs,
    mesh: fixed,
    variables: [{ ...FRAME_QUANTITIES.bed, values: new Float32Array(fixed.bed) }],
    series: {
      times: results.frames.map(({ time }) => time),
      variables: IN_TIME.map((quantity) => FRAME_QUANTITIES[quantity]),
      step,
    },
  });
}
