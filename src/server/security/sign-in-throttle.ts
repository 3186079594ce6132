const LONGEST_WAIT_MS = 5 * 60_000;
const FORGET_AFTER_MS = 15 * 60_000;
const MAX_KEYS = 10_000;

/** After some free tries, each failure doubles the wait before the next try. */
export class SignInThrottle {
  readonly #freeTries: number;
  readonly #now: () => number;
  /** Oldest failure first. */
  readonly #failures = new Map<string, { readonly count: number; readonly at: number }>();

  constructor(freeTries: number, now = () => performance.now()) {
    this.#freeTries = freeTries;
    this.#now = now;
  }

  /** Zero if a try is allowed now. */
  secondsToWait(key: string): number {
    const { count, at } = this.#recent(key);
    if (count < this.#freeTries) return 0;
    const wait = Math.min(1000 * 2 ** (count - this.#freeTries + 1), LONGEST_WAIT_MS);
    return Math.max(0, Math.ceil((at + wait - this.#now()) / 1000));
  }

  failed(key: string): void {
    const { count } = this.#recent(key);
    this.#failures.delete(key);
    this.#failures.set(key, { count: count + 1, at: this.#now() });
    const [oldest = ''] = this.#failures.keys();
    if (this.#failures.size > MAX_KEYS) this.#failures.delete(oldest);
  }

  succeeded(key: string): void {
    this.#failures.delete(key);
  }

  #recent(key: string) {
    const found = this.#failures.get(key);
    return found && this.#now() - found.at < FORGET_AFTER_MS ? found : { count: 0, at: 0 };
  }
}
