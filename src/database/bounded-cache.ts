/** Holds at most `limit` entries, and drops the oldest to make room. A hit costs no more than a `Map`'s. */
export class BoundedCache<Value> {
  readonly #entries = new Map<string, Value>();
  readonly #limit: number;
  readonly #onDrop: ((value: Value) => void) | undefined;

  constructor(limit: number, onDrop?: (value: Value) => void) {
    this.#limit = limit;
    this.#onDrop = onDrop;
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key);
  }

  add(key: string, value: Value): Value {
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size < this.#limit) break;
      this.drop(oldest);
    }
    this.#entries.set(key, value);
    return value;
  }

  drop(key: string): void {
    const value = this.#entries.get(key);
    this.#entries.delete(key);
    if (value !== undefined) this.#onDrop?.(value);
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.drop(key);
  }
}
