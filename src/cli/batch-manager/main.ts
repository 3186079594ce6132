#!/usr/bin/env node
import { errorMessage } from '../../engine/failure.js';
import { batchManagerMessages } from '../../messages/catalogue/clients.js';
import { formatMessage } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { printable } from '../output.js';
import { Arguments } from './arguments.js';
import { restart, status, stop } from './job-actions.js';
import { getJobLog } from './job-log.js';
import { ACTIONS, type Action, helpFor, isAction } from './options.js';
import { EXIT_CODES, stamped, UsageError } from './report.js';
import { listJobs, purge } from './search-actions.js';
import { submit } from './submit.js';

const PERFORMERS = { submit, stop, restart, status, getJobLog, listJobs, purge };

async function perform(action: Action, words: readonly string[]): Promise<number> {
  try {
    const args = new Arguments(action, words);
    // Found wrong only when the wait begins, it would leave a job running unwatched.
    args.duration('pollingInterval_s');
    return (await PERFORMERS[action](args)) ?? 0;
  } catch (error) {
    const text = errorMessage(error);
    if (error instanceof UsageError) {
      console.error(`${printable(text)}\nFor task description and usage: batchManager help ${action}`);
      return error.exitCode;
    }
    console.error(stamped(`Error: ${text}`));
    return text.includes('CWWKY0151E') ? EXIT_CODES.noSuchInstance : EXIT_CODES.error;
  }
}

/** An unknown action exits 0, as it does in Liberty. */
function help(topic: string | undefined): void {
  if (topic === undefined || topic === 'help' || isAction(topic)) {
    console.log(helpFor(topic === 'help' ? undefined : topic));
    return;
  }
  const fault = batchManagerMessages.unknownAction(topic, didYouMean(topic, Object.keys(ACTIONS)));
  console.error(`${printable(formatMessage(fault))}\n\n${helpFor(undefined)}`);
}

// A closed pipe must not change the exit code that a scheduler acts on.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const [first = 'help', ...rest] = process.argv.slice(2);
if (['help', '--help', '-h'].includes(first)) help(rest[0]);
else if (isAction(first) && !rest.includes('--help')) process.exitCode = await perform(first, rest);
else help(first);
