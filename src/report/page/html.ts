import { escapeText } from '../../support/markup.ts';

/** Text that is already HTML. Anything else that enters a page is escaped. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | undefined | false | Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  return content === undefined || content === false ? '' : escapeText(String(content));
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + sourceOf(contents[i])).join(''));
}

/** A table of up to so many rows is printed on one page. */
const MOST_UNBROKEN_ROWS = 20;

/** Columns that are undefined in every row are left out. */
export function table(headings: string[], rows: Content[][]): Markup {
  const shown = headings.flatMap((_, column) => (rows.some((row) => row[column] !== undefined) ? [column] : []));
  const head = shown.map((column) => markup`<th scope="col">${headings[column]}</th>`);
  const body = rows.map((row) => markup`<tr>${shown.map((column) => markup`<td>${row[column] ?? '–'}</td>`)}</tr>`);
  return markup`<div class="scroll${rows.length <= MOST_UNBROKEN_ROWS && ' short'}"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
