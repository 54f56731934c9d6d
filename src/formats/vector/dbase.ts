import { isUtf8 } from 'node:buffer';
import type { ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import { decodeBytes, decodeText } from '../text/decode.ts';
import type { Properties } from './features.ts';

const HEADER_END = 0x0d;
const DELETED = 0x2a;

export interface NamedBytes {
  name: string;
  bytes: Buffer;
}

const LANGUAGE_BYTE = 29;
/** Code pages by dBase's language driver. Its 0x57 means whatever the writer's Windows used. */
const driverPages: Partial<Record<number, number>> = {
  0x01: 437,
  0x02: 850,
  0x03: 1252,
  0x13: 932,
  0x1f: 852,
  0x26: 866,
  0x4d: 936,
  0x4e: 949,
  0x4f: 950,
  0x50: 874,
  0x64: 852,
  0x65: 866,
  0x66: 865,
  0x6a: 737,
  0x6b: 857,
  0xc8: 1250,
  0xc9: 1251,
  0xca: 1254,
  0xcb: 1253,
  0xcc: 1257,
};

/** By the .cpg file, in which ESRI writes a bare number, or else by the table's header. */
async function decoderOf(
  { name: file, bytes }: NamedBytes,
  cpg: NamedBytes | undefined,
  options: ReadOptions,
): Promise<(text: Buffer) => string> {
  const stated = options.encoding ?? (cpg && decodeText(cpg.bytes, cpg.name).trim());
  const name = stated || String(driverPages[bytes[LANGUAGE_BYTE]] ?? '');
  const encoding = name.replace(/^(ansi|oem|cp) ?(?=\d)/i, '').replace(/^8859-?/, 'iso-8859-');
  const iconv = /^(|utf-?8|65001|system|oem|ansi)$/i.test(encoding) ? undefined : (await import('iconv-lite')).default;
  // Many writers put UTF-8 under a header that says otherwise.
  if (iconv?.encodingExists(encoding)) return (text) => (isUtf8(text) ? text.toString() : iconv.decode(text, encoding));
  let { warn } = options;
  const warnOnce = (message: string): void => {
    warn?.(message);
    warn = undefined;
  };
  return (text) => decodeBytes(text, file, { encoding: iconv && name, warn: warnOnce });
}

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
  const decode = await decoderOf(table, cpg, options);
  const text = (start: number, length: number): string =>
    decode(bytes.subarray(start, start + length))
      .replace(/\0.*/s, '')
      .trim();
  const fields: { name: string; type: string; offset: number; length: number }[] = [];
  for (let at = 32, offset = 1; at + 32 <= headerSize && bytes[at] !== HEADER_END; at += 32) {
    const length = bytes[at + 16];
    if (length === 0 || offset + length > recordSize) damaged();
    fields.push({ name: text(at, 11), type: String.fromCharCode(bytes[at + 11]), offset, length });
    offset += length;
  }
  return Array.from({ length: count }, (_, record) => {
    const start = headerSize + record * recordSize;
    if (bytes[start] === DELETED) return undefined;
    return Object.fromEntries(
      fields.map(({ name, type, offset, length }) => [name, fieldValue(type, text(start + offset, length))]),
    );
  });
}
