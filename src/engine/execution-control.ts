import { setMaxListeners } from 'node:events';

/** From the mildest to the hardest. A forced cancel kills the job's processes. */
export const END_REQUESTS = ['stop', 'cancel', 'forcedCancel'] as const;

export type EndRequest = (typeof END_REQUESTS)[number];
export type ControlRequest = EndRequest | 'suspend' | 'resume';

export const isEndRequest = (request: unknown): request is EndRequest =>
  END_REQUESTS.some((known) => known === request);

/** What an operator has asked of a running execution. The flags are plain fields because the chunk loop polls them. */
export class ExecutionControl {
  /** End at the next checkpoint. */
  stopping = false;
  /** Also give up the open chunk. */
  cancelling = false;
  /** Wait at the next checkpoint. */
  suspending = false;
  readonly #abort = new AbortController();
  #resumed = Promise.resolve();
  #resume = () => {};

  constructor() {
    // Any number of artifacts may listen.
    setMaxListeners(0, this.#abort.signal);
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  request(request: ControlRequest): void {
    if (request === 'suspend') {
      if (this.suspending || this.stopping) return;
      this.suspending = true;
      this.#resumed = new Promise((resolve) => {
        this.#resume = resolve;
      });
      return;
    }
    this.suspending = false;
    this.#resume();
    if (request === 'resume') return;
    this.stopping = true;
    this.cancelling ||= request !== 'stop';
    this.#abort.abort();
  }

  /** Resolves on a resume or a stop. */
  untilResumed(): Promise<void> {
    return this.#resumed;
  }

  /** Whether `error` is how some code answered the stop, and so no failure. */
  isStop(error: unknown): boolean {
    return this.stopping && error instanceof Error && error.name === 'AbortError';
  }
}
