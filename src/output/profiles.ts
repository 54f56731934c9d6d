import { between, distance } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Section } from '../model/model.ts';
import { csvRow } from './csv.ts';
import { singleDigits } from './place-table.ts';
import type { Probe } from './probe.ts';

export const PROFILE_COLUMNS = ['ground', 'max_level', 'arrival_time', 'peak_time'] as const;

const FEWEST_STEPS = 500;

/** The line's corners, and round distances between them. They do not depend on the mesh, so runs can be compared. */
function stationsOf(line: Point[]): { along: number; position: Point }[] {
  const legs = line.slice(1).map((to, i) => [line[i], to]);
  const length = legs.reduce((sum, [from, to]) => sum + distance(from, to), 0);
  const decade = 10 ** Math.floor(Math.log10(length / FEWEST_STEPS));
  const step = decade * ([5, 2].find((factor) => factor * decade * FEWEST_STEPS <= length) ?? 1);
  const stations = [{ along: 0, position: line[0] }];
  for (const [from, to] of legs) {
    const start = stations.at(-1)!.along;
    const end = start + distance(from, to);
    for (let multiple = Math.ceil(start / step + 1e-3); multiple < end / step - 1e-3; multiple++) {
      stations.push({ along: multiple * step, position: between(from, to, (multiple * step - start) / (end - start)) });
    }
    stations.push({ along: end, position: to });
  }
  return stations;
}

export function profilesCsv(profiles: Section[], probe: Probe): string {
  const rounded = (metres: number): number => Number(metres.toFixed(6));
  const rows = profiles.flatMap(({ name, line }) =>
    stationsOf(line).map(({ along, position }) => {
      const reading = probe.atPoint(...position);
      const values = PROFILE_COLUMNS.map((column) => singleDigits(reading[column]));
      return csvRow([name, ...[along, ...position].map(rounded), ...values]);
    }),
  );
  return csvRow(['profile', 'distance', 'x', 'y', ...PROFILE_COLUMNS]) + rows.join('');
}
