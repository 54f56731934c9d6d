import { linesByTriangle } from '../mesh/clip.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import { nudgeLines } from '../mesh/nudge.ts';
import type { Section } from '../model/model.ts';

/** Where to look for the edges whose fluxes the sections count. */
export interface SectionEdges {
  /** As `nudgeLines` has them. */
  lines: Point[][];
  /** The sections that pass through each base triangle. */
  byRoot: Map<number, number[]>;
}

export function findSectionEdges(mesh: Mesh, sections: Section[]): SectionEdges {
  const drawn = sections.map(({ line }) => line);
  const lines = nudgeLines(mesh, drawn).map(({ points }) => points);
  return { lines, byRoot: linesByTriangle(mesh, lines) };
}
