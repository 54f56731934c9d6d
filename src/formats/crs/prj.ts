// The .prj file beside a raster, a mesh or a layer.
import { statSync } from 'node:fs';
import { companionFile } from '../file.ts';
import { quoted, refuse } from '../refusal.ts';
import { decodeText, readText } from '../text/decode.ts';
import { FOOT, parseUnit, US_SURVEY_FOOT } from '../units.ts';
import { parseCrs } from './crs.ts';
import type { Crs } from './recognise.ts';

export interface Declared {
  crs?: Crs;
  /** Metres in a unit of height. */
  verticalUnit?: number;
}

/** ArcInfo gives a unit by its name, or as the number of them in a metre. */
function arcInfoUnit(path: string, text: string, foot: number): number | undefined {
  if (text === '' || text === 'NO') return undefined;
  if (Number(text) > 0) return 1 / Number(text);
  const unit = parseUnit(text);
  if (unit?.dimension === 'length') return text === 'FEET' ? foot : unit.factor;
  return refuse(path, `the unit ${quoted(text)} is unknown. Write METERS or FEET.`);
}

/** ArcInfo's form, which comes with ASCII grids: lines such as `Projection UTM` and `Zone 56`. */
async function fromArcInfo(path: string, text: string): Promise<Declared> {
  const entry = (key: string): string => new RegExp(`^${key}[ \\t]+(\\S+)`, 'im').exec(text)?.[1].toUpperCase() ?? '';
  const [projection, datum, zone] = [entry('projection'), entry('datum'), Number(entry('zone'))];
  const verticalUnit = arcInfoUnit(path, entry('zunits'), FOOT);
  const isKnown = /^(WGS84|NAD83|NAD27)$/.test(datum);
  if (isKnown && projection === 'GEOGRAPHIC' && /^(DD|)$/.test(entry('units'))) {
    return { crs: await parseCrs(`+proj=longlat +datum=${datum}`, path), verticalUnit };
  }
  const [xShift, yShift] = [Number(entry('xshift')), Number(entry('yshift'))];
  if (!isKnown || projection !== 'UTM' || xShift !== 0 || (yShift !== 0 && yShift !== 1e7)) {
    const remedy =
      'Replace its text with the EPSG code, such as EPSG:2229, and give the unit of heights as verticalUnit.';
    refuse(path, `of ArcInfo's old form, only UTM and degrees on WGS84, NAD83 or NAD27 are read. ${remedy}`);
  }
  const metres = arcInfoUnit(path, entry('units'), US_SURVEY_FOOT) ?? 1;
  const utm = `+proj=utm +zone=${Math.abs(zone)}${zone < 0 || yShift > 0 ? ' +south' : ''} +datum=${datum}`;
  return { crs: await parseCrs(metres === 1 ? utm : `${utm} +to_meter=${metres}`, path), verticalUnit };
}

async function fromText(path: string, text: string): Promise<Declared> {
  // ArcGIS writes this identifier for a system that it does not know.
  if (text === '' || text.startsWith('{B286C06B')) return {};
  if (/^projection\s/im.test(text)) return fromArcInfo(path, text);
  const crs = await parseCrs(text, path);
  return { crs, verticalUnit: crs.verticalUnit };
}

/** The same from the bytes of such a file, as in an archive. */
export function parsePrj(path: string, bytes: Uint8Array): Promise<Declared> {
  return fromText(path, decodeText(bytes, path).trim());
}

/** What the .prj file beside this one says. An empty one says nothing. */
export async function readPrj(file: string): Promise<Declared> {
  const path = companionFile(file, 'prj');
  return path && statSync(path).size > 0 ? fromText(path, readText(path, { limit: 2 ** 20 }).trim()) : {};
}
