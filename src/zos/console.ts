import { consoleMessages } from '../messages/catalogue/zos.js';
import { BatchError } from '../messages/errors.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import type { Message } from '../messages/message.js';
import { prepareSystemFolder } from './emulation/system-folder.js';
import { describeCallFailure, isEmulated, systemAddon, systemCodePage, whyAbsent } from './system.js';

/** Well within what the service takes, and about a screen. */
const LONGEST_MESSAGE = 4000;

export type OperatorCommand = { readonly kind: 'stop' } | { readonly kind: 'modify'; readonly text: string };

export const whyConsoleIsAbsent = () => whyAbsent('console');

/** With one word for the name, so that automation finds each field in its place. */
export const describeJob = (job: { jobName: string; instanceId: number; executionId: number }): string =>
  `JOB ${job.jobName.replace(/\s/g, '_') || '?'} INSTANCE ${job.instanceId} EXECUTION ${job.executionId}`;

/** Later lines are indented, so that no text in a message can pass for another message to automation. */
export function writeToOperator({ id, text }: Message): void {
  const addon = systemAddon();
  if (isEmulated) prepareSystemFolder();
  const shown = `${id} ${hidePasswords(text)}`.replace(/[^\n\x20-\x7e\xa0-\xff]/gu, '?').replaceAll('\n', '\n  ');
  const cut = shown.length > LONGEST_MESSAGE ? `${shown.slice(0, LONGEST_MESSAGE)}...` : shown;
  const failure = addon.writeToOperator(systemCodePage().encode(cut), id.endsWith('E'));
  if (failure) throw new BatchError(consoleMessages.notWritten(describeCallFailure(failure)));
}

/** For as long as the process lives, which it does not prolong. */
export function listenToOperator(obey: (command: OperatorCommand) => void, onDeaf: (why: Message) => void): void {
  const addon = systemAddon();
  if (isEmulated) prepareSystemFolder();
  const refusal = addon.awaitCommands((failure, isStop, text) => {
    if (failure) onDeaf(consoleMessages.notListening(describeCallFailure(failure)));
    else obey(isStop ? { kind: 'stop' } : { kind: 'modify', text: systemCodePage().decode(text).trim() });
  });
  if (refusal) onDeaf(consoleMessages.notListening(describeCallFailure(refusal)));
}
