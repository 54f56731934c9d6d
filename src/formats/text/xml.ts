import type { XmlElement } from '@rgrove/parse-xml';
import { quoted, refuse } from '../refusal.ts';
import { readText } from './decode.ts';

const LARGEST = 2 ** 26;

/** An element of an XML file. Names match in any letter case, as in GDAL. */
export class XmlNode {
  private readonly file: string;
  private readonly element: XmlElement;

  constructor(file: string, element: XmlElement) {
    this.file = file;
    this.element = element;
  }

  get name(): string {
    return this.element.name;
  }

  get text(): string {
    return this.element.text.trim();
  }

  attribute(name: string): string | undefined {
    return Object.entries(this.element.attributes).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  }

  /** The elements directly inside, or those of them with this name. */
  all(name?: string): XmlNode[] {
    const inner = this.element.children.filter((child): child is XmlElement => child.type === 'element');
    const named = inner.filter((child) => !name || child.name.toLowerCase() === name.toLowerCase());
    return named.map((child) => new XmlNode(this.file, child));
  }

  first(name: string): XmlNode | undefined {
    return this.all(name).at(0);
  }

  /** The number in an inner element, which may be `nan` or `inf`. */
  number(name: string): number | undefined {
    const text = this.first(name)?.text;
    if (!text) return undefined;
    const value = Number(text.replace(/inf$/i, 'Infinity'));
    if (Number.isNaN(value) && !/^-?nan$/i.test(text)) refuse(this.file, `${quoted(text)} is not a number.`, name);
    return value;
  }
}

export async function readXml(file: string): Promise<XmlNode> {
  const text = readText(file, { limit: LARGEST });
  const { parseXml } = await import('@rgrove/parse-xml');
  try {
    return new XmlNode(file, parseXml(text.trim()).root!);
  } catch (error) {
    return refuse(file, `this is not valid XML: ${(error as Error).message.split('\n')[0]}. Correct or remove it.`);
  }
}
