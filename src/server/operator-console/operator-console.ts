import { errorMessage } from '../../engine/failure.js';
import { consoleMessages } from '../../messages/catalogue/zos.js';
import { BatchError, messageOf } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { listenToOperator, whyConsoleIsAbsent, writeToOperator } from '../../zos/console.js';
import { isEmulated } from '../../zos/system.js';

type Log = (message: Message) => void;

/** A server's end of the operator's console. Where there is none, it does nothing. */
export class OperatorConsole {
  readonly isAvailable = !whyConsoleIsAbsent();
  /** Answers a MODIFY. It is replaced once the server can do more. */
  obey: (text: string) => Promise<Message>;
  readonly #server: string;
  readonly #log: Log;
  #lastFailure = '';
  #lastCommand = Promise.resolve();

  /** `log` must not write to the console. */
  constructor(server: string, log: Log) {
    this.#server = server;
    this.#log = log;
    this.obey = async () => consoleMessages.refused(`SERVER ${server} IS STARTING`);
  }

  listen(stop: (why: string) => void): void {
    if (!this.isAvailable) return;
    if (isEmulated)
      process.env._BPX_JOBNAME ||= this.#server
        .toUpperCase()
        .replace(/[^A-Z0-9]/g, '')
        .slice(0, 8);
    listenToOperator((command) => {
      if (command.kind === 'stop') return stop('the operator entered STOP');
      this.#log(consoleMessages.received(JSON.stringify(command.text)));
      // In the order in which they were entered.
      this.#lastCommand = this.#lastCommand
        .then(() => this.obey(command.text))
        .catch((error) => consoleMessages.refused(errorMessage(error)))
        .then(this.write);
    }, this.#log);
  }

  /** A console that fails is no reason to fail anything else. */
  readonly write = (message: Message): void => {
    try {
      if (this.isAvailable) writeToOperator(message);
      this.#lastFailure = '';
    } catch (error) {
      if (!(error instanceof BatchError)) throw error;
      if (error.message !== this.#lastFailure) this.#log(messageOf(error));
      this.#lastFailure = error.message;
    }
  };
}
