import { ALL_CLASSES, type Patch } from '../patches/patch.ts';
import type { Timetable } from '../solver/timetable.ts';
import * as L from '../kernel/layout.ts';

/** The entry of a patch's parts that holds in the stages whose slowest active class is `level`. */
export function slotOf(level: number, slowest: number): number {
  return level === slowest ? ALL_CLASSES : level;
}

/** The counted work of the planned macro step under the present partition, which threads may even out by stealing. */
export class WorkBalance {
  /** For each kind of stage, by slowest active class, over all stages of that kind: the busiest part's work and the mean. */
  readonly busiest = new Float64Array(L.MAX_CLASS + 1);
  readonly mean = new Float64Array(L.MAX_CLASS + 1);
  /** The busiest parts' work over the mean. */
  imbalance = 1;
  /** Of all parts together, in cell stages. */
  work = 0;
  /** Reconstructions of ghosts. */
  halo = 0;
  private readonly loads: Float64Array;

  constructor(parts: number) {
    this.loads = new Float64Array(parts);
  }

  measure(patches: Patch[], timetable: Timetable): void {
    const { loads, busiest, mean } = this;
    let allBusiest = 0;
    let allMean = 0;
    busiest.fill(0);
    mean.fill(0);
    this.halo = 0;
    for (let level = 0; level <= timetable.slowest; level++) {
      const stages = timetable.stagesUpTo(level);
      loads.fill(0);
      for (let i = 0; i < patches.length; i++) {
        const patch = patches[i];
        if (!patch.isAwake) continue;
        loads[patch.part(slotOf(level, timetable.slowest))] += stages * patch.work(level);
        this.halo += stages * (patch.get(L.SLOPE_ENDS + 4 * level) - patch.get(L.UPDATE_ENDS + 4 * (2 * level + 2)));
      }
      for (let part = 0; part < loads.length; part++) {
        busiest[level] = Math.max(busiest[level], loads[part]);
        mean[level] += loads[part] / loads.length;
      }
      allBusiest += busiest[level];
      allMean += mean[level];
    }
    this.work = allMean * loads.length;
    this.imbalance = allMean > 0 ? allBusiest / allMean : 1;
  }
}
