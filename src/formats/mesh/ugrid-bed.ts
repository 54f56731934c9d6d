// Which of a UGRID file's variables is the bed.
import { listWords } from '../../support/nearest.ts';
import { quoted, refuse } from '../refusal.ts';
import type { MeshOptions } from './assemble.ts';
import { metresPerUnit, text, valuesOf } from './cf.ts';
import type { Variable } from './netcdf.ts';

export interface Bed {
  /** The variable's name, and how it was read. */
  source: string;
  isOnNodes: boolean;
  /** In the variable's unit if it names none, and else in metres. */
  heights: Float64Array;
  hasUnit: boolean;
}

const BED_HEIGHT = /^((bedrock|surface)_altitude|altitude|sea_floor_(height|elevation).*)$/;
const BED_DEPTH = /^(sea_floor_)?depth_below_(geoid|mean_sea_level|reference_ellipsoid)$|^sea_floor_depth$/;
const BED_NAME =
  /(^|_)(node_?z|netnode_z|bed(_?level|_?elevation)?|bottom(_?level|_?elevation)?|flowelem_bl|bathymetry)$/i;
const HEIGHT_NAME = /(^|_)(z|elevation|altitude)$/i;
const WATER = /water(?!_?shed)|sea_surface|free_surface|(^|_)(wse|ssh|max|min|initial)(_|$)/i;

function standardName(variable: Variable): string {
  return text(variable, 'standard_name').toLowerCase().replaceAll(' ', '_');
}

function isDepth(variable: Variable): boolean {
  const positive = text(variable, 'positive').toLowerCase();
  return positive ? positive === 'down' : /^(sea_floor_)?depth/.test(standardName(variable));
}

/** 0 for a variable that is not the bed. A standard name counts above a name. */
function rank(variable: Variable): number {
  const standard = standardName(variable);
  if (BED_HEIGHT.test(standard) || BED_DEPTH.test(standard)) return WATER.test(variable.name) ? 0 : 3;
  const isFloor =
    standard.startsWith('sea_floor_depth') && !WATER.test(variable.name.replace(/water_?depth/i, 'water'));
  if (isFloor && (!standard.endsWith('sea_surface') || text(variable, 'positive') === 'down')) return 1;
  if (WATER.test(`${variable.name}_${standard}`)) return 0;
  if (BED_NAME.test(variable.name)) return 2;
  const isSounding = isDepth(variable) && /depth|bathy/i.test(variable.name);
  return isSounding || (HEIGHT_NAME.test(variable.name) && !WATER.test(text(variable, 'long_name'))) ? 1 : 0;
}

/** `candidates` hold one value for each node, or for each face. */
export function findBed(
  file: string,
  candidates: Variable[],
  isOnNodes: (variable: Variable) => boolean,
  options: MeshOptions,
): Bed | undefined {
  const names = listWords(candidates.map(({ name }) => name)) || 'none';
  const read = (variable: Variable, isDown: boolean): Bed => {
    const metres = metresPerUnit(file, variable);
    const heights = valuesOf(variable).map((value) => value * (isDown ? -1 : 1) * (metres ?? 1) + 0);
    return {
      source: `${isDown ? 'minus ' : ''}${variable.name}`,
      isOnNodes: isOnNodes(variable),
      heights,
      hasUnit: metres !== undefined,
    };
  };
  if (options.bedVariable !== undefined) {
    const wanted = options.bedVariable.replace(/^-/, '');
    const variable = candidates.find(({ name }) => name === wanted);
    if (!variable)
      refuse(file, `it has no variable ${quoted(wanted)} with one value a node or face. It has: ${names}.`);
    const bed = read(variable, wanted !== options.bedVariable || isDepth(variable));
    return bed.heights.includes(NaN)
      ? refuse(file, `${quoted(wanted)} has missing values, so it cannot be the bed. Fill them in.`)
      : bed;
  }
  const score = (variable: Variable): number => rank(variable) && 2 * rank(variable) + Number(isOnNodes(variable));
  const ranked = candidates.filter(score).sort((a, b) => score(b) - score(a));
  for (const [index, variable] of ranked.entries()) {
    const bed = read(variable, isDepth(variable));
    if (bed.heights.includes(NaN)) {
      options.warn?.(`${file}: ${quoted(variable.name)} has missing values, so it is not used as the bed.`);
      continue;
    }
    const rival = ranked.at(index + 1);
    if (rival && score(rival) === score(variable)) {
      options.warn?.(
        `${file}: ${quoted(variable.name)} was taken for the bed, and not ${quoted(rival.name)}. Name one with bedVariable.`,
      );
    }
    return bed;
  }
  if (ranked.length === 0 && candidates.length > 0 && options.needsBed) {
    options.warn?.(
      `${file}: no variable is marked as the bed, so that is flat at 0. Name one with bedVariable: ${names}.`,
    );
  }
  return undefined;
}
