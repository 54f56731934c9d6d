import { Command } from 'commander';
import { packageVersion } from '../support/package.ts';
import { registerCheck } from './check.ts';
import { registerCompare } from './compare.ts';
import { registerExport } from './export.ts';
import { registerInit } from './init.ts';
import { registerReport } from './report.ts';
import { registerResume, registerRun } from './run.ts';
import { registerScale } from './scale.ts';
import { registerSweep } from './sweep.ts';

export function createProgram(): Command {
  const program = new Command('freshet')
    .description('Dam-break and flood solver for the 2D shallow-water equations')
    .version(packageVersion())
    .exitOverride();
  registerRun(program);
  registerResume(program);
  registerCheck(program);
  registerInit(program);
  registerReport(program);
  registerExport(program);
  registerCompare(program);
  registerScale(program);
  registerSweep(program);
  return program;
}
