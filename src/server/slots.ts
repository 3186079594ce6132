/** Lets a limited number of tasks run at once, first come first served. */
export class Slots {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  /** Gives undefined if `signal` is aborted before a slot is free. */
  async use<Result>(signal: AbortSignal, task: () => Promise<Result>): Promise<Result | undefined> {
    if (!(await this.#acquire(signal))) return undefined;
    try {
      return await task();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#free++;
    }
  }

  async #acquire(signal: AbortSignal): Promise<boolean> {
    if (this.#free > 0) {
      this.#free--;
      return true;
    }
    return new Promise((resolve) => {
      const admit = () => resolve(this.#waiting.delete(admit));
      this.#waiting.add(admit);
      signal.addEventListener('abort', () => this.#waiting.delete(admit) && resolve(false));
    });
  }
}
