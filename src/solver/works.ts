import type { Patch } from '../patches/patch.ts';
import type { Stirrer } from './planner.ts';
import type { Timetable } from './timetable.ts';

/** For each structure: discharge, the levels upstream and downstream, and a breach's floor and its width. */
export const STRUCTURE_READINGS = 5;

/**
 * Something that acts on the water beside the scheme itself: walls, pools, culverts, losses. All threads make all calls,
 * but only the crew those of a stage.
 */
export interface Works extends Stirrer {
  /** Set if each thread keeps a state of its own through the stages, so that none may sit them out. */
  readonly needsEveryThread?: boolean;
  /** Before each attempt at a planned macro step. */
  begin?(timetable: Timetable): void;
  /** Before a stage's pass. A trial stage must change nothing that lasts. */
  enterStage?(timetable: Timetable, isTrial: boolean): void;
  /** Right after a patch's stage. */
  read?(patch: Patch, timetable: Timetable): void;
  /** Right after a patch's trial stage has left its residuals. */
  amendResiduals?(patch: Patch): void;
  /** Once the macro step stands, and before the barrier after which the mesh may change. */
  commit?(timetable: Timetable): void;
  /** On the first thread, fills in its structures' readings at a fractional tick of the committed macro step. */
  sample?(timetable: Timetable, at: number, row: number[]): void;
}
