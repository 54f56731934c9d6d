import type { Model, Series } from '../model/model.ts';
import { ALARM, alarmRow, raise } from './alarms.ts';
import type { Records } from './clock.ts';
import { integral } from './series.ts';

/** A withdrawal may lack this share of its volume over the whole run. */
const MOST_SHORTFALL = 0.01;
/** A rating's outlet may miss its curve by this share, in each of so many spells of the run, */
const MOST_DEPARTURE = 0.1;
const SPELLS = 12;
/** or by more while it lets out less than this share of the curve's greatest discharge. */
const TRICKLE = 0.01;
/** Open sides may let in this share of the water that is there for other reasons. */
const MOST_INVENTED = 0.05;

/** Compares the water that each boundary and source moved with what the case asked of it. */
export class Audit {
  private readonly model: Model;
  /** For each boundary and then each source: its series, and the volume that this takes out in the whole run. */
  private readonly withdrawals: ({ discharge: Series; volume: number } | undefined)[];

  constructor(model: Model) {
    this.model = model;
    this.withdrawals = [...model.boundaries, ...model.sources].map((entry) => {
      if (!('discharge' in entry)) return undefined;
      const { discharge } = entry;
      const taken = { times: discharge.times, values: discharge.values.map((value) => Math.max(0, -value)) };
      const volume = integral(taken, 0, model.time.end);
      return volume > 0 ? { discharge, volume } : undefined;
    });
  }

  /** Enters the volumes that a boundary or source let in and out in a macro step. The ledger must hold them already. */
  enter(records: Records, entry: number, start: number, end: number, entered: number, left: number): void {
    const { alarms } = records;
    const row = alarmRow(entry);
    const withdrawal = this.withdrawals[entry];
    alarms[row + ALARM.entered] += entered;
    alarms[row + ALARM.delivered] += left - entered;
    if (withdrawal) {
      alarms[row + ALARM.asked] -= integral(withdrawal.discharge, start, end);
      const shortfall = alarms[row + ALARM.asked] - alarms[row + ALARM.delivered];
      if (shortfall > MOST_SHORTFALL * withdrawal.volume) raise(alarms, row + ALARM.fellShortAt, end);
    } else if (this.model.boundaries[entry]?.kind === 'open') {
      const invented = alarms[row + ALARM.entered];
      const rest = records.clock.initialVolume + records.clock.volumeIn - invented;
      if (invented > MOST_INVENTED * rest) raise(alarms, row + ALARM.inventedAt, end);
    }
  }
}

/**
 * Enters the volume that a rating curve asked for in the macro step that ended at `time`, after `Audit.enter`. It is
 * judged in spells, of which three in a row must miss the curve: the first water to arrive is a front, which follows none.
 */
export function auditRating(
  alarms: Float64Array,
  row: number,
  rating: Series,
  volume: number,
  time: number,
  end: number,
): void {
  const asked = (alarms[row + ALARM.asked] += volume);
  const delivered = alarms[row + ALARM.delivered];
  const spell = time - alarms[row + ALARM.spellStart];
  if (spell < end / SPELLS) return;
  const larger = Math.max(asked, delivered);
  const isOff =
    larger > TRICKLE * rating.values.at(-1)! * spell && Math.abs(asked - delivered) > MOST_DEPARTURE * larger;
  alarms[row + ALARM.missedSpells] = isOff ? alarms[row + ALARM.missedSpells] + 1 : 0;
  if (alarms[row + ALARM.missedSpells] > 2) raise(alarms, row + ALARM.fellShortAt, time);
  alarms[row + ALARM.asked] = alarms[row + ALARM.delivered] = 0;
  alarms[row + ALARM.spellStart] = time;
}
