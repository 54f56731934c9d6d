import type { Storage } from '../model/structures.ts';

/** The area is constant between rows. */
export function storageOfVolumes(levels: Float64Array, volumes: Float64Array): Storage {
  const areas = levels.map((_, row) => {
    const from = Math.min(row, levels.length - 2);
    return (volumes[from + 1] - volumes[from]) / (levels[from + 1] - levels[from]);
  });
  return { levels, volumes, areas };
}

export function storageOfAreas(levels: Float64Array, areas: Float64Array): Storage {
  const volumes = new Float64Array(levels.length);
  for (let row = 1; row < levels.length; row++) {
    volumes[row] = volumes[row - 1] + ((areas[row - 1] + areas[row]) * (levels[row] - levels[row - 1])) / 2;
  }
  return { levels, volumes, areas };
}

function rowUnder(column: Float64Array, value: number): number {
  let low = 0;
  for (let high = column.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (column[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Half the rate at which the area grows above a row. Above the last, the banks are vertical. */
function flareOf({ levels, volumes, areas }: Storage, row: number): number {
  if (row === levels.length - 1) return 0;
  const rise = levels[row + 1] - levels[row];
  return (volumes[row + 1] - volumes[row] - areas[row] * rise) / rise ** 2;
}

export function volumeAt(storage: Storage, level: number): number {
  const row = rowUnder(storage.levels, level);
  const rise = Math.max(0, level - storage.levels[row]);
  return storage.volumes[row] + rise * (storage.areas[row] + rise * flareOf(storage, row));
}

export function levelOf(storage: Storage, volume: number): number {
  const row = rowUnder(storage.volumes, volume);
  const [area, more] = [storage.areas[row], volume - storage.volumes[row]];
  if (!(more > 0)) return storage.levels[row];
  return (
    storage.levels[row] + (2 * more) / (area + Math.sqrt(Math.max(0, area ** 2 + 4 * flareOf(storage, row) * more)))
  );
}
