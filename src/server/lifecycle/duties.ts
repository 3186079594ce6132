import { setMaxListeners } from 'node:events';
import { pause } from '../../engine/awaitable.js';
import { errorMessage } from '../../engine/failure.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import type { Message } from '../../messages/message.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a server does again and again. A duty that fails is logged, once for each cause, and goes on. */
export class Duties {
  readonly #log: (message: Message) => void;
  readonly #stopped = new AbortController();
  readonly #loops: Promise<void>[] = [];

  constructor(log: (message: Message) => void) {
    this.#log = log;
    // Each duty listens.
    setMaxListeners(0, this.#stopped.signal);
  }

  /** The first time is now. */
  repeat(name: string, everyMs: number, duty: (stopped: AbortSignal) => unknown): void {
    const { signal } = this.#stopped;
    const loop = async () => {
      for (let lastCause = ''; !signal.aborted; ) {
        try {
          await duty(signal);
          lastCause = '';
        } catch (error) {
          if (errorMessage(error) !== lastCause) this.#log(serverMessages.dutyFailed(name, errorMessage(error)));
          lastCause = errorMessage(error);
        }
        await pause(Math.min(everyMs, LONGEST_TIMER_MS), signal);
      }
    };
    this.#loops.push(loop());
  }

  async stop(): Promise<void> {
    this.#stopped.abort();
    await Promise.all(this.#loops);
  }
}
