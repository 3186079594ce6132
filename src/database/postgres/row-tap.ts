import { EventEmitter } from 'node:events';
import type { Connection } from 'pg';
import { RowCursor } from './row-cursor.js';

const DATA_ROW = 0x44;
/** A message starts with its type in one byte, and then a length that counts its own four. */
const HEADER_BYTES = 5;

/** Not a closure: V8 puts one that is assigned to a property in the old generation, and its rows would follow. */
export interface RowReceiver {
  /** Takes the body of a DataRow message. */
  receiveRow(bytes: Buffer, start: number, end: number): void;
}

/** Not part of pg's public API, which is why package.json allows only one minor version. */
interface ListeningConnection extends Connection {
  attachListeners(stream: EventEmitter): void;
}

/** Stands between the socket and pg's parser, and keeps rows from it: its string for every field costs too much. */
export class RowTap {
  /** While there is none, pg gets the rows too. */
  receiver: RowReceiver | undefined;
  readonly cursor = new RowCursor();
  readonly #parser = new EventEmitter();
  /** The start of a message, and how many bytes it must have to be worth another look. */
  #pieces: Buffer[] = [];
  #held = 0;
  #needed = 0;

  /** Before the client connects. */
  constructor(connection: Connection) {
    const listening = connection as ListeningConnection;
    const attach = listening.attachListeners.bind(connection);
    listening.attachListeners = (stream) => {
      attach(this.#parser);
      stream.on('data', (piece: Buffer) => this.#receive(piece));
      stream.on('end', () => this.#parser.emit('end'));
    };
  }

  #receive(piece: Buffer): void {
    let rest = piece;
    // Only the message that was cut in two is copied.
    while (this.#held > 0 && this.#held + rest.length >= this.#needed) {
      const missing = this.#needed - this.#held;
      this.#split(Buffer.concat([...this.#pieces, rest.subarray(0, missing)]));
      rest = rest.subarray(missing);
    }
    if (this.#held > 0) {
      this.#pieces.push(rest);
      this.#held += rest.length;
    } else this.#split(rest);
  }

  #split(bytes: Buffer): void {
    let [at, passed] = [0, 0];
    for (;;) {
      const left = bytes.length - at;
      this.#needed = left < HEADER_BYTES ? HEADER_BYTES : 1 + bytes.readUInt32BE(at + 1);
      if (left < this.#needed) break;
      const end = at + this.#needed;
      if (bytes[at] === DATA_ROW) {
        // What came before the row decides who receives it.
        if (passed < at) this.#parser.emit('data', bytes.subarray(passed, at));
        if (this.receiver) this.receiver.receiveRow(bytes, at + HEADER_BYTES, end);
        else this.#parser.emit('data', bytes.subarray(at, end));
        passed = end;
      }
      at = end;
    }
    this.#held = bytes.length - at;
    this.#pieces = this.#held > 0 ? [bytes.subarray(at)] : [];
    if (passed < at) this.#parser.emit('data', bytes.subarray(passed, at));
  }
}
