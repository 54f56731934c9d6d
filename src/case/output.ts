import { featureProperty, openTable, readObserved } from '../formats/index.ts';
import { formatPoint } from '../mesh/geometry.ts';
import { locatePoints } from '../mesh/locate.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import type { Gauge, Model, Section } from '../model/model.ts';
import type { Observation, ObservedPeak } from '../model/observations.ts';
import type { Places } from '../model/places.ts';
import { listWords } from '../support/nearest.ts';
import type { Domain } from './domain.ts';
import { entriesOf, type Inputs } from './inputs.ts';
import { touchMesh } from './overlap.ts';
import { resolvePlaces } from './places.ts';
import type { LinesSpec } from './schema/basics.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolveLine, resolveLines, resolvePoints } from './shapes.ts';

type OutputSpec = CompleteCase['output'];

/** A gauge may be called `file`, but is then a point. */
function isSelection(entry: object): entry is { file: string } {
  return 'file' in entry && typeof entry.file === 'string';
}

/** Gauges outside the mesh are left out, with a warning. */
export async function resolveGauges(inputs: Inputs, spec: OutputSpec['gauges'] = {}, mesh: Mesh): Promise<Gauge[]> {
  const given = new Map<string, { position: Point; key: string }>();
  const add = (name: string, position: Point, key: string): void => {
    if (given.has(name)) throw inputs.error(key, `the gauge "${name}" is also in ${given.get(name)!.key}. Rename one.`);
    given.set(name, { position, key });
  };
  for (const [entry, key] of entriesOf(spec, 'output.gauges')) {
    if (typeof entry === 'string' || isSelection(entry)) {
      for (const { name, position } of await resolvePoints(inputs, key, entry)) add(name, position, key);
    } else for (const [name, position] of Object.entries(entry)) add(name, position, `${key}.${name}`);
  }
  const positions = [...given.values()].map(({ position }) => position);
  const triangles = locatePoints(mesh, positions);
  return [...given].flatMap(([name, { position, key }], index) => {
    if (triangles[index] >= 0) return [{ name, position, triangle: triangles[index] }];
    inputs.warn(key, `the gauge "${name}" at ${formatPoint(position)} is outside the mesh, and is left out.`);
    return [];
  });
}

async function resolveNamedLines(
  inputs: Inputs,
  key: string,
  spec: OutputSpec['sections'] = {},
): Promise<Map<string, Point[]>> {
  const lines = new Map<string, Point[]>();
  if (typeof spec === 'string' || (isSelection(spec) && 'layer' in spec)) {
    for (const [index, feature] of (await resolveLines(inputs, key, spec as LinesSpec)).entries()) {
      const name = String(featureProperty(feature, 'name') ?? featureProperty(feature, 'id') ?? index + 1);
      if (lines.has(name)) throw inputs.error(key, `two lines are named "${name}". Rename one.`);
      lines.set(name, feature.line);
    }
  } else {
    for (const [name, line] of Object.entries(spec as Record<string, LinesSpec>)) {
      lines.set(name, await resolveLine(inputs, `${key}.${name}`, line));
    }
  }
  return lines;
}

export async function resolveSections(
  inputs: Inputs,
  spec: OutputSpec['sections'],
  domain: Domain,
): Promise<Section[]> {
  const sections = await resolveNamedLines(inputs, 'output.sections', spec);
  const lines = [...sections.values()].map((line) => Float64Array.from(line.flat()));
  const isOnMesh = touchMesh(domain, lines);
  return [...sections].map(([name, line], index) => {
    if (!isOnMesh[index]) {
      inputs.warn(`output.sections.${name}`, 'the line lies outside the mesh, so its discharge will be 0.');
    }
    return { name, line };
  });
}

/** What a case gives for its results alone, which the solver never sees. */
export interface Reported {
  observed: Observation[];
  observedPeaks: ObservedPeak[];
  places?: Places;
  profiles: Section[];
}

async function resolveProfiles(inputs: Inputs, spec: OutputSpec['profiles'], mesh: Mesh): Promise<Section[]> {
  return [...(await resolveNamedLines(inputs, 'output.profiles', spec))].map(([name, line]) => {
    const stray = line[locatePoints(mesh, line).indexOf(-1)];
    if (stray) {
      inputs.warn(
        `output.profiles.${name}`,
        `${formatPoint(stray)} is outside the mesh, where the profile has no values.`,
      );
    }
    return { name, line };
  });
}

export async function resolveReported(inputs: Inputs, spec: OutputSpec, model: Model): Promise<Reported> {
  if (!model.maps && (spec.places ?? spec.profiles) !== undefined) {
    throw inputs.error('output.maps', 'places and profiles are read from the maps, so leave those on.');
  }
  return {
    ...(await resolveObserved(inputs, spec.observed, model.gauges, model.sections)),
    places: spec.places === undefined ? undefined : await resolvePlaces(inputs, spec.places, model.mesh),
    profiles: await resolveProfiles(inputs, spec.profiles, model.mesh),
  };
}

async function resolveObserved(
  inputs: Inputs,
  spec: OutputSpec['observed'] = [],
  gauges: Gauge[],
  sections: Section[],
): Promise<{ observed: Observation[]; observedPeaks: ObservedPeak[] }> {
  const observed: Observation[] = [];
  const observedPeaks: ObservedPeak[] = [];
  for (const [entry, key] of entriesOf(spec, 'output.observed')) {
    const { file, quantity: usual, ...options } = typeof entry === 'string' ? { file: entry } : entry;
    const reading = { ...options, start: inputs.start?.date, warn: inputs.hear };
    const { series, peaks } = await inputs.read(key, file, async (path) =>
      readObserved(await openTable(path, reading), reading),
    );
    const strays = new Set<string>();
    const nameAmong = (places: { name: string }[], written: string): string | undefined => {
      const place =
        places.find(({ name }) => name === written) ??
        places.find(({ name }) => name.toLowerCase() === written.toLowerCase());
      if (!place) strays.add(written);
      return place?.name;
    };
    for (const { gauge, quantity: stated, times, values } of series) {
      const isSection = sections.some(({ name }) => name === gauge) && !gauges.some(({ name }) => name === gauge);
      const quantity = stated ?? (isSection ? 'discharge' : (usual ?? 'level'));
      const name = nameAmong(quantity === 'discharge' ? sections : gauges, gauge);
      if (name === undefined) continue;
      observed.push({ name, quantity, times: [...times], values: [...values] });
      if (stated || usual || isSection) continue;
      inputs.warn(key, `${file} was read as levels. To say so, or not, write {file, quantity: level} or depth.`);
    }
    for (const { gauge, position: _position, ...peak } of peaks) {
      const name = nameAmong(gauges, gauge);
      if (name !== undefined) observedPeaks.push({ gauge: name, ...peak });
    }
    if (strays.size > 0) inputs.warn(key, `no gauge or section matches ${listWords(strays)} in ${file}.`);
  }
  return { observed, observedPeaks };
}
