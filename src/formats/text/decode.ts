import { isUtf8 } from 'node:buffer';
import { readBytes, type ReadOptions } from '../file.ts';
import { limits } from '../limits.ts';
import { quoted, refuse } from '../refusal.ts';
import { binaryKind } from '../signatures.ts';

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** By the byte-order mark, or else by the zero bytes that digits and Latin letters have in UTF-16. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * pairs; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (little > 0.6 * pairs) return 'utf-16le';
  return big > 0.6 * pairs ? 'utf-16be' : undefined;
}

/** The same text with one byte for each ASCII character, and without byte-order or DOS end-of-file marks. */
export function narrowBytes(bytes: Uint8Array, file: string): Buffer {
  let narrow = asBuffer(bytes);
  const start = narrow.toString('latin1', 0, 32);
  const kind = binaryKind(narrow, file);
  if (kind)
    refuse(
      file,
      `this is ${kind.name}. ${kind.remedy ?? 'Text is needed here; check the name, or export it as text.'}`,
    );
  if (start.startsWith('\xff\xfe\0\0') || start.startsWith('\0\0\xfe\xff')) {
    refuse(file, 'this text is in UTF-32. Save it as UTF-8.');
  }
  const wide = utf16Encoding(bytes);
  if (wide) {
    if (bytes.length > limits.textBytes) refuse(file, 'it is too large to read as UTF-16. Save it as UTF-8.');
    narrow = Buffer.from(new TextDecoder(wide).decode(bytes));
  }
  while (narrow[0] === 0xef && narrow[1] === 0xbb && narrow[2] === 0xbf) narrow = narrow.subarray(3);
  return narrow.at(-1) === 0x1a ? narrow.subarray(0, -1) : narrow;
}

/** A UTF-8 file that was edited in an older program holds both. `text` has one character for each byte. */
function keepingUtf8(bytes: Uint8Array, text: string): string {
  return text.replace(/\P{ASCII}{2,1000}/gu, (run, at: number) => {
    const part = asBuffer(bytes).subarray(at, at + run.length);
    return isUtf8(part) ? part.toString('utf8') : run;
  });
}

/**
 * A word that shows text read as Windows-1252 to be in another script. A Western word has an accent or two among plain
 * letters, while most bytes of a Cyrillic, Greek or East Asian one lie above ASCII.
 */
export function foreignWord(text: string): string | undefined {
  const start = Math.max(0, text.search(/\P{ASCII}/u) - 20);
  const words = text.slice(start, start + 100_000).match(/[A-Za-z\P{ASCII}]{3,}/gu) ?? [];
  const accented = words.filter((word) => /\P{ASCII}/u.test(word));
  const letters = accented.join('');
  const accents = letters.replace(/[A-Za-z]/g, '');
  return new Set(accents).size >= 3 && accents.length > 0.6 * letters.length ? accented[0] : undefined;
}

function describeGuess(text: string): string {
  const word = foreignWord(text);
  if (word !== undefined) {
    return (
      `names such as ${quoted(word)} are garbled, since they are neither UTF-8 nor Western text, and the file does not ` +
      'say whether they are Cyrillic, Chinese or in another script. Save it as UTF-8 ("CSV UTF-8" in Excel).'
    );
  }
  const sample = /[\w ]{0,12}\P{ASCII}[^\r\n,;]{0,12}/u.exec(text)?.[0] ?? '';
  return `not UTF-8, so it was read as Windows-1252. If ${quoted(sample)} looks wrong, save the file as UTF-8.`;
}

/** UTF-8 where the bytes are valid as such, and otherwise a code page. */
export function decodeBytes(bytes: Uint8Array, file: string, options: ReadOptions = {}): string {
  if (isUtf8(bytes)) return asBuffer(bytes).toString('utf8');
  const encoding = options.encoding ?? 'windows-1252';
  let text: string;
  try {
    // Without `stream`, some versions of Node read windows-1252 as Latin-1.
    text = new TextDecoder(encoding).decode(bytes, { stream: true });
  } catch {
    return refuse(file, `the encoding ${quoted(encoding)} is unknown. Save the file as UTF-8.`);
  }
  if (!options.encoding) {
    text = keepingUtf8(bytes, text);
    options.warn?.(`${file}: ${describeGuess(text)}`);
  }
  return text;
}

/** Text in any usual encoding, with `\n` for every kind of line end. `file` is for messages. */
export function decodeText(bytes: Uint8Array, file: string, options: ReadOptions = {}): string {
  const narrow = narrowBytes(bytes, file);
  if (narrow.includes(0))
    refuse(file, 'this is a binary file of a kind that Freshet does not know, not a text file. Export it as text.');
  return decodeBytes(narrow, file, options).replace(/\r\r\n|\r\n?/g, '\n');
}

export function readText(file: string, options: ReadOptions & { limit?: number } = {}): string {
  return decodeText(readBytes(file, options.limit ?? limits.textBytes), file, options);
}
