// What the host calls between stages.
export { useWorkspace } from './access';
export { assessSpeeds, noteSurges } from './assess';
export { describeCells } from './geometry';
export { evaluatePeaks } from './peaks';
export { settleGrounds } from './ground';
export { flatLevel, probe, sideDepth } from './probe';
export { shareResiduals } from './residual';
export { clearStates, inspectState, restoreState, saveState } from './rollback';
export { schedule } from './schedule';
export { adoptClasses, launchWaves, proposeClasses, receiveWaves, shortestAltitude, stir } from './speeds';
export { spread } from './spread';
export { sumResiduals } from './vertices';
export { depthAtLevel, levelOfDepth, wetShare } from './wedge';
export { measureJumps } from './jumps';
export { newMemory, recessionOf } from './memory';
