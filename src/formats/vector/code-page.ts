// The code page of a shapefile's attribute table.
import { isAscii, isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import type { ReadOptions } from '../file.ts';
import { quoted, refuse } from '../refusal.ts';
import { decodeBytes, decodeText, foreignWord } from '../text/decode.ts';

export interface NamedBytes {
  name: string;
  bytes: Buffer;
}

type Decoder = (text: Buffer) => string;

const LANGUAGE_BYTE = 29;
/** dBase's language drivers by code page, as GDAL reads them. Its 0x57 means whatever the writer's Windows used. */
const DRIVERS: Record<string, number[]> = {
  437: [0x01, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  737: [0x6a, 0x86],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  857: [0x6b, 0x88],
  860: [0x24],
  861: [0x67],
  863: [0x1c, 0x6c],
  865: [0x08, 0x17, 0x66],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1252: [0x03, 0x58, 0x59],
  1253: [0xcb],
  1254: [0xca],
  1257: [0xcc],
  maccenteuro: [0x97],
  maccyrillic: [0x96],
  macroman: [0x04],
};

/** Windows' numbers that iconv-lite knows only by name. */
const NAMES: Partial<Record<string, string>> = {
  20932: 'euc-jp',
  20936: 'gb2312',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
  65001: 'utf-8',
};

/** By the .cpg file, in which ESRI writes a bare number, or else by the table's header. */
function declaredPage(table: NamedBytes, cpg: NamedBytes | undefined, options: ReadOptions): string | undefined {
  const stated = options.encoding ?? (cpg && decodeText(cpg.bytes, cpg.name).trim());
  if (!stated || /^(system|oem|ansi)$/i.test(stated)) {
    return Object.keys(DRIVERS).find((page) => DRIVERS[page].includes(table.bytes[LANGUAGE_BYTE]));
  }
  const page = stated.replace(/^(ansi|oem|cp) ?(?=\d)/i, '').replace(/^8859-?/, 'iso-8859-');
  return NAMES[page] ?? page;
}

async function decoderOfPage(page: string, file: string): Promise<Decoder> {
  const iconv = (await import('iconv-lite')).default;
  if (iconv.encodingExists(page)) return (text) => iconv.decode(text, page);
  try {
    const decoder = new TextDecoder(page);
    return (text) => decoder.decode(text);
  } catch {
    return refuse(file, `the encoding ${quoted(page)} is unknown. Write the code page's number, or export as UTF-8.`);
  }
}

/** Writers cut a text at its field's width, which may be in the middle of a character. */
function withoutCutCharacter(text: Buffer): Buffer {
  if (isUtf8(text)) return text;
  const lastStart = text.findLastIndex((byte) => byte >= 0xc0);
  const whole = text.subarray(0, lastStart);
  return text.length - whole.length <= 3 && !isAscii(whole) && isUtf8(whole) ? whole : text;
}

/** A short name in a Chinese or Korean code page is often valid UTF-8 by chance, for a few stray European letters. */
function showsUtf8(text: Buffer, page = ''): boolean {
  const whole = withoutCutCharacter(text);
  if (!isUtf8(whole)) return false;
  const isDoubleByte = /9(36|49|50)$|^(gb|euc|big5|ks)/i.test(page);
  return !isDoubleByte || /[\u0800-\uffff]|[a-z]\P{ASCII}|\P{ASCII}{5}/iu.test(whole.toString());
}

function warnOfGuess(file: string, read: string, isDeclared: boolean, options: ReadOptions): void {
  const remedy = `write its code page in ${basename(file).replace(/dbf$/i, 'cpg')}`;
  const word = foreignWord(read);
  if (word !== undefined) {
    options.warn?.(
      `${file}: names such as ${quoted(word)} are garbled, since they are neither UTF-8 nor Western text, and the ` +
        `file does not say what they are. Export it as UTF-8, or ${remedy}: ` +
        '1251 or 866 for Cyrillic, 932 for Japanese, 936 or 950 for Chinese, 949 for Korean.',
    );
  } else if (!isDeclared) {
    const sample = quoted(read.split('\n', 1)[0].trim());
    options.warn?.(`${file}: not UTF-8, so it was read as Windows-1252. If ${sample} looks wrong, ${remedy}.`);
  }
}

/** `texts` are all those of the table that are not ASCII, since a single name tells too little. */
export async function tableDecoder(
  table: NamedBytes,
  cpg: NamedBytes | undefined,
  texts: Buffer[],
  options: ReadOptions,
): Promise<Decoder> {
  const page = declaredPage(table, cpg, options);
  const isUnicode = /^utf-?8$/i.test(page ?? '');
  const isWestern = /^((windows-?)?1252|iso-?8859-?1|latin-?1)$/i.test(page ?? '');
  // Many writers put UTF-8 under a header that says otherwise.
  const holdsUtf8 = isUnicode || 2 * texts.filter((text) => showsUtf8(text, page)).length > texts.length;
  const asUtf8 = (text: Buffer): Buffer => (holdsUtf8 ? withoutCutCharacter(text) : text);
  const isGuess = page === undefined || isUnicode;
  const keepsUtf8 = holdsUtf8 || isWestern || isGuess;
  const others = keepsUtf8 ? texts.filter((text) => !isUtf8(asUtf8(text))) : texts;
  if (others.length === 0) return (text) => asUtf8(text).toString();
  const decode: Decoder = isGuess
    ? (text) => decodeBytes(text, table.name)
    : await decoderOfPage(page, cpg?.name ?? table.name);
  if (isGuess || isWestern) warnOfGuess(table.name, others.slice(0, 1000).map(decode).join('\n'), isWestern, options);
  return (text) => (keepsUtf8 && isUtf8(asUtf8(text)) ? asUtf8(text).toString() : decode(text));
}
