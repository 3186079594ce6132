import type { Socket } from 'node:net';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { codePage } from '../../records/code-pages.js';
import { type AdapterAddon, BELL, FRAME, PROTOCOL_MARK, type Segment } from '../../zos/local-adapter.js';

const NOTHING = Buffer.alloc(0);
const RING = Buffer.of(BELL);
const MAX_TEXT_LENGTH = 2000;

export interface Frame {
  readonly type: number;
  readonly code: number;
  /** Both without the blanks at their end. */
  readonly name: string;
  readonly user: string;
  readonly data: Buffer;
}

export interface Answer {
  readonly type: number;
  readonly code?: number;
  readonly name?: string;
  readonly user?: string;
  readonly data?: Uint8Array;
}

/** A refusal that reaches the client with a return and reason code of its own. */
export class CallRefused extends BatchError {
  readonly outcome: number;

  constructor(outcome: number, message: Message) {
    super(message);
    this.outcome = outcome;
  }
}

export class ClientGone extends Error {}

export function greeting(outcome: number, { id, key }: Segment = { id: 0, key: 0 }): Buffer {
  const bytes = Buffer.alloc(16);
  for (const [index, word] of [PROTOCOL_MARK, outcome, id, key].entries()) bytes.writeUInt32BE(word, 4 * index);
  return bytes;
}

/** One client's socket and segment. The two sides take turns, and a client that does not is cut off. */
export class Link {
  /** As its last frame said. */
  codepage: '1047' | 'utf-8' = 'utf-8';
  /** Told the number of each signal that the client passes on. */
  onSignal: (signal: number) => void = () => {};
  readonly #addon: AdapterAddon;
  readonly #socket: Socket;
  readonly #segment: Segment;
  readonly #closing = new AbortController();
  #isOpen = true;
  #waiting: { resolve(frame: Frame): void; reject(reason: unknown): void } | undefined;

  constructor(addon: AdapterAddon, socket: Socket, segment: Segment) {
    this.#addon = addon;
    this.#socket = socket;
    this.#segment = segment;
    socket.on('data', (bytes: Buffer) => this.#hear(bytes)).on('close', () => this.close());
  }

  /** Its reason is a `ClientGone`, or else the fault that ended the link. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** Names the segment to the client, and gives its first frame. */
  async greet(): Promise<Frame> {
    this.#socket.write(greeting(0, this.#segment));
    const first = await this.#next();
    if (this.#isOpen) this.#addon.unlistSegment(this.#segment);
    return first;
  }

  /** Gives the client's next frame. */
  exchange({ type, code = 0, name, user, data = NOTHING }: Answer): Promise<Frame> {
    if (!this.#isOpen) return Promise.reject(this.closed.reason);
    const isAsleep = this.#addon.putFrame(this.#segment, type, code, this.encode(name), this.encode(user), data);
    if (isAsleep) this.#socket.write(RING);
    // It has left so many bells unread that the kernel holds no more.
    if (isAsleep && this.#socket.writableLength > 1) this.refuse();
    return this.#next();
  }

  failure(outcome: number, message: Message): Answer {
    return { type: FRAME.failed, code: outcome, data: this.encode(formatMessage(message).slice(0, MAX_TEXT_LENGTH)) };
  }

  /** What EBCDIC lacks becomes a question mark. */
  encode(text: string | undefined): Buffer {
    if (!text) return NOTHING;
    return this.codepage === 'utf-8' ? Buffer.from(text) : codePage(1047).encode(text.replace(/[^\0-\xff]/gu, '?'));
  }

  decode(bytes: Buffer): string {
    const text = this.codepage === 'utf-8' ? bytes.toString() : codePage(1047).decode(bytes);
    return text.trimEnd();
  }

  /** Cuts off a client that has broken the protocol, and gives the error to throw. */
  refuse(): unknown {
    this.close(new BatchError(adapterMessages.badFrame()));
    return this.closed.reason;
  }

  close(reason: Error = new ClientGone()): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#socket.destroy();
    this.#addon.closeSegment(this.#segment);
    this.#closing.abort(reason);
    this.#waiting?.reject(reason);
  }

  #next(): Promise<Frame> {
    return new Promise((resolve, reject) => {
      if (this.#isOpen) this.#waiting = { resolve, reject };
      else reject(this.closed.reason);
    });
  }

  #hear(bytes: Buffer): void {
    for (let at = 0; at < bytes.length && this.#isOpen; at++) {
      if (bytes[at] !== BELL) {
        this.onSignal(bytes[at] as number);
        continue;
      }
      const waiting = this.#waiting;
      const frame = waiting && this.#addon.takeFrame(this.#segment, this.#frameOf);
      if (!frame) return void this.refuse();
      this.#waiting = undefined;
      waiting.resolve(frame);
    }
  }

  readonly #frameOf = (
    type: number,
    isEbcdic: boolean,
    code: number,
    name: string,
    user: string,
    data: Buffer = NOTHING,
  ): Frame => {
    this.codepage = isEbcdic ? '1047' : 'utf-8';
    return { type, code, name: this.#textOf(name), user: this.#textOf(user), data };
  };

  #textOf(latin1: string): string {
    return latin1 && this.decode(Buffer.from(latin1, 'latin1'));
  }
}
