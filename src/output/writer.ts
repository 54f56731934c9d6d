import { appendFileSync, existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expandMesh } from '../forest/expand.ts';
import type { FloodMaps, Frame, Samples, SolverState } from '../engine/types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { Places } from '../model/places.ts';
import { arrayBytes } from '../support/garbage.ts';
import { overwriteJson, writeJson, writeText } from './atomic.ts';
import { type FoundCheckpoint, type OutputPosition, readCheckpoint, writeCheckpoint } from './checkpoint.ts';
import { csvRow } from './csv.ts';
import { hashFile } from './digest.ts';
import { removePartials, removeResults } from './folder.ts';
import { FrameStore } from './frames.ts';
import { type ModelGround, storedForm, writeGround } from './ground.ts';
import { compileHeights, type Heights } from './laying.ts';
import { FILES, type TableName } from './layout.ts';
import { mapVariables, timedFrom } from './maps.ts';
import { writePlaceTable } from './place-table.ts';
import { Probe } from './probe.ts';
import { profilesCsv } from './profiles.ts';
import type { InputDigest, Precision, RunRecord, Summary, TriangleMesh } from './records.ts';
import { riskCsv, riskMatrix } from './risk.ts';
import { Table } from './table.ts';
import { writeUgrid } from './ugrid.ts';

export interface OutputPlan {
  record: RunRecord;
  mesh: Mesh;
  ground: ModelGround;
  precision: Precision;
  places?: Places;
}

interface OpenOutput extends OutputPlan {
  frames: FrameStore;
  tables: Record<Exclude<TableName, 'structures'>, Table> & { structures?: Table };
  heights?: Heights;
}

/** Ground of more than this is written while the run goes on. */
const PROMPT_GROUND_BYTES = 4 << 20;

/** Rows for each time and each name, from values that run in that order. */
function sampleRows(times: number[], named: { name: string }[], values: number[]): string {
  const width = values.length / (times.length * named.length);
  let next = 0;
  return times
    .flatMap((time) => named.map(({ name }) => csvRow([time, name, ...values.slice(next, (next += width))])))
    .join('');
}

/** All the reading and writing of a results folder during a run. It lives in a thread of its own. */
export class Writer {
  readonly #directory: string;
  #output!: OpenOutput;
  #groundWritten?: Promise<void>;

  constructor(directory: string) {
    this.#directory = directory;
  }

  digest(paths: string[]): InputDigest[] {
    return paths.map((path) => ({ path, sha256: hashFile(path).digest('hex') }));
  }

  findCheckpoint(): Promise<FoundCheckpoint> {
    return readCheckpoint(this.#directory);
  }

  /** Starts a run in place of any earlier one. The first file written is a checkpoint. */
  async begin(plan: OutputPlan, notes: unknown): Promise<void> {
    const position = { frames: { entries: [] }, tables: {} };
    removeResults(this.#directory);
    await writeCheckpoint(this.#directory, { record: plan.record, position, notes });
    await this.reopen(plan, position, false);
  }

  /** Takes the folder back to a checkpoint, and returns warnings. */
  async reopen(plan: OutputPlan, position: OutputPosition, isFallback: boolean): Promise<string[]> {
    const directory = this.#directory;
    const table = (name: TableName): Table => new Table(directory, name, position.tables[name]);
    const tables = {
      gauges: table('gauges'),
      sections: table('sections'),
      history: table('history'),
      ...(plan.record.structures && { structures: table('structures') }),
    };
    const frames = new FrameStore(directory, plan.record, plan.precision, position.frames);
    this.#output = { ...plan, frames, tables };

    // A damaged checkpoint must not become the previous one.
    if (isFallback) renameSync(join(directory, FILES.previousCheckpoint), join(directory, FILES.checkpoint));
    removePartials(directory);
    await writeJson(join(directory, FILES.record), plan.record);
    await this.#storeGround(plan);
    const warnings: string[] = [];
    for (const store of [...Object.values(tables), frames]) warnings.push(...(await store.rewind()));
    return warnings;
  }

  async #storeGround({ mesh, ground }: OutputPlan): Promise<void> {
    const path = join(this.#directory, FILES.ground);
    if (existsSync(path)) return;
    const written = writeGround(path, mesh, ground);
    if (arrayBytes(ground) <= PROMPT_GROUND_BYTES) return written;
    this.#groundWritten = written;
    // The last summary reports a failure.
    written.catch(() => {});
  }

  frame(frame: Frame): Promise<void> {
    const { frames, mesh } = this.#output;
    return frames.add(frame, (shape) => expandMesh(mesh, shape));
  }

  publishFrames(): Promise<void> {
    return this.#output.frames.publish();
  }

  samples({ times, gauges, sections, structures = [] }: Samples): void {
    const { record, tables } = this.#output;
    tables.gauges.append(sampleRows(times, record.gauges, gauges));
    tables.sections.append(sampleRows(times, record.sections, sections));
    tables.structures?.append(sampleRows(times, record.structures ?? [], structures));
  }

  history(row: number[]): void {
    this.#output.tables.history.append(csvRow(row));
  }

  async maps(gathered: FloodMaps, time: number, breachTime?: number): Promise<void> {
    const { record, mesh: base, places } = this.#output;
    const maps = timedFrom(gathered, breachTime ?? 0);
    const mesh = expandMesh(base, maps.shape);
    await writeUgrid(join(this.#directory, FILES.maps), {
      title: record.title,
      crs: record.crs,
      mesh,
      variables: mapVariables(maps),
      attributes: { simulated_time: time, wet_depth: record.wetDepth, breach_time: breachTime },
    });
    if (places || record.profiles) await this.#readOffMaps({ ...maps, ...mesh });
  }

  async #readOffMaps(maps: FloodMaps & TriangleMesh): Promise<void> {
    const output = this.#output;
    const { record, mesh, ground, places } = output;
    const isFlat = maps.surface.length === 0;
    if (!isFlat) output.heights ??= await compileHeights(await storedForm(mesh, ground));
    const probe = new Probe(maps, record.wetDepth ?? 0, output.heights?.at);
    if (record.profiles) await writeText(join(this.#directory, FILES.profiles), profilesCsv(record.profiles, probe));
    if (!places) return;
    const table = { places, columns: probe.atPlaces(places) };
    await writePlaceTable(this.#directory, table);
    await writeText(join(this.#directory, FILES.risk), riskCsv(riskMatrix(table)));
  }

  async checkpoint(state: SolverState, notes: unknown): Promise<void> {
    const { record, frames, tables } = this.#output;
    const synced = Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, table.sync()]));
    const position = { frames: frames.position, tables: synced };
    await writeCheckpoint(this.#directory, { record, position, notes, state });
    await frames.publish();
  }

  async summary(summary: Summary): Promise<void> {
    const path = join(this.#directory, FILES.summary);
    if (summary.status === 'failed') await this.#groundWritten?.catch(() => {});
    else if (summary.status !== 'running') await this.#groundWritten;
    await writeJson(path, summary).catch((error: unknown) => {
      if (summary.status !== 'failed') throw error;
      overwriteJson(path, summary);
    });
    if (summary.status === 'running') await this.#output.frames.publishIfDue();
  }

  log(lines: string): void {
    appendFileSync(join(this.#directory, FILES.log), lines);
  }
}
