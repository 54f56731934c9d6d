export type Dimension = 'time' | 'length' | 'discharge' | 'speed';

export interface Unit {
  dimension: Dimension;
  /** The size of the unit in SI. */
  factor: number;
}

export const FOOT = 0.3048;
export const US_SURVEY_FOOT: number = 1200 / 3937;
const US_GALLON = 0.003785411784;

function bySpelling(rows: [spellings: string, factor: number][]): Map<string, number> {
  return new Map(rows.flatMap(([spellings, factor]) => spellings.split(' ').map((name) => [name, factor] as const)));
}

const times = bySpelling([
  ['ms', 0.001],
  ['s sec secs second seconds', 1],
  ['min mins minute minutes', 60],
  ['h hr hrs hour hours', 3600],
  ['d day days', 86_400],
]);

const lengths = bySpelling([
  ['m metre metres meter meters masl mamsl maod mod mahd mnap mngf mnn mnhn', 1],
  ['mm millimetre millimetres millimeter millimeters', 0.001],
  ['cm centimetre centimetres centimeter centimeters', 0.01],
  ['dm decimetre decimetres decimeter decimeters', 0.1],
  ['km kilometre kilometres kilometer kilometers', 1000],
  ['ft foot feet internationalfoot internationalfeet intlfoot intlfeet intlft ftintl footintl ift', FOOT],
  ['usft ftus footus ussurveyfoot ussurveyfeet surveyfoot surveyfeet usfoot usfeet feetus sft', US_SURVEY_FOOT],
  ['in inch inches', 0.0254],
]);

const volumes = bySpelling([
  ['m3 cbm cubicmetres cubicmeters', 1],
  ['l litre litres liter liters', 0.001],
  ['ml megalitres', 1000],
  ['ft3 cuft cubicfeet', FOOT ** 3],
]);

const discharges = bySpelling([
  ['cms cumec cumecs', 1],
  ['cfs cusec cusecs', FOOT ** 3],
  ['kcfs', 1000 * FOOT ** 3],
  ['gpm', US_GALLON / 60],
  ['mgd', (1e6 * US_GALLON) / 86_400],
]);

/** Reads `m3/s`, `m³ s-1`, `m3_s`, `m3s`, `mm per hour` and the like. */
export function parseUnit(text: string): Unit | undefined {
  const name = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[-\u2212]1$|[\s_^*.·-]/g, '');
  const isRate = /^m[\s_./]+s/i.test(text);
  for (const [dimension, known] of [
    ['time', times],
    ['length', lengths],
    ['discharge', discharges],
  ] as const) {
    const factor = known.get(name);
    if (factor !== undefined && !(isRate && name === 'ms')) return { dimension, factor };
  }
  for (const [timeName, seconds] of times) {
    if (!name.endsWith(timeName) || timeName === 'ms') continue;
    const amount = name.slice(0, -timeName.length).replace(/(\/|per|p)$/, '');
    const [volume, length] = [volumes.get(amount), lengths.get(amount)];
    if (volume !== undefined) return { dimension: 'discharge', factor: volume / seconds };
    if (length !== undefined) return { dimension: 'speed', factor: length / seconds };
  }
  // A height with its datum: `m NAP`, `ft NAVD88`.
  const height = lengths.get(/^(m|cm|ft|met(?:er|re)s?|feet)[ +][^/]{3,}$/i.exec(text)?.[1].toLowerCase() ?? '');
  return height === undefined ? undefined : { dimension: 'length', factor: height };
}
