import { box, rectangle, series } from './simulate.ts';

/** The Park-Miller generator, with helpers. */
export function dice(seed) {
  let state = 1 + ((seed * 1103515245) % 2147483646);
  const between = (low, high) => low + ((high - low) * (state = (state * 48271) % 2147483647)) / 2147483647;
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return {
    between,
    whole,
    chance: (probability) => between(0, 1) < probability,
    pick: (...choices) => choices[whole(0, choices.length - 1)],
  };
}

/** A rough bed between about -1 and 1, on a square of side 10. */
function roughBed({ between, pick }) {
  const wave = (height, number) =>
    `${between(0, height)}*sin(${between(-number, number)}*x + ${between(-number, number)}*y + ${between(0, 6)})`;
  const feature = pick('0', `0.05*(5 - x)`, `(x > ${between(2, 8)} ? 0.5 : 0)`, `0.6*exp(-(x - 5)^2 - (y - 5)^2)`);
  return [wave(0.6, 1), wave(0.3, 3), wave(0.1, 12), feature].join(' + ');
}

function someBox({ between }, size) {
  const [x, y] = [between(0, 9), between(0, 9)];
  return box(x, y, x + between(size / 10, size), y + between(size / 10, size));
}

function someRegions(random, levels, end) {
  const { between, whole, chance } = random;
  return Array.from({ length: whole(1, 5) }, () => {
    const from = chance(0.3) ? 0 : between(0, 0.8 * end);
    const bound = chance(0.7) ? { min: whole(1, levels) } : { max: whole(0, levels - 1) };
    return { polygon: someBox(random, 6), ...bound, from, until: from + between(0.1, 0.5) * end };
  });
}

function someBoundaries({ between, pick, chance }, end, hasFriction) {
  const varying = (low, high) =>
    series(0, between(low, high), between(0.1, 0.9) * end, between(low, high), end, between(low, high));
  const side = () =>
    pick(
      'wall',
      'open',
      'outflow',
      { discharge: varying(0, 4) },
      { discharge: varying(-2, 1) },
      { level: varying(-0.5, 0.8) },
      { wave: varying(-0.2, 0.6) },
      { rating: series(-0.5, 0, 0, 1, 1, 8) },
      hasFriction ? { normalDepth: 0.01 } : 'wall',
    );
  const from = between(0, 7);
  const inlet = { along: series(0, from, 0, from + between(1, 3)), discharge: varying(0, 1) };
  return chance(0.3) ? {} : { left: side(), right: side(), bottom: side(), top: side(), ...(chance(0.3) && { inlet }) };
}

function someCase(random) {
  const { between, whole, pick, chance } = random;
  const levels = pick(0, 1, 2, 2, 3);
  const end = between(1, 4);
  const most = [24, 14, 9, 5][levels];
  const adapt = {
    levels,
    indicator: pick('wlr', 'wlr', 'wlr-paper', 'gradient'),
    tolerance: pick(0.01, 0.1, 0.4),
    shorelineSplit: chance(0.4),
    ...(chance(0.3) && { terrainLevels: whole(0, levels) }),
    regions: levels > 0 ? someRegions(random, levels, end) : [],
  };
  return {
    mesh: rectangle(10, 10, whole(2, most), whole(2, most), { jitter: pick(0, 0.15, 0.25), seed: whole(1, 999) }),
    bed: roughBed(random),
    adapt,
    time: { end, steps: pick('local', 'local', 'local', 'by-size', 'global') },
    output: {
      gauges: { a: [between(0, 10), between(0, 10)], b: [between(0, 10), between(0, 10)] },
      sections: { s: series(between(2, 8), -1, between(2, 8), 11), short: series(3, 4, 5, 5, 4.4, 7.1) },
      gaugeEvery: 0.1,
    },
  };
}

/** A flood with any mix of the solver's features. */
export function randomFlood(seed) {
  const random = dice(seed);
  const { between, whole, pick, chance } = random;
  const base = someCase(random);
  const { end } = base.time;
  const manning = pick(0, 0.03, '0.01 + 0.01*x');
  const dam = `x + ${between(-1, 1)}*(y - 5) < ${between(2, 7)} ? ${between(0.5, 2)} : ${between(-1.5, 0.3)}`;
  const source = () => ({
    ...pick(
      { polygon: someBox(random, pick(0.01, 3)) },
      { point: [whole(0, 10), between(0, 10)] },
      { line: series(whole(0, 10), whole(0, 4), 5, 5, between(0, 10), 11) },
    ),
    discharge: series(0, between(-2, 2), end, between(-2, 2)),
  });
  return {
    ...base,
    manning,
    initial: pick({ level: dam }, { level: dam, u: between(-2, 2), v: 'sin(x)' }, { depth: 'x < 4 ? 0.3 : 0' }),
    boundaries: someBoundaries(random, end, manning !== 0),
    sources: Array.from({ length: whole(0, 2) }, source),
    ...(chance(0.2) && { rain: series(0, 0, end / 2, 5000, end, 0) }),
  };
}

/** Still water with shores, whose mesh is forced to change. */
export function randomLake(seed) {
  const random = dice(seed);
  const level = random.between(-0.1, 0.5);
  const side = () => random.pick('wall', 'open', { level }, { wave: level }, { discharge: 0 });
  return { ...someCase(random), initial: { level }, boundaries: { left: side(), right: side(), top: side() } };
}
