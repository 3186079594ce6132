/** Lets a limited number of tasks run at once, first come first served. */
export class Slots {
  readonly #waiting = new Map<AbortSignal, () => void>();
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  get isFull(): boolean {
    return this.#free === 0;
  }

  isWaiting(signal: AbortSignal): boolean {
    return this.#waiting.has(signal);
  }

  /** Gives undefined if `signal`, which is the task's own, is aborted before a slot is free. */
  async use<Result>(signal: AbortSignal, task: () => Promise<Result>): Promise<Result | undefined> {
    if (!(await this.#acquire(signal))) return undefined;
    try {
      return await task();
    } finally {
      const [next] = this.#waiting.values();
      if (next) next();
      else this.#free++;
    }
  }

  async #acquire(signal: AbortSignal): Promise<boolean> {
    if (this.#free > 0) {
      this.#free--;
      return true;
    }
    if (signal.aborted) return false;
    return new Promise((resolve) => {
      this.#waiting.set(signal, () => resolve(this.#waiting.delete(signal)));
      signal.addEventListener('abort', () => this.#waiting.delete(signal) && resolve(false));
    });
  }
}
