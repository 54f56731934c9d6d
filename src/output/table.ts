import { createHash, type Hash } from 'node:crypto';
import { appendFileSync, existsSync, fsyncSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../support/errors.ts';
import { isHeld, nowOrLater } from './arrears.ts';
import { withDescriptor, writeText } from './atomic.ts';
import { hashFile } from './digest.ts';
import { FILES, TABLE_HEADERS, type TableName } from './layout.ts';

export interface TablePosition {
  bytes: number;
  sha256: string;
  /** Rows that come next, which the file would not take. */
  owed?: string;
}

/** A CSV file that grows by rows, and can be cut back to where a checkpoint saw it. */
export class Table {
  readonly #path: string;
  readonly #header: string;
  /** Absent when there are no earlier rows to keep. */
  readonly #start?: TablePosition;
  readonly #isLost: boolean;
  #hash: Hash;
  #bytes: number;
  #owed = '';
  /** Whether the file may end in part of the rows that are owed. */
  #isTorn = false;

  /** Checks the file against the position, and changes nothing. */
  constructor(directory: string, name: TableName, position?: TablePosition) {
    this.#path = join(directory, FILES[name]);
    this.#header = `${TABLE_HEADERS[name]}\n`;
    this.#isLost = position !== undefined && !existsSync(this.#path);
    this.#start = this.#isLost ? undefined : position;
    this.#bytes = this.#start?.bytes ?? this.#header.length;
    this.#hash = this.#start ? hashFile(this.#path, this.#bytes) : createHash('sha256').update(this.#header);
    if (this.#start && this.#position().sha256 !== this.#start.sha256) {
      throw new InputError(
        `${this.#path} has changed since the checkpoint. Put it back as it was, or move it away to go on without its rows.`,
      );
    }
  }

  /** Drops the rows after the position, and returns warnings. */
  async rewind(): Promise<string[]> {
    if (this.#start) truncateSync(this.#path, this.#start.bytes);
    else await writeText(this.#path, this.#header);
    this.append(this.#start?.owed ?? '');
    return this.#isLost ? [`${this.#path} was gone, so it starts again from the checkpoint.`] : [];
  }

  append(rows: string): void {
    if (rows === '') return;
    this.#owed += rows;
    nowOrLater(this.#path, () => this.#appendOwed());
  }

  #appendOwed(): void {
    if (this.#isTorn) truncateSync(this.#path, this.#bytes);
    this.#isTorn = true;
    appendFileSync(this.#path, this.#owed);
    this.#isTorn = false;
    this.#hash.update(this.#owed);
    this.#bytes += Buffer.byteLength(this.#owed);
    this.#owed = '';
  }

  /** Puts every row on disk, and says where they end. */
  sync(): TablePosition {
    try {
      withDescriptor(this.#path, 'r+', fsyncSync);
    } catch (error) {
      // A file that is held, or was removed, is no reason to go without a checkpoint.
      if (!isHeld(error) && existsSync(this.#path)) throw error;
    }
    return { ...this.#position(), owed: this.#owed || undefined };
  }

  #position(): TablePosition {
    return { bytes: this.#bytes, sha256: this.#hash.copy().digest('hex') };
  }
}
