import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame, MeshShape } from '../engine/types.ts';
import { writeAtomically, writeText } from './atomic.ts';
import { type File, integer, rowsOf, setAttributes, withFile, writeArray } from './hdf5.ts';
import { FILES, FRAMES_FOLDER, frameFile, frameName, frameNumberOf, MESH_DATASETS, meshFile } from './layout.ts';
import type { FrameEntry, Precision, RunRecord, TriangleMesh } from './records.ts';
import { xdmfText } from './xdmf.ts';

export interface FramePosition {
  entries: FrameEntry[];
  /** The solver's version of the last frame's mesh. */
  meshVersion?: number;
}

/** The indexes are written whole, so with thousands of frames they are held to this share of the time. */
const PUBLISHING_SHARE = 0.02;

function writeHdf5(path: string, fill: (file: File) => void): Promise<void> {
  return writeAtomically(path, (partial) => withFile(partial, 'w', fill));
}

/** The files in frames/, each written once, and the two indexes that list them. */
export class FrameStore {
  readonly position: FramePosition;
  readonly #directory: string;
  readonly #folder: string;
  readonly #record: RunRecord;
  readonly #precision: Precision;
  #published = -1;
  #nextPublication = 0;

  constructor(directory: string, record: RunRecord, precision: Precision, position: FramePosition) {
    this.position = position;
    this.#directory = directory;
    this.#folder = join(directory, FRAMES_FOLDER);
    this.#record = record;
    this.#precision = precision;
  }

  /** Drops what was written after the position, and returns warnings. */
  async rewind(): Promise<string[]> {
    const { entries } = this.position;
    mkdirSync(this.#folder, { recursive: true });
    // The indexes go first, so that they never list a file that is gone.
    await this.publish();
    const names = new Set(readdirSync(this.#folder));
    for (const name of names) {
      if ((frameNumberOf(name) ?? -1) >= entries.length) rmSync(join(this.#folder, name));
    }
    const missing = entries.filter(({ mesh }, index) => !names.has(frameFile(index)) || !names.has(meshFile(mesh)));
    if (missing.length === 0) return [];
    return [
      `${missing.length} earlier frame(s), the first at t = ${missing[0].time} s, are gone from ${this.#folder}.`,
    ];
  }

  async add(
    frame: Frame & { surface?: Float32Array | Float64Array },
    expand: (shape: MeshShape) => TriangleMesh,
  ): Promise<void> {
    const { entries, meshVersion } = this.position;
    const last = entries.at(-1);
    const isShared = last && frame.meshVersion === meshVersion && existsSync(join(this.#folder, meshFile(last.mesh)));
    const { mesh, points } = isShared ? last : await this.#addMesh(frame, expand(frame.shape));
    await writeHdf5(join(this.#folder, frameFile(entries.length)), (file) => {
      setAttributes(file, { time: frame.time });
      for (const name of MESH_DATASETS) file.create_external_link(meshFile(mesh), `/${name}`, name);
      for (const name of ['depth', 'level', 'partition'] as const) writeArray(file, name, rowsOf(frame[name]));
      writeArray(file, 'velocity', rowsOf(frame.velocity, 3));
      if (frame.surface?.length) writeArray(file, 'surface', rowsOf(frame.surface, 3));
    });
    entries.push({ time: frame.time, cells: frame.depth.length, points, mesh });
    this.position.meshVersion = frame.meshVersion;
    await this.publishIfDue();
  }

  /** Brings results.h5 and results.xmf up to date. */
  async publish(): Promise<void> {
    const { entries } = this.position;
    if (this.#published === entries.length) return;
    const start = performance.now();
    await writeHdf5(join(this.#directory, FILES.index), (file) => this.#fillIndex(file));
    await writeText(join(this.#directory, FILES.xdmf), xdmfText(entries, this.#precision));
    this.#published = entries.length;
    this.#nextPublication = start + (performance.now() - start) / PUBLISHING_SHARE;
  }

  async publishIfDue(): Promise<void> {
    if (performance.now() >= this.#nextPublication) await this.publish();
  }

  async #addMesh(frame: Frame, { points, triangles }: TriangleMesh): Promise<Pick<FrameEntry, 'mesh' | 'points'>> {
    const mesh = this.position.entries.length;
    await writeHdf5(join(this.#folder, meshFile(mesh)), (file) => {
      writeArray(file, 'points', rowsOf(points, 2));
      writeArray(file, 'triangles', rowsOf(triangles, 3));
      writeArray(file, 'bed', rowsOf(frame.bed));
      writeArray(file, 'refinement', rowsOf(frame.refinement));
    });
    return { mesh, points: points.length / 2 };
  }

  #fillIndex(file: File): void {
    const { entries } = this.position;
    const { formatVersion, version, title, crs } = this.#record;
    setAttributes(file, {
      format_version: integer(formatVersion),
      freshet_version: version,
      title,
      crs: crs?.epsg === undefined ? crs?.definition : `EPSG:${crs.epsg}`,
    });
    const frames = file.create_group('frames');
    entries.forEach((_, index) =>
      frames.create_external_link(`${FRAMES_FOLDER}/${frameFile(index)}`, '/', frameName(index)),
    );
    const catalogue = file.create_group('catalogue');
    for (const name of ['time', 'cells', 'points', 'mesh'] as const) {
      const column = entries.map((entry) => entry[name]);
      writeArray(catalogue, name, rowsOf(name === 'time' ? Float64Array.from(column) : Int32Array.from(column)));
    }
  }
}
