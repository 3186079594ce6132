import { errorMessage } from '../../engine/failure.js';
import { Arguments } from './arguments.js';
import type { BatchApi, Command, Terminal } from './command.js';
import { restart, status, stop } from './job-actions.js';
import { getJobLog } from './job-log.js';
import type { Action } from './options.js';
import { EXIT_CODES, UsageError } from './report.js';
import { listJobs, purge } from './search-actions.js';
import { submit } from './submit.js';

const PERFORMERS = { submit, stop, restart, status, getJobLog, listJobs, purge, ping };

async function ping({ connect }: Command): Promise<void> {
  await (await connect()).ping?.();
}

/** Gives the exit code. */
export async function perform(
  action: Action,
  words: readonly string[],
  terminal: Terminal,
  connect: (args: Arguments) => Promise<BatchApi>,
): Promise<number> {
  try {
    const args = new Arguments(action, words, terminal);
    // Found wrong only when the wait begins, it would leave a job running unwatched.
    args.duration('pollingInterval_s');
    return (await PERFORMERS[action]({ args, terminal, connect: () => connect(args) })) ?? 0;
  } catch (error) {
    const text = errorMessage(error);
    if (error instanceof UsageError) {
      terminal.note(`${text}\nFor task description and usage: ${terminal.program} help ${action}`);
      return error.exitCode;
    }
    terminal.fail(text);
    return text.includes('CWWKY0151E') ? EXIT_CODES.noSuchInstance : EXIT_CODES.error;
  }
}
