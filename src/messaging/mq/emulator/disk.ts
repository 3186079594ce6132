import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import Sqlite from 'better-sqlite3';
import type { StoredMessage } from './stored-message.js';

export interface SubscriptionRow {
  readonly name: string;
  readonly topic: string;
  readonly selector: string;
  /** The name of its queue, which is also, in hex, the correlation id of its publications. */
  readonly queue: string;
}

export interface MessageRow {
  readonly id: number;
  readonly queue: string;
  readonly message: StoredMessage;
}

/** Persistent messages and durable subscriptions. The file stays locked, so only one queue manager runs on it. */
export class Disk {
  readonly #database: Sqlite.Database;

  constructor(folder: string) {
    this.#database = new Sqlite(join(folder, 'queues.sqlite'), { timeout: 0 });
    this.#database.exec(`
      PRAGMA locking_mode = EXCLUSIVE;
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = NORMAL;
      BEGIN EXCLUSIVE;
      CREATE TABLE IF NOT EXISTS message (id INTEGER PRIMARY KEY, queue TEXT NOT NULL, content BLOB NOT NULL);
      CREATE TABLE IF NOT EXISTS subscription (name TEXT PRIMARY KEY, topic TEXT, selector TEXT, queue TEXT);
      COMMIT`);
  }

  subscriptions(): SubscriptionRow[] {
    return this.#database.prepare<[], SubscriptionRow>('SELECT * FROM subscription').all();
  }

  messages(): MessageRow[] {
    return this.#database
      .prepare<[], { id: number; queue: string; content: Buffer }>('SELECT * FROM message ORDER BY id')
      .all()
      .map(({ id, queue, content }) => ({ id, queue, message: deserialize(content) }));
  }

  commit(added: readonly MessageRow[], removed: readonly { readonly id: number }[]): void {
    const insert = this.#database.prepare('INSERT INTO message VALUES (?, ?, ?)');
    const remove = this.#database.prepare('DELETE FROM message WHERE id = ?');
    this.#database.transaction(() => {
      for (const { id, queue, message } of added) insert.run(id, queue, serialize(message));
      for (const { id } of removed) remove.run(id);
    })();
  }

  addSubscription({ name, topic, selector, queue }: SubscriptionRow): void {
    this.#database.prepare('INSERT INTO subscription VALUES (?, ?, ?, ?)').run(name, topic, selector, queue);
  }

  removeSubscription({ name, queue }: SubscriptionRow): void {
    this.#database.transaction(() => {
      this.#database.prepare('DELETE FROM subscription WHERE name = ?').run(name);
      this.#database.prepare('DELETE FROM message WHERE queue = ?').run(queue);
    })();
  }

  close(): void {
    this.#database.close();
  }
}
