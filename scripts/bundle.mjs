// Joins the compiled modules into a few files for each thread. Node takes longer to find and link some hundreds of
// modules than a small case takes to run.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'rolldown';

const OUT = resolve('dist/bundle');

/** The bundler's helpers and what every run loads. Other packages stay where npm put them, with their files. */
const JOINED = /^(@oxc-project\/runtime|commander|zod|yaml|flatbush|flatqueue|robust-predicates|delaunator)(\/|$)/;

const INSTANTIATE = 'await WebAssembly.instantiate(binary,imports)';

const packagesUsed = new Set();

/** A module that finds files from its own place keeps that place. */
const keepPlaces = {
  name: 'keep-places',
  transform: (code, id) => {
    if (id.includes('node_modules') || !code.includes('import.meta.url')) return null;
    const path = JSON.stringify(relative(OUT, id).replaceAll('\\', '/'));
    return code.replaceAll('import.meta.url', `new URL(${path}, import.meta.url).href`);
  },
};

/** h5wasm holds its 3.5 MB of WebAssembly in a string, which takes longer to parse and decode than to compile. */
const unpackHdf5 = {
  name: 'unpack-hdf5',
  transform: (code, id) => {
    if (!id.endsWith('hdf5_util.js')) return null;
    const start = code.indexOf("return binaryDecode('");
    let end = start + "return binaryDecode('".length;
    while (end < code.length && code[end] !== "'") end += code[end] === '\\' ? 2 : 1;
    const decode = /function binaryDecode\(.*?return o\}/.exec(code);
    if (start < 0 || !decode || !code.includes(INSTANTIATE))
      throw new Error('h5wasm no longer holds its WebAssembly as this script expects.');
    const binary = runInNewContext(`${decode[0]};${code.slice(start + 'return'.length, end + 2)}`, { Uint8Array });
    writeFileSync(join(OUT, 'hdf5.wasm'), binary);
    const compiler = JSON.stringify(resolve('dist/src/output/compile-hdf5.js'));
    const rest = code.slice(end + 2).replace(INSTANTIATE, `{ module: binary, instance: ${INSTANTIATE} }`);
    return `import { compileHdf5 } from ${compiler};${code.slice(0, start)}return compileHdf5()${rest}`;
  },
};

const notePackages = {
  name: 'note-packages',
  moduleParsed: ({ id }) => {
    const folder = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0];
    if (folder) packagesUsed.add(folder);
  },
};

const bundle = (entry, joined, output) =>
  build({
    input: entry,
    platform: 'node',
    external: (id) => !id.startsWith('.') && !isAbsolute(id) && !joined.some((pattern) => pattern.test(id)),
    plugins: [keepPlaces, unpackHdf5, notePackages],
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    output: { dir: OUT, comments: false, ...output },
  });

rmSync(OUT, { recursive: true, force: true });
await bundle('dist/src/cli/command-line.js', [JOINED], {
  // With all that they import: what starts a run's threads, and what loads while those do.
  codeSplitting: {
    groups: [
      { name: 'commands', test: /src[\\/](cli[\\/](program|signals)|run[\\/]index|engine[\\/]pool)\.js$/, priority: 1 },
      { name: 'running', test: /src[\\/](run[\\/](start|resume)|case[\\/]index)\.js$/ },
    ],
  },
});
await bundle('dist/src/run/resolver-thread.js', [JOINED]);
await bundle('dist/src/output/writer-thread.js', [JOINED, /^h5wasm\//], { codeSplitting: false });

// V8 folds the layout's constants into its code only when they are in the same module, so this one is never split.
await build({
  input: 'dist/src/engine/thread-entry.js',
  platform: 'node',
  output: { file: 'dist/src/engine/worker-bundle.js', codeSplitting: false },
});

const notices = [...packagesUsed]
  .sort((a, b) => a.localeCompare(b))
  .map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${relative(dirname(folder), folder)}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
const preface =
  'These files include the packages below. h5wasm (NIST) is changed to read its WebAssembly from hdf5.wasm.';
writeFileSync(join(OUT, 'LICENSES.txt'), [preface, ...notices].join(`\n\n${'-'.repeat(80)}\n`));
