// The regressions that estimate a breach from its reservoir. docs/structures.md gives them with their sources.

export const BREACH_METHODS = ['froehlich-1995', 'froehlich-2008', 'macdonald', 'von-thun'] as const;
export type BreachMethod = (typeof BREACH_METHODS)[number];

export interface Failure {
  /** The volume and the depth of the water above the breach's floor. */
  volume: number;
  depth: number;
  /** From the floor to the crest. */
  height: number;
  mode: 'overtopping' | 'piping';
  fill: 'erodible' | 'resistant';
  crestWidth: number;
  /** The sum of the two faces' slopes. */
  faceSlopes: number;
  /** In place of the method's own. */
  sideSlope?: number;
}

export interface BreachEstimate {
  method: BreachMethod;
  /** Of the floor. It is negative where the side slopes alone are wider than the method's breach. */
  width: number;
  sideSlope: number;
  duration: number;
}

const HOUR = 3600;
/** Von Thun and Gillette's addition to the width, for reservoirs under each volume. */
const ADDED_WIDTHS = [
  [1.23e6, 6.1],
  [6.17e6, 18.3],
  [12.3e6, 42.7],
  [Infinity, 54.9],
];

export function erodedVolume({ volume, depth, fill }: Failure): number {
  return fill === 'erodible' ? 0.0261 * (volume * depth) ** 0.769 : 0.00348 * (volume * depth) ** 0.852;
}

/** Froehlich's of 1995, in m3/s. */
export function peakOutflow({ volume, depth }: Failure): number {
  return 0.607 * volume ** 0.295 * depth ** 1.24;
}

export function estimateBreach(method: BreachMethod, failure: Failure): BreachEstimate {
  const { volume, depth, height, fill, crestWidth, faceSlopes } = failure;
  const isOvertopped = failure.mode === 'overtopping';
  const ofMeanWidth = (mean: number, usualSlope: number, duration: number): BreachEstimate => {
    const { sideSlope = usualSlope } = failure;
    return { method, width: mean - sideSlope * height, sideSlope, duration };
  };
  switch (method) {
    case 'froehlich-1995': {
      const mean = 0.1803 * (isOvertopped ? 1.4 : 1) * volume ** 0.32 * height ** 0.19;
      return ofMeanWidth(mean, isOvertopped ? 1.4 : 0.9, HOUR * 0.00254 * volume ** 0.53 * height ** -0.9);
    }
    case 'froehlich-2008': {
      const mean = 0.27 * (isOvertopped ? 1.3 : 1) * volume ** 0.32 * height ** 0.04;
      return ofMeanWidth(mean, isOvertopped ? 1 : 0.7, 63.2 * Math.sqrt(volume / (9.81 * height ** 2)));
    }
    case 'macdonald': {
      const { sideSlope = 0.5 } = failure;
      const eroded = erodedVolume(failure);
      const ofSides = height ** 2 * sideSlope * (crestWidth + (height * faceSlopes) / 3);
      const width = (eroded - ofSides) / (height * (crestWidth + (height * faceSlopes) / 2));
      return { method, width, sideSlope, duration: HOUR * 0.0179 * eroded ** 0.364 };
    }
    case 'von-thun': {
      const mean = 2.5 * depth + ADDED_WIDTHS.find(([limit]) => volume < limit)![1];
      const isResistant = fill === 'resistant';
      return ofMeanWidth(mean, isResistant ? 0.5 : 1, HOUR * (isResistant ? 0.02 * depth + 0.25 : 0.015 * depth));
    }
  }
}
