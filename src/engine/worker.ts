import { Team, TeamAborted, abortTeam } from '../parallel/team.ts';
import { dropContents } from '../support/garbage.ts';
import { type ThreadContext, createThreadContext } from './thread-context.ts';
import { copyOut } from './copy-out.ts';
import { Driver } from './driver.ts';
import type { Command, Reply } from './protocol.ts';
import type { SharedState } from './shared-state.ts';

let shared: SharedState;
let context: ThreadContext;
let driver: Driver;

async function carryOut(command: Command, rank: number): Promise<void> {
  if (command.kind === 'start') {
    const { records, mesh } = command;
    shared = command.shared;
    context = await createThreadContext(shared, new Team(shared.team, rank), records, mesh);
    driver = new Driver(shared, records, context);
    driver.start(mesh.water === undefined);
  } else if (command.kind === 'advance') {
    driver.advance(command.until, command.milliseconds);
  } else {
    copyOut(context, shared, command);
  }
}

/** The pool's task. A thread keeps the rank of its first one. Each command has a barrier, so no thread takes two. */
export default async function work(task: { command: Command; rank: number }): Promise<Reply> {
  try {
    await carryOut(task.command, task.rank);
    const { rank } = context.passes.team;
    const isCopy = task.command.kind === 'copy';
    const status = rank === 0 && !isCopy ? driver.status() : undefined;
    // The pool keeps its last task, and with it the arrays that were filled or restored from.
    dropContents(task.command.kind === 'start' ? task.command.mesh : task.command);
    return { kind: 'done', rank, effort: driver.effort(), status };
  } catch (error) {
    if (error instanceof TeamAborted) return { kind: 'aborted' };
    abortTeam(shared.team);
    const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
    return { kind: 'error', name, message, stack };
  }
}
