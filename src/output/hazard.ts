/** The greatest depth × speed (m²/s), depth (m) and speed (m/s) of the Australian flood hazard classes H1 to H5. */
const LIMITS = [
  { product: 0.3, depth: 0.3, speed: 2 },
  { product: 0.6, depth: 0.5, speed: 2 },
  { product: 0.6, depth: 1.2, speed: 2 },
  { product: 1, depth: 2, speed: 2 },
  { product: 4, depth: 4, speed: 4 },
];

/** The limits are inclusive, and 0.3 in single precision is a little over 0.3. */
const ROUNDING = 1 + 1e-7;

/** 1 to 6 for H1 to H6, or NaN on dry ground. The limits nest, so the three peaks need not come at the same time. */
export function hazardClass(depth: number, speed: number, product: number): number {
  if (Number.isNaN(depth)) return NaN;
  for (let index = 0; index < LIMITS.length; index++) {
    const most = LIMITS[index];
    if (product <= ROUNDING * most.product && depth <= ROUNDING * most.depth && speed <= ROUNDING * most.speed) {
      return index + 1;
    }
  }
  return LIMITS.length + 1;
}

export function hazardClasses(maps: Record<'maxDepth' | 'maxSpeed' | 'maxHazard', Float32Array>): Float32Array {
  const { maxDepth, maxSpeed, maxHazard } = maps;
  return maxDepth.map((depth, cell) => hazardClass(depth, maxSpeed[cell], maxHazard[cell]));
}
