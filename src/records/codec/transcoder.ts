import type { CodePage } from '../code-pages.js';

/** Node has this on every Buffer. It is `toString('latin1')` without the search for the encoding. */
type Latin1Buffer = Buffer & { latin1Slice(start: number, end: number): string };

const pairTables = new WeakMap<CodePage, Uint16Array>();

/** Translates two bytes at once. Each keeps its place, so the byte order of the machine does not matter. */
function pairTable(page: CodePage): Uint16Array {
  let pairs = pairTables.get(page);
  if (!pairs) {
    const { toLatin1 } = page;
    pairs = new Uint16Array(0x10000);
    for (let pair = 0; pair < 0x10000; pair++)
      pairs[pair] = ((toLatin1[pair >> 8] as number) << 8) | (toLatin1[pair & 0xff] as number);
    pairTables.set(page, pairs);
  }
  return pairs;
}

const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Turns a whole record into one string, which is far cheaper than making a string for each field. */
export class Transcoder {
  /** The characters of the last record. */
  view: DataView;
  readonly #page: CodePage;
  readonly #pairs: Uint16Array;
  #output = Buffer.alloc(1024) as Latin1Buffer;
  #input: Buffer | undefined;
  #inputView: DataView;

  constructor(page: CodePage) {
    this.#page = page;
    this.#pairs = pairTable(page);
    this.view = this.#inputView = viewOf(this.#output);
  }

  toLatin1(bytes: Buffer, offset: number, length: number): string {
    if (length > this.#output.length) {
      this.#output = Buffer.alloc(length * 2) as Latin1Buffer;
      this.view = viewOf(this.#output);
    }
    if (bytes !== this.#input) {
      this.#input = bytes;
      this.#inputView = viewOf(bytes);
    }
    const input = this.#inputView;
    const output = this.view;
    const pairs = this.#pairs;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const four = input.getInt32(offset + at, true);
      output.setInt32(at, (pairs[four & 0xffff] as number) | ((pairs[four >>> 16] as number) << 16), true);
    }
    for (; at < length; at++) output.setUint8(at, this.#page.toLatin1[input.getUint8(offset + at)] as number);
    return this.#output.latin1Slice(0, length);
  }
}
