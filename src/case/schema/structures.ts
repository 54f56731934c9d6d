import { z } from 'zod';
import { INLETS } from '../../structures/culvert-law.ts';
import { anyOf, complain, keys, line, oneKeyOf, onlyWith, pair, point, positive } from './basics.ts';
import { breach, weirCoefficient } from './breach.ts';
import { field, layersOf, namesModule } from './field.ts';

const wall = keys({
  line,
  crest: anyOf('a level, a level for each point of the line, {above: HEIGHT} or terrain', [
    z.number(),
    z.array(z.number()).min(2),
    keys({ above: z.number().min(0) }),
    z.literal('terrain'),
  ]),
  coefficient: weirCoefficient,
  breach: breach.optional(),
}).superRefine((value, context) => {
  if (value.breach && !value.breach.at) complain(context, '"at" is needed: the middle of the breach.', 'breach');
});

const culvert = keys({
  from: point,
  to: point,
  width: positive.optional(),
  height: positive.optional(),
  diameter: positive.optional(),
  barrels: z.int().min(1).default(1),
  inverts: pair('[level at from, level at to]', z.number()).optional().describe('By default the ground at the ends.'),
  length: positive.optional().describe('By default the distance between the ends.'),
  manning: z.number().min(0).max(1).default(0.013),
  inlet: z.enum(Object.keys(INLETS) as (keyof typeof INLETS)[]).optional(),
  flap: z.boolean().default(false).describe('Lets water pass only from "from" to "to".'),
}).superRefine((value, context) => {
  oneKeyOf(value, ['width', 'diameter'], context);
  onlyWith(value, 'width', ['height'], context);
  onlyWith(value, 'height', ['width'], context);
  const isRound = value.diameter !== undefined;
  if (value.inlet && INLETS[value.inlet].isRound !== isRound) {
    const fitting = Object.entries(INLETS).flatMap(([name, inlet]) => (inlet.isRound === isRound ? name : []));
    complain(context, `the inlet of a ${isRound ? 'pipe' : 'box'} is ${fitting.join(' or ')}.`, 'inlet');
  }
});

const soil = field.superRefine((value, context) => {
  if (layersOf(value, '').some(({ layer }) => namesModule(layer))) {
    complain(context, 'infiltration takes no module. Use a formula, a raster or polygons.');
  }
});

const infiltration = keys({
  initial: soil.optional().describe('The depth that the ground takes at once, mm.'),
  rate: soil.optional().describe('The continuing loss, mm/h.'),
  conductivity: soil.optional().describe("Green and Ampt's saturated conductivity, mm/h."),
  suction: soil.optional().describe('At the wetting front, mm.'),
  deficit: soil.optional().describe('The share of the soil that water can still fill.'),
}).superRefine((value, context) => {
  oneKeyOf(value, ['rate', 'conductivity'], context, value.initial !== undefined);
  onlyWith(value, 'conductivity', ['suction', 'deficit'], context);
  if (value.conductivity !== undefined && (value.suction === undefined || value.deficit === undefined)) {
    complain(context, '"conductivity" needs "suction" and "deficit" beside it.');
  }
  if (typeof value.deficit === 'number' && value.deficit > 1) {
    complain(context, 'it is a share from 0 to 1, not a percentage.', 'deficit');
  }
});

const viscosity = anyOf('m2/s, none, depth-scaled or {model: depth-scaled, coefficient: NUMBER}', [
  z.number().min(0),
  z.enum(['none', 'depth-scaled']),
  keys({ model: z.literal('depth-scaled'), coefficient: positive.optional() }),
]);

export const structureKeys = {
  walls: z.record(z.string(), wall).optional().describe('Dams, levees and roads, by name.'),
  culverts: z.record(z.string(), culvert).optional(),
  infiltration: infiltration.optional(),
  viscosity: viscosity.optional().describe('Eddy viscosity.'),
};

export type WallSpec = z.output<typeof wall>;
export type CulvertSpec = z.output<typeof culvert>;
