import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packageRoot } from '../../src/support/package.ts';
import { runExamples } from '../helpers/examples.ts';
import { freshet, readText } from '../helpers/runs.ts';

const PAGE = 'docs/maps-and-reports.md';

describe(`the examples in ${PAGE}`, () => {
  const manual = readText(packageRoot, PAGE);
  let folder;
  let outputs;
  const filesIn = (name) => readdirSync(join(folder, 'results', 'three-mounds', name));
  beforeAll(async () => void ({ folder, outputs } = await runExamples(PAGE)));

  it('print the paths of files that are there, and a report ends with its page', () => {
    const [reports, exports, compared, library] = outputs.slice(1).map((output) => output.trim().split('\n'));
    expect(reports.slice(-2)).toEqual(['results/three-mounds/report.html', 'client/report.html']);
    expect(exports).toContain('gis/arrival_time.tif');
    expect(compared).toEqual(expect.arrayContaining(['added/report.html', 'added/export/added_depth.tif']));
    expect(library).toHaveLength(3);
    expect([...reports, ...exports, ...library].filter((path) => !existsSync(join(folder, path)))).toEqual([]);
  });

  it('write the files that the page names', () => {
    const exported = [...manual.matchAll(/`([a-z][\w.]+\.(?:tif|geojson|nc))`/g)].map(([, name]) => name);
    expect(exported).toContain('outline_1.2s.geojson');
    expect(filesIn('export')).toEqual(expect.arrayContaining(exported));
    expect(filesIn('figures')).toEqual(expect.arrayContaining(['bed.png', 'hazard_class.png', 'flood.png', 'run.png']));
    for (const name of filesIn('figures')) expect(manual).toContain(`\`${name.replace('.png', '')}\``);
  });

  it('exit 2 with the remedy when a number is mistyped', async () => {
    const { status, stderr } = await freshet(['export', 'results/three-mounds', '--cell-size', '0,5'], { cwd: folder });
    expect([status, stderr]).toEqual([2, expect.stringContaining('decimal point')]);
  });
});
