import { shellWord } from '../../support/shell.ts';
import { readBytes, type ReadOptions } from '../file.ts';
import { quoted } from '../refusal.ts';
import { narrowBytes } from '../text/decode.ts';
import { Scanner } from '../text/scanner.ts';
import { MeshAssembler, type MeshFile } from './assemble.ts';
import { binaryInput, textInput, type GmshInput } from './gmsh-input.ts';

interface ElementType {
  nodes: number;
  /** They come first among the nodes. */
  corners: number;
}

function family(corners: number, nodesByType: Record<number, number>): [number, ElementType][] {
  return Object.entries(nodesByType).map(([type, nodes]) => [Number(type), { nodes, corners }]);
}

const elementTypes = new Map([
  ...family(1, { 15: 1 }),
  ...family(2, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }),
  ...family(3, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }),
  ...family(4, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 }),
]);
const solidTypes = new Set([4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93]);

class GmshReader {
  private readonly scanner: Scanner;
  private readonly mesh: MeshAssembler;
  private input: GmshInput;
  private isVersion4 = false;
  private hasHeights = false;
  /** By dimension, then by physical tag. */
  private readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  /** By dimension, then by entity: its physical tags. */
  private readonly groups = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  private readonly edges: [group: number, from: number, to: number][] = [];
  private previousCorners: number[] = [];

  constructor(file: string, options: ReadOptions) {
    this.scanner = new Scanner(narrowBytes(readBytes(file), file), file, options);
    this.input = textInput(this.scanner);
    this.mesh = new MeshAssembler(file);
  }

  read(): MeshFile {
    while (!this.scanner.atEnd()) this.readSection();
    for (const [group, from, to] of this.edges)
      this.mesh.addBoundaryEdge(this.names[1].get(group) ?? `${group}`, from, to);
    const mesh = this.mesh.finish('gmsh', this.hasHeights);
    return this.names[2].size > 0 ? { ...mesh, materialNames: this.names[2] } : mesh;
  }

  private readSection(): void {
    const { scanner } = this;
    const word = scanner.word();
    if (word.startsWith('#') || word.startsWith('//')) return scanner.skipLine();
    if (!word.startsWith('$')) this.input.fail(`expected a section such as $Nodes but found ${quoted(word)}.`);
    const end = `$End${word.slice(1)}`;
    if (word === '$MeshFormat') this.readFormat();
    else if (word === '$PhysicalNames') this.readNames();
    else if (word === '$Entities') this.readEntities();
    else if (word === '$Nodes' && this.isVersion4) this.readBlocks((...block) => this.readNodeBlock(...block));
    else if (word === '$Elements' && this.isVersion4) this.readBlocks((...block) => this.readElementBlock(...block));
    else if (word === '$Nodes') this.readNodeList();
    else if (word === '$ParametricNodes')
      this.input.fail('its nodes are parametric. Save it with Mesh.SaveParametric = 0.');
    else if (word === '$Elements') this.readElementList();
    else if (word === '$PartitionedEntities') this.input.fail('the mesh is partitioned. Save it without partitions.');
    else {
      const position = scanner.bytes.indexOf(end, scanner.position, 'latin1');
      if (position < 0) this.input.fail(`the section ${quoted(word)} has no end. Export the mesh again.`);
      scanner.position = position;
    }
    if (scanner.word() !== end) this.input.fail(`${word} does not end where its counts say. Export the mesh again.`);
  }

  private readFormat(): void {
    const { scanner } = this;
    const version = scanner.number('the version');
    if (version !== 4.1 && Math.floor(version) !== 2) {
      const command = `gmsh ${shellWord(scanner.file)} -save -format msh41 -o converted.msh`;
      scanner.fail(`version ${version} of the Gmsh format is not supported. Convert it with: ${command}`);
    }
    this.isVersion4 = version === 4.1;
    const [isBinary, sizeBytes] = [scanner.integer('the file type') === 1, scanner.integer('the data size')];
    if (isBinary) this.input = binaryInput(scanner, sizeBytes);
  }

  private readNames(): void {
    const { scanner } = this;
    for (let count = scanner.integer('the number of names'); count > 0; count--) {
      const [dimension, tag] = [scanner.integer('a dimension'), scanner.integer('a physical tag')];
      const name = scanner.restOfLine().replace(/^"(.*)"$/, '$1');
      if (name) this.names[dimension]?.set(tag, name);
    }
  }

  /** Grows as it is read, so a damaged count meets the end of the file before it can take memory. */
  private list(count: number, read: () => number): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(read());
    return values;
  }

  private readEntities(): void {
    const { input } = this;
    input.beginData();
    const tags = (): number[] => this.list(input.size('a number of tags'), () => Math.abs(input.integer('a tag')));
    this.list(4, () => input.size('a number of entities')).forEach((count, dimension) => {
      for (let entity = 0; entity < count; entity++) {
        const tag = input.integer('an entity');
        this.list(dimension === 0 ? 3 : 6, () => input.real('a coordinate'));
        this.groups[dimension].set(tag, tags());
        if (dimension > 0) tags();
      }
    });
  }

  private readBlocks(read: (dimension: number, entity: number, kind: number, count: number) => void): void {
    const { input } = this;
    input.beginData();
    const [blocks] = this.list(4, () => input.size('a count'));
    for (let block = 0; block < blocks; block++) {
      read(input.integer('a dimension'), input.integer('an entity'), input.integer('a type'), input.size('a count'));
    }
  }

  private readNode(id: number): void {
    const { input } = this;
    const [x, y, z] = [input.real("a node's x"), input.real("a node's y"), input.real("a node's z")];
    this.hasHeights ||= z !== 0;
    this.mesh.addNode(id, x, y, z);
  }

  private readNodeBlock(dimension: number, _entity: number, isParametric: number, count: number): void {
    for (const id of this.list(count, () => this.input.size('a node number'))) {
      this.readNode(id);
      if (isParametric) this.list(dimension, () => this.input.real('a parameter'));
    }
  }

  private readNodeList(): void {
    const count = this.scanner.integer('the number of nodes');
    this.input.beginData();
    for (let node = 0; node < count; node++) this.readNode(this.input.integer('a node number'));
  }

  private typeOf(code: number): ElementType {
    if (solidTypes.has(code)) this.input.fail('this is a 3D mesh, with solid elements. Mesh a surface, with gmsh -2.');
    return elementTypes.get(code) ?? this.input.fail(`element type ${code} is not supported. Mesh with -order 1.`);
  }

  private addElement(id: number, type: ElementType, nodes: number[], groups: number[]): void {
    const corners = nodes.length > type.corners ? nodes.slice(0, type.corners) : nodes;
    if (type.corners === 2) for (const group of groups) this.edges.push([group, corners[0], corners[1]]);
    if (type.corners < 3) return;
    // Version 2 repeats an element for each physical group that it is in, reversed if the group lists it so.
    const repeats = !this.isVersion4 && corners.every((node) => this.previousCorners.includes(node));
    if (!repeats) this.mesh.addElement(id, corners, groups[0]);
    this.previousCorners = corners;
  }

  private readElementBlock(dimension: number, entity: number, code: number, count: number): void {
    const type = this.typeOf(code);
    const groups = this.groups[dimension]?.get(entity) ?? [];
    const readTag = (): number => this.input.size('an element or one of its nodes');
    for (let element = 0; element < count; element++)
      this.addElement(readTag(), type, this.list(type.nodes, readTag), groups);
  }

  /** In text each element states its type and its number of tags; in binary a run of elements shares them. */
  private readElementList(): void {
    const { input } = this;
    const next = (): number => input.integer('a number of an element');
    let left = this.scanner.integer('the number of elements');
    input.beginData();
    while (left > 0) {
      const head = this.list(3, next);
      const [type, run] = input.isBinary ? [this.typeOf(head[0]), head[1]] : [this.typeOf(head[1]), 1];
      for (let element = 0; element < run; element++, left--) {
        const id = input.isBinary ? next() : head[0];
        const [group] = this.list(head[2], next);
        this.addElement(id, type, this.list(type.nodes, next), group ? [Math.abs(group)] : []);
      }
    }
  }
}

/** Reads Gmsh 2.2 and 4.1, as text or binary. Physical curves become boundaries, and physical surfaces materials. */
export function readGmsh(file: string, options: ReadOptions): MeshFile {
  return new GmshReader(file, options).read();
}
