import type { Effort, Status } from './protocol.ts';
import type { SharedState } from './shared-state.ts';
import type { Statistics } from './types.ts';

/** The coordinator's own totals. */
export interface Timings {
  setup: number;
  partition: number;
  snapshot: number;
  serial: number;
  repartitions: number;
  moved: number;
}

export function statisticsOf(
  status: Status,
  efforts: Effort[],
  timings: Timings,
  { parts, model }: SharedState,
): Statistics {
  const { clock, sectionVolumes, poolVolumes, breachTimes } = status.records;
  const initial = (model.structures?.pools ?? []).reduce((sum, { volume }) => sum + volume, clock.initialVolume);
  const final = poolVolumes.reduce((sum, volume) => sum + volume, status.volume);
  const breachTime = Math.min(...breachTimes);
  const { setup, partition, snapshot, serial, repartitions, moved } = timings;
  const meanOf = (key: keyof Effort): number => efforts.reduce((sum, effort) => sum + effort[key], 0) / efforts.length;
  const scale = Math.max(initial, clock.volumeIn);
  const classes = Array.from(status.mean, (mean, level) => ({ busiest: status.busiest[level], mean }));
  return {
    time: clock.time,
    steps: clock.steps,
    cellUpdates: clock.cellUpdates,
    remeshes: clock.remeshes,
    retakes: clock.retakes,
    cells: { initial: clock.initialCells, final: clock.cells, max: clock.mostCells },
    shorelineSplits: clock.shorelineSplits,
    volume: {
      initial,
      final,
      in: clock.volumeIn,
      out: clock.volumeOut,
      error: scale > 0 ? (final - initial - clock.volumeIn + clock.volumeOut) / scale : 0,
    },
    sectionVolumes: [...sectionVolumes],
    maxSpeed: clock.maxSpeed,
    ...(breachTime <= clock.time && { breachTime }),
    limit: status.limit,
    seconds: {
      setup,
      solve: meanOf('solveSeconds'),
      remesh: meanOf('remeshSeconds'),
      partition,
      snapshot,
      serial,
      wait: meanOf('waitSeconds'),
    },
    work: {
      parts,
      classes: classes.slice(0, classes.findLastIndex(({ mean }) => mean > 0) + 1),
      byThread: efforts.map(({ cellStages }) => cellStages),
      halo: status.halo,
      barriers: efforts[0].barriers,
      repartitions,
      movedShare: repartitions > 0 ? moved / repartitions : 0,
    },
  };
}
