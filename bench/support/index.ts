export { BENCH_FOLDER, type BenchFlags, MissingInput, note, type Part, runBench, saveFigure } from './bench.ts';
export { type CellGeometry, cellGeometry } from './cells.ts';
export * from './checks.ts';
export { dataFolder, dataOption } from './data.ts';
export { hardwareLine, rewriteBlock } from './docs.ts';
export { computeSeconds, type Outcome, simulate, type SimulateOptions, type Snapshot } from './simulate.ts';
export { markdownTable, type Row, scientific } from './table.ts';
export { medianRun, medianRuns } from './turns.ts';
