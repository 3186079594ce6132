import { describeFailure } from '../../engine/failure.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { printable } from '../../messages/printable.js';

/** Where lrcmd and WSGrid write. */
export interface Output {
  /** Resolves when the text has left, so that a slow reader holds up the log and does not fill our memory. */
  print(text: string): Promise<void>;
  note(line: string): void;
}

export const say = (output: Output, message: Message): Promise<void> => output.print(`${formatMessage(message)}\n`);

export const warn = (output: Output, message: Message): void => output.note(formatMessage(message));

export const fail = (output: Output, error: unknown): void =>
  output.note(error instanceof BatchError ? error.message : describeFailure(error).detail);

export function ownOutput(): Output {
  // A closed pipe must not change the exit status that a scheduler acts on.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const shown = (text: string) => (process.stdout.isTTY ? printable(text) : text);
  return {
    print: (text) => new Promise((resolve) => process.stdout.write(shown(text), () => resolve())),
    note: (line) => console.error(printable(line)),
  };
}
