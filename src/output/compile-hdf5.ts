// scripts/bundle.mjs has h5wasm call this for its WebAssembly.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { builtFile } from '../support/package.ts';

/** Bytes of a function's code that run before V8 optimises it. The first is Node 20's default. */
const BUDGET = { eager: 1_800_000, patient: 50_000_000 };

/**
 * Node 20 optimises HDF5's large functions after a few calls, and validates thousands that are never called, which
 * costs more than all else in a small run. The flags are put back at once, since Node's own code cache goes by them.
 */
export function compileHdf5(): WebAssembly.Module {
  const bytes = readFileSync(builtFile('bundle/hdf5.wasm'));
  if (!process.versions.v8.startsWith('11.')) return new WebAssembly.Module(bytes);
  setFlagsFromString(`--wasm-tiering-budget=${BUDGET.patient} --wasm-lazy-validation`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${BUDGET.eager} --no-wasm-lazy-validation`);
  }
}
