import { listWords } from '../../support/nearest.ts';
import { fileSize, readPart } from '../file.ts';
import { limits } from '../limits.ts';
import { quoted, refuse } from '../refusal.ts';
import { parseUnit } from '../units.ts';
import { MeshAssembler, type MeshFile, type MeshOptions } from './assemble.ts';

const TITLE_SIZE = 80;
const BED_NAME = /^(bottom|fond|bed|sohle)$/i;

/** Fortran records, each between two copies of its length. They are read one by one, as results can be huge. */
class Records {
  private readonly file: string;
  private readonly size: number;
  private readonly little: boolean;
  private position = 0;

  constructor(file: string) {
    this.file = file;
    this.size = fileSize(file);
    this.little = readPart(file, 0, 1)[0] === TITLE_SIZE;
  }

  get atEnd(): boolean {
    return this.position >= this.size;
  }

  private lengthAt(position: number): number {
    const bytes = readPart(this.file, position, 4);
    if (bytes.length < 4) return Infinity;
    return this.little ? bytes.readUInt32LE() : bytes.readUInt32BE();
  }

  /** The next record, which must have one of the given lengths. */
  bytes(what: string, ...lengths: number[]): Buffer {
    const start = this.position;
    const length = this.lengthAt(start);
    if (!lengths.includes(length) || length > limits.fileBytes || this.lengthAt(start + 4 + length) !== length) {
      const problem = `the record of ${what} is damaged or cut short. Copy or export this Selafin file again.`;
      refuse(this.file, problem, `byte ${start}`);
    }
    this.position += length + 8;
    return readPart(this.file, start + 4, length);
  }

  integers(what: string, count: number): Int32Array {
    const bytes = this.bytes(what, 4 * count);
    return new Int32Array(new Uint8Array(this.little ? bytes : bytes.swap32()).buffer);
  }

  /** The length tells the precision: not every writer marks double precision in the title. */
  reals(what: string, count: number): Float32Array | Float64Array {
    const bytes = this.bytes(what, 4 * count, 8 * count);
    if (bytes.length === 4 * count)
      return new Float32Array(new Uint8Array(this.little ? bytes : bytes.swap32()).buffer);
    return new Float64Array(new Uint8Array(this.little ? bytes : bytes.swap64()).buffer);
  }
}

export function isSelafin(head: Buffer): boolean {
  return head.length >= 4 && [head.readUInt32BE(), head.readUInt32LE()].includes(TITLE_SIZE);
}

/** Reads the mesh of a TELEMAC geometry or result file, with the bed of its first frame. */
export function readSelafin(file: string, options: MeshOptions): MeshFile {
  const records = new Records(file);
  records.bytes('the title', TITLE_SIZE);
  const [linear, quadratic] = records.integers('the variable count', 2);
  const labels: string[] = [];
  // TELEMAC pads names and units with blanks, and GDAL with NULs.
  while (labels.length < linear + quadratic)
    labels.push(records.bytes('a name', 32).toString('latin1').replaceAll('\0', ' '));
  const names = labels.map((label) => label.slice(0, 16).trim());
  const [, , originX, originY, , , planes, , , hasDate] = records.integers('the parameters', 10);
  if (hasDate === 1) records.integers('the date', 6);
  const [elementCount, nodeCount, cornerCount] = records.integers('the sizes', 4);
  if (planes > 1 || cornerCount > 4) refuse(file, 'this is a 3D mesh. Use the 2D geometry file that it was built on.');
  if (cornerCount < 3) refuse(file, 'it holds no triangles or other 2D elements. Export a 2D mesh.');
  const corners = records.integers('the elements', elementCount * cornerCount);
  records.integers('the boundary nodes', nodeCount);
  const [x, y] = [records.reals('x', nodeCount), records.reals('y', nodeCount)];

  const wanted = options.bedVariable?.replace(/^-/, '').toLowerCase();
  const bedIndex = names.findIndex((name) => (wanted ? name.toLowerCase() === wanted : BED_NAME.test(name)));
  if (wanted && (bedIndex < 0 || records.atEnd)) {
    refuse(file, `it has no values of ${quoted(wanted)}. Its variables are: ${listWords(names) || 'none'}.`);
  }
  const unitName = labels[bedIndex]?.slice(16).trim();
  const unit = unitName ? parseUnit(unitName) : undefined;
  if (unitName && unit?.dimension !== 'length') {
    refuse(file, `${quoted(unitName)}, the unit of its bed, is not a known unit of length. Export it in metres.`);
  }
  const factor = (options.bedVariable?.startsWith('-') ? -1 : 1) * (unit?.factor ?? 1);
  let bed: ArrayLike<number> | undefined;
  if (bedIndex >= 0 && !records.atEnd) {
    records.reals('the time', 1);
    for (const name of names.slice(0, bedIndex + 1)) bed = records.reals(name.replace(/\W+/g, ' '), nodeCount);
  } else if (names.length > 0)
    options.warn?.(
      `${file}: it has no values of BOTTOM or FOND, so it gives no bed. Name another with bedVariable: ${listWords(names)}.`,
    );

  const mesh = new MeshAssembler(file);
  for (let node = 0; node < nodeCount; node++)
    mesh.addNode(node + 1, originX + x[node], originY + y[node], factor * (bed?.[node] ?? 0));
  for (let element = 0; element < elementCount; element++) {
    mesh.addElement(element + 1, [...corners.subarray(element * cornerCount, (element + 1) * cornerCount)]);
  }
  // Writers put M whatever the unit is, so that one leaves the matter to the coordinate system.
  const source = bed && {
    bedVariable: `${factor < 0 ? 'minus ' : ''}${names[bedIndex]}`,
    hasHeightUnit: Math.abs(factor) !== 1,
  };
  return { ...mesh.finish('selafin', bed !== undefined), ...source };
}
