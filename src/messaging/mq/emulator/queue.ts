import type { Selector } from '../../selector/index.js';
import { type StoredMessage, selectableOf } from './stored-message.js';

export interface Entry {
  /** Rises with each message that is committed. */
  readonly id: number;
  readonly queue: Queue;
  readonly message: StoredMessage;
  readonly selectable: Parameters<Selector>[0];
  backoutCount: number;
  /** Set while a unit of work has it. */
  isHeld: boolean;
}

/** Messages by priority, and in order of arrival within one. */
export class Queue {
  readonly name: string;
  /** The handles that are open for input, and whether each is exclusive. */
  readonly readers = new Map<object, boolean>();
  /** Called when a message may have become available. */
  readonly waiters = new Set<() => void>();
  readonly #levels = Array.from({ length: 10 }, () => new Set<Entry>());

  constructor(name: string) {
    this.name = name;
  }

  get depth(): number {
    return this.#levels.reduce((sum, level) => sum + level.size, 0);
  }

  add(id: number, message: StoredMessage): Entry {
    const entry = { id, queue: this, message, selectable: selectableOf(message), backoutCount: 0, isHeld: false };
    this.#levels[message.priority]?.add(entry);
    return entry;
  }

  remove(entry: Entry): void {
    this.#levels[entry.message.priority]?.delete(entry);
  }

  *entries(): Generator<Entry> {
    for (const level of this.#levels.toReversed()) yield* level;
  }

  wake(): void {
    for (const waiter of [...this.waiters]) waiter();
  }
}
