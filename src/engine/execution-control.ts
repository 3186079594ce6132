import { setMaxListeners } from 'node:events';

/** From the mildest to the hardest. A forced cancel kills the job's processes. */
export const END_REQUESTS = ['stop', 'cancel', 'forcedCancel'] as const;

export type EndRequest = (typeof END_REQUESTS)[number];
export type ControlRequest = EndRequest | 'suspend' | 'resume';

export const isEndRequest = (request: unknown): request is EndRequest =>
  END_REQUESTS.some((known) => known === request);

/** A limit on the speed of one step or partition. Zero holds it at its checkpoint. */
export interface Pace {
  /** Records a second. */
  readonly rate?: number;
  /** The percentage of the time in which it works. */
  readonly dutyCycle?: number;
}

/** A longer wait is made of several. */
const LONGEST_WAIT_MS = 60_000;

/** What an operator has asked of a running execution. The flags are plain fields because the chunk loop polls them. */
export class ExecutionControl {
  /** End at the next checkpoint. */
  stopping = false;
  /** Also give up the open chunk. */
  cancelling = false;
  /** Wait at the next checkpoint. */
  suspending = false;
  pace: Pace | undefined;
  readonly #waiters = new Set<() => void>();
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

  setPace(pace: Pace | undefined): void {
    this.pace = pace;
    for (const wake of this.#waiters) wake();
  }

  /** Resolves on any request or new pace, and at the latest after `ms`. */
  untilChange(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.#waiters.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.min(ms, LONGEST_WAIT_MS));
      this.#waiters.add(wake);
    });
  }

  request(request: ControlRequest): void {
    for (const wake of this.#waiters) wake();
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
