import { createHash } from 'node:crypto';
import type { Partitioner } from '../../partitions/index.ts';
import { STATE_VALUES } from '../patches/draft.ts';
import * as L from '../kernel/layout.ts';
import { emptyMaps } from '../maps/layout.ts';
import { formatPoint } from '../mesh/geometry.ts';
import { hasFlatBed } from '../terrain/resolution.ts';
import { setInterrupted } from '../parallel/team.ts';
import { Arenas } from '../patches/arenas.ts';
import { Patch } from '../patches/patch.ts';
import { describeAlarms } from '../solver/alarms.ts';
import { describeOverflows } from '../structures/pools.ts';
import { sharedArray } from '../support/shared.ts';
import { BlowUp } from './blow-up.ts';
import { copyStates } from './copy-out.ts';
import type { Pool } from './pool.ts';
import type { Command, CopyOrder, FrameFields, Status } from './protocol.ts';
import { repartition } from './repartition.ts';
import { packState } from './saved-state.ts';
import { statisticsOf, type Timings } from './statistics.ts';
import type { Advance, FloodMaps, Frame, MeshShape, Simulation, SolverState, Statistics } from './types.ts';
import type { SharedState } from './shared-state.ts';

const SLICE_MILLISECONDS = 200;

/** Runs on the main thread: tells the workers what to do next, repartitions, and hands out copies of the state. */
export class Coordinator implements Simulation {
  private readonly shared: SharedState;
  private readonly pool: Pool;
  private readonly partitioner: Partitioner;
  private readonly arenas: Arenas;
  private readonly timings: Timings;
  private status: Status;
  private shape: { version: number; shape: MeshShape } | undefined;
  /** When the workers last finished a command. */
  private idleSince = performance.now();
  private readonly warned = new Set<string>();

  constructor(shared: SharedState, pool: Pool, partitioner: Partitioner, status: Status, setupSeconds: number) {
    this.shared = shared;
    this.pool = pool;
    this.partitioner = partitioner;
    this.status = status;
    // The coordinator only reads the arenas, so it needs no workspace of its own.
    this.arenas = new Arenas(shared.arenas, 0);
    this.timings = { setup: setupSeconds, partition: 0, snapshot: 0, serial: 0, repartitions: 0, moved: 0 };
  }

  private async command(command: Command): Promise<void> {
    this.timings.serial += (performance.now() - this.idleSince) / 1000;
    this.status = (await this.pool.broadcast(command, this.shared.team, this.status.records.clock.time)) ?? this.status;
    this.idleSince = performance.now();
  }

  private patches(): Patch[] {
    const { directory } = this.shared;
    return Array.from(directory.subarray(1, 1 + directory[0]), (ref) => new Patch(this.arenas, ref));
  }

  async advance(until: number): Promise<Advance> {
    const deadline = performance.now() + SLICE_MILLISECONDS;
    const delivered: Status['samples'][] = [];
    for (;;) {
      await this.command({ kind: 'advance', until, milliseconds: deadline - performance.now() });
      delivered.push(this.status.samples);
      if (this.status.repartitionUpTo === undefined) break;
      this.timings.moved += repartition(
        this.patches(),
        this.status.repartitionUpTo,
        this.shared.parts,
        this.partitioner,
      );
      this.timings.repartitions++;
      this.timings.partition += (performance.now() - this.idleSince) / 1000;
    }
    setInterrupted(this.shared.team, false);
    const { failure, records } = this.status;
    const samples = {
      times: delivered.flatMap(({ times }) => times),
      gauges: delivered.flatMap(({ gauges }) => gauges),
      sections: delivered.flatMap(({ sections }) => sections),
      ...(this.shared.model.structures && { structures: delivered.flatMap(({ structures = [] }) => structures) }),
    };
    if (failure) {
      const where = `at t = ${records.clock.time} s, near ${formatPoint(failure.position)}`;
      throw new BlowUp(`${failure.cause} ${where}. Check the mesh, the bed and the water that enters there.`, samples);
    }
    return { time: records.clock.time, samples, warnings: this.newWarnings() };
  }

  private newWarnings(): string[] {
    const { model } = this.shared;
    const { clock, alarms, poolPeaks } = this.status.records;
    const capped = `The mesh has reached adapt.maxCells (${clock.maxCells}), so only the largest errors are refined. Raise it to refine more.`;
    const warnings = [
      ...(clock.wasCapped ? [capped] : []),
      ...describeAlarms(model, alarms),
      ...describeOverflows(model.structures?.pools ?? [], poolPeaks),
    ];
    return warnings.filter((warning) => !this.warned.has(warning) && this.warned.add(warning));
  }

  interrupt(): void {
    setInterrupted(this.shared.team, true);
  }

  statistics(): Statistics {
    return statisticsOf(this.status, this.pool.efforts, this.timings, this.shared);
  }

  /** Has the workers fill the arrays, and returns the mesh's shape, which is copied only when it has changed. */
  private async copy(order: CopyOrder): Promise<MeshShape> {
    const began = performance.now();
    const version = this.status.records.clock.meshVersion;
    const isAdaptive = this.shared.model.adapt.levels > 0;
    if (this.shape?.version !== version) {
      const leaves = this.patches().reduce((sum, patch) => sum + patch.leafCount, 0);
      const shape = {
        levels: sharedArray(Uint8Array, leaves),
        cuts: sharedArray(Uint16Array, isAdaptive ? 3 * leaves : 0),
      };
      this.shape = { version, shape };
      if (isAdaptive) order.shape = shape;
    }
    await this.command({ kind: 'copy', ...order });
    this.timings.snapshot += (performance.now() - began) / 1000;
    return this.shape.shape;
  }

  async frame(precision: 'single' | 'double'): Promise<Frame> {
    const { time, meshVersion, cells } = this.status.records.clock;
    const floats = (length: number): Float32Array | Float64Array =>
      precision === 'single' ? sharedArray(Float32Array, length) : sharedArray(Float64Array, length);
    const frame: FrameFields = {
      bed: floats(cells),
      depth: floats(cells),
      level: floats(cells),
      surface: sharedArray(Float32Array, hasFlatBed(this.shared.model) ? 0 : 3 * cells),
      velocity: floats(3 * cells),
      refinement: sharedArray(Uint8Array, cells),
      partition: sharedArray(Uint16Array, cells),
    };
    return { time, meshVersion, shape: await this.copy({ frame }), ...frame };
  }

  async maps(): Promise<FloodMaps | undefined> {
    const maps = this.shared.maps && emptyMaps(this.shared.maps, this.shared.model);
    if (maps) await this.copy({ maps });
    return maps;
  }

  async save(): Promise<SolverState> {
    const { cells } = this.status.records.clock;
    const water = { states: sharedArray(Float64Array, STATE_VALUES * cells), surges: sharedArray(Uint8Array, cells) };
    return packState(this.status.records, await this.copy({ water }), water, this.shared.maps);
  }

  async stateHash(): Promise<string> {
    const { levels, cuts } = await this.copy({});
    const hash = createHash('sha256').update(levels).update(cuts);
    const states = new Float64Array(STATE_VALUES * L.MAX_PATCH_CELLS);
    for (const patch of this.patches()) {
      copyStates(patch, states, 0);
      hash.update(states.subarray(0, STATE_VALUES * patch.own));
    }
    return hash.digest('hex');
  }

  close(): Promise<void> {
    return this.pool.release();
  }
}
