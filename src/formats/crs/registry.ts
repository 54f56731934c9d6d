import { createRequire } from 'node:module';

export interface RegistryEntry {
  code: string;
  kind: string;
  name: string;
  unit: string | null;
  wkt: string | null;
  proj4: string | null;
}

const require = createRequire(import.meta.url);

export function lookUpEpsg(code: number): RegistryEntry | undefined {
  try {
    return require(`epsg-index/s/${code}.json`) as RegistryEntry;
  } catch {
    return undefined;
  }
}

function plainProj(text: string): string {
  const terms = text.split(/\s+/).filter((term) => !/^(\+no_defs|\+type=crs|\+units=m|\+towgs84=[0,]+|)$/.test(term));
  return terms.sort().join(' ');
}

let entries: RegistryEntry[] | undefined;

/** The projected and geographic systems. */
export function allEntries(): RegistryEntry[] {
  entries ??= Object.values(require('epsg-index/all.json') as Record<string, RegistryEntry>).filter(({ kind }) =>
    /PROJ|GEOG/.test(kind),
  );
  return entries;
}

/** The code of the same system in metres, which EPSG names without the `(ftUS)`. */
export function metricTwin(name: string): number | undefined {
  const wanted = name.replace(/ \(ft\w*\)$/, '');
  return Number(allEntries().find((entry) => entry.name === wanted && entry.unit === 'metre')?.code) || undefined;
}

/** The code of a PROJ string, if it names its datum or only one system has it. */
export function codeOfProj(text: string): number | undefined {
  const wanted = plainProj(text);
  const found = allEntries().filter(({ proj4 }) => proj4 && plainProj(proj4) === wanted);
  if (text.includes('+datum=WGS84'))
    return Number(found.find(({ name }) => name.startsWith('WGS 84'))?.code) || undefined;
  return found.length === 1 ? Number(found[0].code) : undefined;
}
