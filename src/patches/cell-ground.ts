import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { Sampler } from '../model/field.ts';
import { CellTable } from '../terrain/cell-table.ts';
import type { FineGround } from '../terrain/fine-ground.ts';
import { Survey } from '../terrain/survey.ts';
import type { GroundRecords } from './ground-records.ts';

export const NO_RECORD = -1;

/** Makes cells' tables, which depend on the case alone. */
export class CellGround {
  readonly survey: Survey;
  private readonly table: CellTable;
  private readonly startingLevel: (survey: Survey) => number;

  /** `manning` is absent where roughness is the same everywhere. */
  constructor(ground: FineGround, manning: Sampler | undefined, startingLevel: (survey: Survey) => number) {
    this.survey = new Survey(ground);
    this.table = new CellTable(this.survey, manning);
    this.startingLevel = startingLevel;
  }

  /** Adds a record with a piece's table, unless it is a plane. If it hides terrain, it is left surveyed. */
  tabulate(geometry: NodeGeometry, piece: number, records: GroundRecords): number {
    if (!geometry.hidesTerrain) return NO_RECORD;
    const { survey, table } = this;
    geometry.survey(piece, survey);
    table.measure();
    if (table.isPlane) return NO_RECORD;
    table.fill(this.startingLevel(survey));
    const record = records.addBlank();
    records.writeCell(record, table);
    return record;
  }
}
