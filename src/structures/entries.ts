// The structures' entries in the patches' lists, as src/kernel/structure-layout.ts declares them.
import * as L from '../kernel/layout.ts';
import * as S from '../kernel/structure-layout.ts';
import type { Patch } from '../patches/patch.ts';

export interface Entry {
  patch: Patch;
  address: number;
  /** The structure's number. */
  index: number;
  /** A side, or a culvert's cell. */
  place: number;
}

export function valueOf({ patch, address }: Pick<Entry, 'patch' | 'address'>, field: number): number {
  return patch.arena.f64[(address + field) >> 3];
}

export function setValue({ patch, address }: Entry, field: number, value: number): void {
  patch.arena.f64[(address + field) >> 3] = value;
}

/** The entries of one kind, for each patch that has any. Their order follows the mesh, whatever the patches. */
export function entriesByPatch(patches: Patch[], kind: number): Map<Patch, Entry[]> {
  const found = new Map<Patch, Entry[]>();
  for (const patch of patches) {
    const entries: Entry[] = [];
    for (let i = 0; i < patch.get(L.STRUCTURE_COUNT); i++) {
      const address = patch.fixture(L.STRUCTURES, i);
      const entry = { patch, address, index: patch.fixtureIndex(address), place: patch.fixturePlace(address) };
      if (valueOf(entry, S.KIND) === kind) entries.push(entry);
      i += valueOf(entry, S.FOLLOWERS);
    }
    if (entries.length > 0) found.set(patch, entries);
  }
  return found;
}

/** The level of a cell's water, or its lowest ground. Ghosts have no depth of their own. */
export function levelIn(patch: Patch, cell: number): number {
  return patch.flatLevel(cell, patch.depth(cell));
}
