import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtFile, packageRoot } from '../../src/support/package.ts';
import { readText } from '../helpers/runs.ts';

test('the bundles import only packages that are installed with Freshet', () => {
  const { dependencies, optionalDependencies } = JSON.parse(readText(packageRoot, 'package.json'));
  const code = readdirSync(builtFile('bundle'))
    .filter((name) => name.endsWith('.js'))
    .map((name) => readText(builtFile('bundle'), name))
    .join('\n');
  const imports = code.matchAll(/(?:^import (?:.* from )?|\bimport\()"(?!\.|node:|module")((?:@[^/"]+\/)?[^/"]+)/gm);
  const packages = [...new Set(Array.from(imports, ([, name]) => name))];
  expect(packages).toContain('proj4');
  expect(Object.keys({ ...dependencies, ...optionalDependencies })).toEqual(expect.arrayContaining(packages));
});
