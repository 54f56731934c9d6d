// What a patch reads of the patches around it. States need no copying: ghosts point at their owners' records.
import * as L from '../kernel/layout.ts';
import { type Arenas, addressOf } from './arenas.ts';
import type { Patch } from './patch.ts';

const GHOST_WORDS = L.GHOST_BYTES >> 2;
const STATE = L.GHOST_STATE >> 2;
const OWNER = L.GHOST_PATCH >> 2;
const CELL = L.GHOST_CELL >> 2;

/** The address of a cell's record in one of its patch's arrays. */
function recordOf(arenas: Arenas, owner: number, array: number, bytes: number, cell: number): number {
  return arenas.of(owner).i32[(addressOf(owner) + array) >> 2] + cell * bytes;
}

/** Points each ghost at its owner, given the patch and first cell of every leaf, and lists the patches in contact. */
export function linkGhosts(arenas: Arenas, patch: Patch, patchOf: Int32Array, cellOf: Uint16Array): void {
  const { i32 } = patch.arena;
  const contacts = patch.get(L.CONTACTS) >> 2;
  const near = patch.get(L.NEAR_COUNT);
  let contactsEnd = contacts;
  let hasMoved = false;
  patch.set(L.HAS_FAR_GHOSTS, 0);
  for (let cell = patch.own, at = patch.ghostAt(cell), total = patch.get(L.TOTAL_COUNT); cell < total; cell++) {
    const piece = i32[at + (L.GHOST_PIECE >> 2)];
    const owner = patchOf[piece >> 2];
    i32[at + OWNER] = owner;
    i32[at + CELL] = cellOf[piece >> 2] + (piece & 3);
    let state = recordOf(arenas, owner, L.STATES, L.STATE_BYTES, i32[at + CELL]);
    if (arenas.of(owner) !== patch.arena) {
      state = patch.get(L.MIRRORS) + (cell - patch.own) * L.STATE_BYTES;
      patch.set(L.HAS_FAR_GHOSTS, 1);
    }
    hasMoved ||= i32[at + STATE] !== state;
    i32[at + STATE] = state;
    at += GHOST_WORDS;
    if (cell >= near) continue;
    let contact = contacts;
    while (contact < contactsEnd && i32[contact] !== owner) contact += 2;
    if (contact === contactsEnd) {
      i32[contact] = owner;
      i32[contact + 1] = 0;
      contactsEnd += 2;
    }
    i32[contact + 1]++;
  }
  patch.set(L.CONTACT_COUNT, (contactsEnd - contacts) / 2);
  if (hasMoved) patch.set(L.SCHEDULED, 0);
  if (patch.get(L.FIRST_GHOST_GROUND) !== 0) pullGrounds(arenas, patch);
  if (patch.get(L.GROUNDS) !== 0) pullFloodDepths(arenas, patch);
}

/** Gives a new patch's ghosts their owners' ground records. */
function pullGrounds(arenas: Arenas, patch: Patch): void {
  const { i32 } = patch.arena;
  const numbers = patch.groundNumbers;
  let number = patch.get(L.FIRST_GHOST_GROUND);
  for (let cell = patch.own, at = patch.ghostAt(cell); cell < numbers.length; cell++, at += GHOST_WORDS) {
    const source = arenas.of(i32[at + OWNER]);
    const theirs = source.u16[recordOf(arenas, i32[at + OWNER], L.GROUND_NUMBERS, 2, i32[at + CELL]) >> 1];
    if (theirs === 0) continue;
    const from = recordOf(arenas, i32[at + OWNER], L.GROUNDS, L.GROUND_BYTES, theirs) >> 2;
    const to = (patch.get(L.GROUNDS) + number * L.GROUND_BYTES) >> 2;
    for (let word = 0; word < L.GROUND_BYTES >> 2; word++) i32[to + word] = source.i32[from + word];
    numbers[cell] = number++;
  }
  patch.kernel.settleGrounds(patch.address, patch.own, numbers.length);
  patch.set(L.FIRST_GHOST_GROUND, 0);
}

/** Those of the second ring depend on cells beyond it, which may change without making this patch stale. */
function pullFloodDepths(arenas: Arenas, patch: Patch): void {
  const { i32 } = patch.arena;
  const total = patch.get(L.TOTAL_COUNT);
  for (let cell = patch.get(L.NEAR_COUNT), at = patch.ghostAt(cell); cell < total; cell++, at += GHOST_WORDS) {
    const body = recordOf(arenas, i32[at + OWNER], L.BODIES, L.BODY_BYTES, i32[at + CELL]);
    const to = patch.get(L.BODIES) + cell * L.BODY_BYTES;
    i32[(to + L.FLOOD_DEPTH) >> 2] = arenas.of(i32[at + OWNER]).i32[(body + L.FLOOD_DEPTH) >> 2];
  }
}

/** The kernel sees one memory, so the states of ghosts whose owners are in another are copied before it reads them. */
export function mirrorFarGhosts(arenas: Arenas, patch: Patch): void {
  if (patch.get(L.HAS_FAR_GHOSTS) === 0) return;
  const { i32, f64 } = patch.arena;
  for (let at = patch.ghostAt(patch.own), end = patch.ghostAt(patch.get(L.TOTAL_COUNT)); at < end; at += GHOST_WORDS) {
    const source = arenas.of(i32[at + OWNER]);
    if (source === patch.arena) continue;
    const from = recordOf(arenas, i32[at + OWNER], L.STATES, L.STATE_BYTES, i32[at + CELL]) >> 3;
    const to = i32[at + STATE] >> 3;
    for (let word = 0; word < L.STATE_BYTES >> 3; word++) f64[to + word] = source.f64[from + word];
  }
}

/** Fetches the near ghosts' keys if an owner's have changed since round `since`. Returns whether any rose. */
export function pullKeys(arenas: Arenas, patch: Patch, since: number): boolean {
  const { i32 } = patch.arena;
  let isNews = false;
  for (let at = patch.get(L.CONTACTS) >> 2, left = patch.get(L.CONTACT_COUNT); left > 0 && !isNews; left--, at += 2) {
    isNews = arenas.of(i32[at]).i32[(addressOf(i32[at]) + L.KEYS_CHANGED_AT) >> 2] >= since;
  }
  if (!isNews) return false;
  let rose = false;
  for (let cell = patch.own, at = patch.ghostAt(cell), near = patch.get(L.NEAR_COUNT); cell < near; cell++) {
    const detail = recordOf(arenas, i32[at + OWNER], L.DETAILS, L.DETAIL_BYTES, i32[at + CELL]);
    const key = arenas.of(i32[at + OWNER]).i32[(detail + L.KEY) >> 2];
    rose ||= key > i32[patch.keyAt(cell)];
    i32[patch.keyAt(cell)] = key;
    at += GHOST_WORDS;
  }
  return rose;
}

/** Returns whether any ghost's class changed. */
export function pullClasses(arenas: Arenas, patch: Patch): boolean {
  const { i32, u8 } = patch.arena;
  let changed = false;
  for (let cell = patch.own, at = patch.ghostAt(cell), total = patch.get(L.TOTAL_COUNT); cell < total; cell++) {
    const body = recordOf(arenas, i32[at + OWNER], L.BODIES, L.BODY_BYTES, i32[at + CELL]);
    const timeClass = arenas.of(i32[at + OWNER]).u8[body + L.CLASS];
    changed ||= timeClass !== u8[patch.classAt(cell)];
    u8[patch.classAt(cell)] = timeClass;
    at += GHOST_WORDS;
  }
  return changed;
}
