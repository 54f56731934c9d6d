import type { Model } from '../model/model.ts';
import { type Domain, HEIGHT_OVER_BED } from './domain.ts';
import { resolveEarlier } from './earlier.ts';
import { type FieldContext, type FieldRules, resolveField } from './fields.ts';
import type { Inputs } from './inputs.ts';
import { settleNodata } from './nodata.ts';
import type { CompleteCase } from './schema/case.ts';
import { type FieldSpec, layersOf } from './schema/field.ts';
import type { Field } from '../model/field.ts';

const ZERO: FieldRules['base'] = { kind: 'number', value: 0 };
const DEPTH: FieldRules = { base: ZERO, least: 0, isHeight: true };
const VELOCITY: FieldRules = { base: ZERO, least: -Number.MAX_VALUE, isHeight: false };
/** For roughness and the soil. */
export const NOT_NEGATIVE: FieldRules = { base: ZERO, least: 0, isHeight: false };

export type FieldResolver = (key: string, given: FieldSpec, rules: FieldRules) => Promise<Field>;

export function fieldsOn(inputs: Inputs, domain: Domain, walls?: FieldContext['walls']): FieldResolver {
  return async (key, given, rules) => {
    const resolved = await resolveField({ inputs, extent: domain.extent, ground: domain, walls }, key, given, rules);
    settleNodata(inputs, resolved, domain.mesh);
    return resolved.field;
  };
}

export async function resolveInitial(
  inputs: Inputs,
  initial: CompleteCase['initial'],
  domain: Domain,
  walls: FieldContext['walls'],
): Promise<Model['initial']> {
  const field = fieldsOn(inputs, domain, walls);
  const kind = initial.level === undefined ? 'depth' : 'level';
  const water = initial[kind];
  const relative = layersOf(water ?? 0, `initial.${kind}`).find(({ layer }) => layer.add ?? layer.lower);
  if (initial.from !== undefined && relative && (kind === 'level' || relative.layer.lower !== undefined)) {
    throw inputs.error(relative.key, 'on top of "from", a layer may set or raise the water, or add a depth.');
  }
  return {
    kind,
    water: await field(`initial.${kind}`, water ?? 0, kind === 'level' ? HEIGHT_OVER_BED : DEPTH),
    u: await field('initial.u', initial.u, VELOCITY),
    v: await field('initial.v', initial.v, VELOCITY),
    ...(initial.from !== undefined && { earlier: await resolveEarlier(inputs, initial.from, domain.mesh) }),
  };
}

export async function resolveInfiltration(
  field: FieldResolver,
  spec: CompleteCase['infiltration'],
): Promise<Model['infiltration']> {
  if (!spec) return undefined;
  const soil = (name: keyof typeof spec): Promise<Field> =>
    field(`infiltration.${name}`, spec[name] ?? 0, NOT_NEGATIVE);
  const initial = await soil('initial');
  if (spec.conductivity === undefined) return { initial, rate: await soil('rate') };
  const rate = await soil('conductivity');
  return { initial, rate, greenAmpt: { suction: await soil('suction'), deficit: await soil('deficit') } };
}
