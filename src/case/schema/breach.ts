import { z } from 'zod';
import { BREACH_METHODS } from '../../structures/estimates.ts';
import { anyOf, complain, duration, givenKeys, keys, point, positive } from './basics.ts';

export const weirCoefficient = positive.max(3).default(1.7).describe('c in Q = c b H^1.5, in m^0.5/s.');

export const breach = keys({
  at: point.optional().describe('The middle of the breach.'),
  bottom: z.number().describe('The level of the final floor.'),
  width: z.number().min(0).optional().describe('The width of the final floor.'),
  sideSlope: z.number().min(0).optional().describe('Horizontal over vertical.'),
  start: anyOf('a time, or {level: NUMBER}', [duration, keys({ level: z.number() })]).default(0),
  duration: duration.optional().describe('From its start to its final size; 0 opens it at once.'),
  deepening: duration.optional().describe('The time in which the floor comes down; by default the duration.'),
  coefficient: weirCoefficient,
  mode: z.enum(['overtopping', 'piping']).default('overtopping'),
  growth: z.enum(['linear', 'sine']).default('linear'),
  pipeLevel: z.number().optional().describe('Where piping begins; by default halfway up the breach.'),
  method: z.enum(BREACH_METHODS).optional().describe('Estimates the width, side slope and duration that are left out.'),
  volume: positive.optional().describe("For a method: the water above the floor, m3; by default the case's own."),
  waterLevel: z.number().optional().describe("For a method: the level at failure; by default the case's own."),
  fill: z.enum(['erodible', 'resistant']).default('erodible').describe('For a method: resistant is cored or rockfill.'),
  crestWidth: z.number().min(0).default(10).describe("For macdonald: the dam's thickness at its crest."),
  faceSlopes: positive.default(6).describe("For macdonald: the sum of the two faces' slopes."),
}).superRefine((value, context) => {
  const given = givenKeys(value, ['width', 'duration']);
  const lacking = ['width', 'duration'].find((name) => !given.includes(name));
  if (lacking && !value.method) complain(context, `"${lacking}" is needed, or a "method" to estimate it.`);
  if (value.pipeLevel !== undefined && value.mode !== 'piping') {
    complain(context, 'this key goes with "mode: piping" only.', 'pipeLevel');
  }
});

export type BreachSpec = z.output<typeof breach>;
