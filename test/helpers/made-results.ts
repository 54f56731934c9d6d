// A results folder made without the solver, from a flood whose every value is known.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { centroid } from '../../src/figures/triangles.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { csvRow } from '../../src/output/csv.ts';
import { FrameStore } from '../../src/output/frames.ts';
import { FILES, FORMAT_VERSION, TABLE_HEADERS } from '../../src/output/layout.ts';
import { mapVariables } from '../../src/output/maps.ts';
import { writeUgrid } from '../../src/output/ugrid.ts';

/** The south-west corner of a plain of 400 m by 200 m, in UTM zone 56 south. */
export const [WEST, SOUTH] = [382_000, 6_354_000];
export const END = 60;

/** In metres from that corner: a front that runs east from x = 80 to 320, around a square island. */
export const flood = {
  bed: (x, y) => 10 + x / 100 + y / 50,
  arrival: (x, y) => (x > 320 || (x > 120 && x < 160 && y > 120 && y < 160) ? NaN : Math.max(0, (x - 80) / 4)),
  depth: (x, y, time) => (flood.arrival(x, y) <= time ? 1 + x / 400 + y / 100 + time / 60 : 0),
  velocity: [3, -4],
};

function plain(columns, width) {
  const mesh = rectangleMesh({ x: [WEST, WEST + 400], y: [SOUTH, SOUTH + width], cells: [columns, columns / 2] });
  const centres = Array.from({ length: mesh.triangles.length / 3 }, (_, cell) => [
    centroid(mesh, cell, 0) - WEST,
    centroid(mesh, cell, 1) - SOUTH,
  ]);
  return { mesh, centres, each: (value) => Float32Array.from(centres, ([x, y]) => value(x, y)) };
}

async function writeFrames(directory, record, times, meshes, roughness) {
  const store = new FrameStore(directory, record, 'single', { entries: [] });
  await store.rewind();
  for (const [index, time] of times.entries()) {
    const { mesh, centres, each } = meshes[index % 2];
    const rough = (x, y) => 1 + roughness * Math.sin(1e4 * (x * y + time));
    const depth = each((x, y) => flood.depth(x, y, time) * rough(x, y));
    const bed = each(flood.bed);
    const velocity = new Float32Array(3 * depth.length);
    depth.forEach((value, cell) => value > 0 && velocity.set(flood.velocity, 3 * cell));
    const frame = {
      time,
      meshVersion: index,
      bed,
      depth,
      velocity,
      level: depth.map((value, cell) => value + bed[cell]),
      refinement: new Uint8Array(depth.length).fill(index % 2),
      partition: Uint16Array.from(centres, ([, y]) => (y < 100 ? 0 : 1)),
    };
    await store.add(frame, () => mesh);
  }
  await store.publish();
}

function writeMaps(directory, { title, crs }, { mesh, each }) {
  const depth = (x, y) => flood.depth(x, y, END);
  const values = {
    maxDepth: depth,
    maxLevel: (x, y) => depth(x, y) + flood.bed(x, y),
    maxSpeed: () => 5,
    maxHazard: (x, y) => 5 * depth(x, y),
    arrivalTime: flood.arrival,
    peakTime: () => END,
    duration: (x, y) => END - flood.arrival(x, y),
  };
  const gathered = Object.entries(values).map(([name, value]) => [
    name,
    each((x, y) => (depth(x, y) > 0 ? value(x, y) : NaN)),
  ]);
  const variables = mapVariables({ bed: each(flood.bed), ...Object.fromEntries(gathered) });
  return writeUgrid(join(directory, FILES.maps), { title, crs, mesh, variables });
}

function writeTables(directory, { gauges, sections }, times) {
  const gaugeRow = (time, { name, position }) => {
    const [x, y] = [position[0] - WEST, position[1] - SOUTH];
    const depth = flood.depth(x, y, time);
    return [time, name, depth, depth + flood.bed(x, y), ...flood.velocity.map((value) => (depth > 0 ? value : 0))];
  };
  const tables = {
    gauges: times.flatMap((time) => gauges.map((gauge) => gaugeRow(time, gauge))),
    sections: times.flatMap((time) => sections.map(({ name }) => [time, name, 2 * time])),
    history: times.map((time) => [time, 400, 35_000 + 1000 * time, 1000 * time, 0, 0, 10 * time]),
  };
  for (const [name, rows] of Object.entries(tables)) {
    writeFileSync(join(directory, FILES[name]), `${TABLE_HEADERS[name]}\n${rows.map(csvRow).join('')}`);
  }
}

/** Frames alternate between a mesh of `columns` by `columns / 2` squares and one twice as fine, which the maps use. */
export async function makeResults(directory, options = {}) {
  const { columns = 20, width = 200, frames = 4, roughness = 0, maps = true } = options;
  const record = {
    formatVersion: FORMAT_VERSION,
    version: '0.1.0',
    name: 'plain',
    title: 'A plain',
    case: { time: { end: END } },
    inputs: [],
    crs: { epsg: 32756, definition: 'EPSG:32756' },
    gauges: [
      { name: 'Farm', position: [WEST + 200, SOUTH + 50] },
      { name: 'Hill', position: [WEST + 380, SOUTH + 50] },
    ],
    sections: [{ name: 'Road', line: [0, 200].map((y) => [WEST + 240, SOUTH + y]) }],
    observed: [],
    observedPeaks: [],
    wetDepth: maps ? 0.05 : undefined,
    ...options.record,
  };
  const summary = {
    status: 'finished',
    time: END,
    end: END,
    threads: 2,
    steps: 600,
    cells: { initial: columns ** 2, final: 4 * columns ** 2, max: 4 * columns ** 2 },
    volume: { initial: 35_000, final: 95_000, in: 60_000, out: 0, error: 0 },
    sectionVolumes: Object.fromEntries(record.sections.map(({ name }) => [name, 3600])),
    maxSpeed: 5,
    peakMemoryBytes: 1e8,
    seconds: { total: 10, setup: 1, solve: 6, remesh: 2, partition: 0.5, output: 0.5, serial: 0.1, wait: 0.2 },
    warnings: [],
    ...options.summary,
  };
  const times = Array.from({ length: frames }, (_, index) => (END * index) / Math.max(1, frames - 1));
  const meshes = [plain(columns, width), plain(2 * columns, width)];
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, FILES.record), JSON.stringify(record));
  writeFileSync(join(directory, FILES.summary), JSON.stringify(summary));
  writeTables(directory, record, times);
  await writeFrames(directory, record, times, meshes, roughness);
  if (maps) await writeMaps(directory, record, meshes[1]);
  return directory;
}
