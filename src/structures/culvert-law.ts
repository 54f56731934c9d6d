// A barrel's discharge by the method of HDS-5: the lesser of what inlet control and outlet control pass.
import type { Barrel, Inlet } from '../model/structures.ts';
import { rootOfRising } from './root.ts';

/** Concrete inlets, from Table 9 of HDS-5, with their entrance losses. */
export const INLETS = {
  'square-edge': { isRound: true, K: 0.0098, M: 2, c: 0.0398, Y: 0.67, entranceLoss: 0.5 },
  'groove-end': { isRound: true, K: 0.0018, M: 2, c: 0.0292, Y: 0.74, entranceLoss: 0.2 },
  headwall: { isRound: false, K: 0.061, M: 0.75, c: 0.04, Y: 0.8, entranceLoss: 0.5 },
  wingwalls: { isRound: false, K: 0.026, M: 1, c: 0.0347, Y: 0.81, entranceLoss: 0.4 },
} as const satisfies Record<string, Inlet & { isRound: boolean }>;

/** The constants belong to this gravity, and to feet: 1.811 is the root of a metre in feet. */
const GRAVITY = 9.81;
const TO_FEET = 1.811;
/** The values of Q / (A sqrt(D)) up to which an inlet is a weir, and from which it is an orifice. */
const [UNSUBMERGED, SUBMERGED] = [3.5, 4];

/** The angle that the water in a pipe spans. */
function wetAngle({ height }: Barrel, depth: number): number {
  return 2 * Math.acos(1 - (2 * Math.min(depth, height)) / height);
}

export function wetArea(barrel: Barrel, depth: number): number {
  if (!barrel.isRound) return barrel.width * Math.min(depth, barrel.height);
  const angle = wetAngle(barrel, depth);
  return (barrel.height ** 2 * (angle - Math.sin(angle))) / 8;
}

function wetPerimeter(barrel: Barrel, depth: number): number {
  const { isRound, width, height } = barrel;
  if (isRound) return (wetAngle(barrel, depth) * height) / 2;
  // The roof is wetted over the last tenth, so that the discharge has no jump.
  return width + 2 * depth + width * Math.max(0, (10 * depth) / height - 9);
}

/** A pipe's is Straub's fit. */
export function criticalDepth({ isRound, width, height }: Barrel, flow: number): number {
  const depth = isRound
    ? 1.01 * height * ((flow * flow) / (GRAVITY * height ** 5)) ** 0.25
    : Math.cbrt((flow / width) ** 2 / GRAVITY);
  return Math.min(depth, height);
}

/** The depth of head water that the inlet needs for a discharge, on a level barrel. */
function inletHead(barrel: Barrel, flow: number): number {
  const { height, inlet } = barrel;
  const perFlow = TO_FEET / (wetArea(barrel, height) * Math.sqrt(height));
  const asWeir = (x: number): number => {
    const depth = criticalDepth(barrel, x / perFlow);
    return depth + (x / perFlow / wetArea(barrel, depth)) ** 2 / (2 * GRAVITY) + height * inlet.K * x ** inlet.M;
  };
  const asOrifice = (x: number): number => height * (inlet.c * x * x + inlet.Y);
  const x = flow * perFlow;
  if (x <= UNSUBMERGED) return x > 1e-12 ? asWeir(x) : 0;
  if (x >= SUBMERGED) return asOrifice(x);
  const share = (x - UNSUBMERGED) / (SUBMERGED - UNSUBMERGED);
  return (1 - share) * asWeir(UNSUBMERGED) + share * asOrifice(SUBMERGED);
}

/** Through one barrel, from the `head` level at the `inlet` invert to the `tail` level at the `outlet` invert. */
export function culvertFlow(barrel: Barrel, head: number, tail: number, inlet: number, outlet: number): number {
  const { height, length, manning } = barrel;
  const depth = Math.min(height, head - Math.max(inlet, outlet));
  if (!(depth > 1e-6 && head > tail)) return 0;
  const area = wetArea(barrel, depth);
  const friction = (2 * GRAVITY * manning ** 2 * length) / (area / wetPerimeter(barrel, depth)) ** (4 / 3);
  const lossPerSquare = (1 + barrel.inlet.entranceLoss + friction) / (2 * GRAVITY * area ** 2);
  const outletExcess = (flow: number): number =>
    Math.max(tail, outlet + (Math.min(depth, criticalDepth(barrel, flow)) + depth) / 2) +
    lossPerSquare * flow ** 2 -
    head;
  const byOutlet = rootOfRising(outletExcess, 0, Math.sqrt((head - Math.max(tail, outlet)) / lossPerSquare));
  // The slope's term fades with the head, which would otherwise pass water at none.
  const helped = head - inlet + (0.5 * (inlet - outlet) * Math.min(height, head - inlet)) / length;
  return rootOfRising((flow) => inletHead(barrel, flow) - helped, 0, byOutlet);
}
