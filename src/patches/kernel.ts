import { readFileSync } from 'node:fs';
import { builtFile } from '../support/package.ts';

/** WebAssembly has no booleans. */
type Flag = 0 | 1;

/** The functions of src/kernel, which documents them. `patch` is an address in the instance's memory. */
export interface Kernel {
  useWorkspace(address: number): void;
  advanceStage(patch: number, slowest: number, isFirstStage: Flag): void;
  describeCells(patch: number): void;
  settleGrounds(patch: number, first: number, end: number): void;
  schedule(patch: number): void;
  probe(patch: number, cell: number, isEvaluated: Flag, isLimited: Flag): Flag;
  shareResiduals(patch: number, step: number, skipsClosures: Flag): void;
  sumResiduals(ref: number, isWeighted: Flag): number;
  measureJumps(patch: number, slowest: number, hasMoved: Flag): void;
  recessionOf(patch: number, cell: number): number;
  newMemory(peak: number): number;
  evaluatePeaks(patch: number, least: number, withRise: Flag): void;
  clearStates(patch: number): void;
  saveState(patch: number): void;
  restoreState(patch: number): void;
  inspectState(patch: number): number;
  assessSpeeds(patch: number): void;
  noteSurges(patch: number, factor: number): void;
  stir(patch: number, cell: number, speed: number): void;
  launchWaves(patch: number, unit: number): Flag;
  receiveWaves(patch: number, unit: number, floor: number, slowestRate: number): void;
  shortestAltitude(patch: number, cell: number): number;
  proposeClasses(patch: number, unitRate: number, unitAltitude: number, slowest: number): void;
  adoptClasses(patch: number): Flag;
  spread(patch: number, what: number, scale: number, fromAll: Flag): Flag;
  depthAtLevel(level: number, rise0: number, rise1: number): number;
  levelOfDepth(depth: number, rise0: number, rise1: number): number;
  wetShare(level: number, rise0: number, rise1: number): number;
  flatLevel(patch: number, cell: number, depth: number): number;
  sideDepth(patch: number, side: number, level: number): number;
}

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(builtFile('kernel.wasm'))));
}

/** How the kernel reads the memories that it cannot see. */
export interface FarMemory {
  farWord: (arena: number, address: number) => number;
  farDouble: (arena: number, address: number) => number;
}

export function instantiateKernel(module: WebAssembly.Module, memory: WebAssembly.Memory, far: FarMemory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory }, far: { ...far } }).exports as unknown as Kernel;
}
