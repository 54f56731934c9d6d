import { isAscii } from 'node:buffer';
import type { ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import { type NamedBytes, tableDecoder } from './code-page.ts';
import type { Properties } from './features.ts';

const HEADER_END = 0x0d;
const DELETED = 0x2a;
const BLANK = 0x20;

function fieldValue(type: string, text: string): Properties[string] {
  if (type === 'L') return /^[tfyn]$/i.test(text) ? /[ty]/i.test(text) : null;
  if (type !== 'N' && type !== 'F') return text;
  const value = text === '' ? NaN : Number(text.replace(',', '.'));
  return Number.isFinite(value) ? value : null;
}

/** The records of a shapefile's attribute table; undefined for one that is marked as deleted. */
export async function readDbase(
  table: NamedBytes,
  cpg: NamedBytes | undefined,
  options: ReadOptions,
): Promise<(Properties | undefined)[]> {
  const { name: file, bytes } = table;
  const damaged = (): never => refuse(file, 'this attribute table is damaged or cut short. Export the layer again.');
  if (bytes.length < 32) damaged();
  const [count, headerSize, recordSize] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  if (recordSize === 0 || headerSize + count * recordSize > bytes.length) damaged();
  const textAt = (start: number, length: number): Buffer => {
    const text = bytes.subarray(start, start + length);
    let end = text.includes(0) ? text.indexOf(0) : length;
    while (text[end - 1] === BLANK) end--;
    return text.subarray(0, end);
  };
  const fields: { heading: Buffer; type: string; offset: number; length: number }[] = [];
  for (let at = 32, offset = 1; at + 32 <= headerSize && bytes[at] !== HEADER_END; at += 32) {
    const length = bytes[at + 16];
    if (length === 0 || offset + length > recordSize) damaged();
    fields.push({ heading: textAt(at, 11), type: String.fromCharCode(bytes[at + 11]), offset, length });
    offset += length;
  }
  const starts = Array.from({ length: count }, (_, record) => headerSize + record * recordSize);
  const headings = fields.map(({ heading }) => heading);
  const accented = headings.filter((text) => !isAscii(text));
  for (const start of starts) {
    if (bytes[start] === DELETED || isAscii(bytes.subarray(start, start + recordSize))) continue;
    accented.push(
      ...fields.map(({ offset, length }) => textAt(start + offset, length)).filter((text) => !isAscii(text)),
    );
  }
  const decode = await tableDecoder(table, cpg, accented, options);
  const names = headings.map((heading) => decode(heading).trim());
  return starts.map((start) => {
    if (bytes[start] === DELETED) return undefined;
    return Object.fromEntries(
      fields.map(({ type, offset, length }, index) => [
        names[index],
        fieldValue(type, decode(textAt(start + offset, length)).trim()),
      ]),
    );
  });
}
