import { applicationMessages } from './catalogue/application.js';
import { formatMessage, type Message, type MessageId } from './message.js';

/** Every error that zbatch raises on purpose. An application can make one from plain text, which is then its message. */
export class BatchError extends Error {
  readonly id: MessageId;
  /** The message without its id. */
  readonly text: string;

  constructor(message: Message | string = '', options?: ErrorOptions) {
    // Applications are not type-checked as they load, so this may be any value, such as a caught error.
    const isOurs = typeof message === 'object' && message?.id !== undefined && message.text !== undefined;
    const entry = isOurs ? message : applicationMessages.ownText(String(message));
    super(isOurs ? formatMessage(entry) : entry.text, options);
    this.name = new.target.name;
    this.id = entry.id;
    this.text = entry.text;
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
  return { id, text: message.startsWith(`${id}: `) ? message.slice(`${id}: `.length) : message };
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
  /** The five-character SQLSTATE. SQLite's result codes are translated. The default blames no record. */
  readonly sqlState: string;

  constructor(message: Message | string, sqlState = 'HY000', options?: ErrorOptions) {
    super(message, options);
    this.sqlState = sqlState;
  }

  /** Cardinality, data, constraint and check-option violations, and errors that a trigger or procedure raises. */
  override get blamesRecord(): boolean {
    return /^(21|22|23|44|P0)/.test(this.sqlState);
  }
}
