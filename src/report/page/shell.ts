// What every kind of report has round its sections.
import { readFileSync } from 'node:fs';
import type { CoordinateSystem } from '../../results/index.ts';
import { builtFile } from '../../support/package.ts';
import type { ViewerData } from '../viewer/data.ts';
import { type Content, Markup, markup } from './html.ts';

/** The browser itself then refuses any request that the page might make. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

function bundled(name: string): Markup {
  return new Markup(readFileSync(builtFile(`viewer/${name}`), 'utf8'));
}

function scripts(data: ViewerData): Content {
  // Without `<`, no name can end the script element.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  // The bundler would rewrite a tagged template that closes a script, to call a helper that is not installed.
  return new Markup(`<script id="data" type="application/json">${json}</script>
<script type="module">${bundled('main.js').source}</script>`);
}

/** A row of headline figures. Those that are undefined are left out. */
export function factTiles(facts: Record<string, string | undefined>): Content {
  const tiles = Object.entries(facts).map(
    ([term, value]) => value && markup`<div><dt>${term}</dt><dd>${value}</dd></div>`,
  );
  return markup`<dl class="facts">${tiles}</dl>`;
}

export interface Heading {
  title: string;
  /** Of the Freshet that made the results. */
  version: string;
  crs?: CoordinateSystem;
}

export function wholePage({ title, version, crs }: Heading, sections: Content, data?: ViewerData): string {
  const coordinates = crs?.epsg ? `EPSG:${crs.epsg}` : crs ? "the case's own projection" : 'local metres';
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${bundled('page.css')}</style>
</head>
<body>
<h1>${title}</h1>
<p>Two-dimensional shallow-water simulation by Freshet ${version}. Coordinates are in ${coordinates}, and arrows point to its north.</p>
${sections}
${data && scripts(data)}
</body>
</html>
`.source;
}
