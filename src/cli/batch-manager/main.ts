#!/usr/bin/env node
import { batchManagerMessages } from '../../messages/catalogue/clients.js';
import { formatMessage } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import { printable } from '../../messages/printable.js';
import { type Action, actionsOf, helpFor } from '../../server/batch-manager/options.js';
import { perform } from '../../server/batch-manager/perform.js';
import { ownTerminal } from './own-terminal.js';
import { RestApi } from './rest-api.js';

const actions = actionsOf('batchManager');
const isAction = (name: string): name is Action => actions.some((action) => action === name);

/** An unknown action exits 0, as it does in Liberty. */
function help(topic: string | undefined): void {
  if (topic === undefined || topic === 'help' || isAction(topic)) {
    console.log(helpFor('batchManager', topic === 'help' ? undefined : topic));
    return;
  }
  const fault = batchManagerMessages.unknownAction(topic, didYouMean(topic, actions));
  console.error(`${printable(formatMessage(fault))}\n\n${helpFor('batchManager', undefined)}`);
}

// A closed pipe must not change the exit code that a scheduler acts on.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const [first = 'help', ...rest] = process.argv.slice(2);
if (['help', '--help', '-h'].includes(first)) help(rest[0]);
else if (isAction(first) && !rest.includes('--help'))
  process.exitCode = await perform(first, rest, ownTerminal, RestApi.open);
else help(first);
