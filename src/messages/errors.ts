import { formatMessage, type Message, type MessageId } from './message.js';

/** Every error that zbatch raises on purpose. */
export class BatchError extends Error {
  readonly id: MessageId;
  /** The message without its id. */
  readonly text: string;

  constructor(message: Message, options?: ErrorOptions) {
    super(formatMessage(message), options);
    this.name = new.target.name;
    this.id = message.id;
    this.text = message.text;
  }

  /**
   * Whether one record is to blame. Only such errors of ours can be skipped: a job that skips
   * `java.lang.Exception` must not throw away good records because a disk is full.
   */
  get blamesRecord(): boolean {
    return false;
  }
}

/** The catalogue entry that an error was made from. */
export function messageOf({ id, message }: BatchError): Message {
  return { id, text: message.slice(`${id}: `.length) };
}

/** The command, job file, copybook or setting is wrong. The commands exit 2 for it. */
export class InvalidInputError extends BatchError {}

/** One record or value cannot be read or written. A reader that throws this has moved past the record. */
export class BadRecordError extends BatchError {
  override get blamesRecord(): boolean {
    return true;
  }
}

/** A file cannot be read or written, or is not what its checkpoint says. Job files know it as `java.io.IOException`. */
export class FileError extends BatchError {}

/** A database refused a statement or a connection. Job files know it as `java.sql.SQLException`. */
export class SqlError extends BatchError {
  /** The five-character SQLSTATE. SQLite's result codes are translated. */
  readonly sqlState: string;

  constructor(message: Message, sqlState: string, options?: ErrorOptions) {
    super(message, options);
    this.sqlState = sqlState;
  }

  /** Cardinality, data, constraint and check-option violations, and errors that a trigger or procedure raises. */
  override get blamesRecord(): boolean {
    return /^(21|22|23|44|P0)/.test(this.sqlState);
  }
}
