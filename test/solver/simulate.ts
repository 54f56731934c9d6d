// Runs cases in memory, for the tests of the solver, the adaptivity and the threads.
import { expandMesh } from '../../src/forest/expand.ts';
import { loadCase, resolveCase } from '../../src/case/index.ts';
import { startSimulation } from '../../src/engine/index.ts';
import { cellsOf } from '../mesh/validate.ts';

export const GRAVITY = 9.81;

export function rectangle(width, height, nx, ny, more = {}) {
  return { rectangle: { x: [0, width], y: [0, height], cells: [nx, ny], ...more } };
}

export function box(left, bottom, right, top) {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/** `[time, value]` rows, from times and values in turn. */
export function series(...numbers) {
  return Array.from({ length: numbers.length / 2 }, (_, row) => numbers.slice(2 * row, 2 * row + 2));
}

/** `count` times that divide a run evenly, the last at its end. */
export function evenly(end, count) {
  return Array.from({ length: count }, (_, i) => (i + 1 === count ? end : (end * (i + 1)) / count));
}

export const sum = (items, of = (item) => item) => items.reduce((total, item) => total + of(item), 0);
export const greatest = (items, of = (item) => item) =>
  items.reduce((most, item) => Math.max(most, of(item)), -Infinity);
export const volumeOf = (cells) => sum(cells, ({ area, depth }) => area * depth);
export const topSpeed = (cells) => greatest(cells, ({ speed }) => speed);

export function meanDepthError(cells, exact) {
  const error = sum(cells, ({ area, depth, x, y }) => area * Math.abs(depth - exact(x, y)));
  return error / sum(cells, ({ area }) => area);
}

/** The cells of a frame or of the maps, with `valuesOf` each. Positions count from the mesh's origin. */
function describeCells(mesh, shape, valuesOf) {
  const expanded = expandMesh({ ...mesh, origin: [0, 0] }, shape);
  const cells = cellsOf({ ...mesh, ...expanded }).map(({ area, centroid: [x, y], corners }, i) => ({
    area,
    x,
    y,
    corners,
    ...valuesOf(i),
  }));
  return { ...expanded, cells };
}

async function snapshot(simulation, { mesh }) {
  const { time, shape, bed, depth, level, velocity, refinement } = await simulation.frame('double');
  const described = describeCells(mesh, shape, (i) => ({
    bed: bed[i],
    depth: depth[i],
    level: level[i],
    u: velocity[3 * i],
    v: velocity[3 * i + 1],
    speed: Math.hypot(velocity[3 * i], velocity[3 * i + 1]),
    refinement: refinement[i],
  }));
  return { time, ...described, statistics: simulation.statistics() };
}

/** One object for each cell of a run's maps. */
export function mapCells({ model, maps: { shape, ...layers } }) {
  const valuesOf = (i) => Object.fromEntries(Object.entries(layers).map(([name, values]) => [name, values[i]]));
  return describeCells(model.mesh, shape, valuesOf).cells;
}

export async function modelOf(source, loading = {}) {
  return (await resolveCase(await loadCase(source, loading))).model;
}

/** Lends a simulation to `use`, and closes it. */
export async function withSimulation(model, options, use) {
  const simulation = await startSimulation(model, { threads: 1, partitioner: 'hilbert', ...options });
  try {
    return await use(simulation);
  } finally {
    await simulation.close();
  }
}

/** Runs to each of `stops`, by default the end, with a frame at the start and at each. */
export function runModel(model, { stops = [model.time.end], ...options } = {}) {
  return withSimulation(model, options, async (simulation) => {
    const frames = [await snapshot(simulation, model)];
    const advances = [];
    for (const stop of stops) {
      while (simulation.statistics().time < stop) advances.push(await simulation.advance(stop));
      frames.push(await snapshot(simulation, model));
    }
    const joined = (key) => advances.flatMap(({ samples }) => samples[key]);
    return {
      model,
      frames,
      cells: frames.at(-1).cells,
      statistics: simulation.statistics(),
      samples: {
        times: joined('times'),
        gauges: joined('gauges'),
        sections: joined('sections'),
        ...(model.structures && { structures: joined('structures') }),
      },
      warnings: advances.flatMap(({ warnings }) => warnings),
      maps: await simulation.maps(),
      hash: await simulation.stateHash(),
      saved: await simulation.save(),
    };
  });
}

/** `source` is a case or a shipped case's name; `set` and `data` are as on the command line. */
export async function simulate(source, { set, data, ...options } = {}) {
  return runModel(await modelOf(source, { set, data }), options);
}

export function gaugeRows({ model, samples }, name) {
  const gauge = model.gauges.findIndex((each) => each.name === name);
  return samples.times.map((time, row) => {
    const at = 4 * (row * model.gauges.length + gauge);
    const [depth, level, u, v] = samples.gauges.slice(at, at + 4);
    return { time, depth, level, u, v };
  });
}

export function structureRows({ model, samples }, name) {
  const structure = model.structureList.findIndex((each) => each.name === name);
  return samples.times.map((time, row) => {
    const at = 5 * (row * model.structureList.length + structure);
    const [discharge, upstream, downstream, floor, width] = samples.structures.slice(at, at + 5);
    return { time, discharge, upstream, downstream, floor, width };
  });
}

/** All of a run that must not depend on how it was shared out, paused or resumed. */
export function outcomeOf({ hash, samples, maps, statistics }) {
  const { seconds: _seconds, work: _work, limit: _limit, ...totals } = statistics;
  return { hash, totals, samples, maps };
}

/** The work done on a steady, wet mesh over that of one step for all. Under a half, three classes or more were in use. */
export function workShare({ statistics: { cellUpdates, steps, cells } }) {
  return cellUpdates / (2 * steps * cells.final);
}

/** Regions that hold a window at level `min`, and move it across the unit square in `count` stages. */
export function sweptWindow(min, count, end) {
  return Array.from({ length: count }, (_, i) => ({
    polygon: box((i - 0.5) / count, -1, (i + 1.5) / count, 2),
    min,
    from: (end * (i + 0.5)) / (count + 2),
    until: (end * (i + 1.5)) / (count + 2),
  }));
}
