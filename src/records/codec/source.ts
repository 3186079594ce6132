import type { CodePage } from '../code-pages.js';
import type { Fields } from './extent.js';

/** The format that decoded a record. */
export interface Origin {
  /** Equal for formats that store every field alike. */
  readonly signature: symbol;
  readonly page: CodePage;
  /** The fields as they were first decoded. */
  reread(bytes: Buffer): Fields;
}

/** An enumerable symbol, so that a spread carries it while JSON and `Object.keys` do not show it. */
export const SOURCE: unique symbol = Symbol.for('zbatch.record.source');

/** The bytes of a decoded record, held as the string that its text fields are cut from, so they cost no copy. */
export class Source {
  readonly #latin1: string;
  readonly #origin: Origin;

  constructor(latin1: string, origin: Origin) {
    this.#latin1 = latin1;
    this.#origin = origin;
  }

  get origin(): Origin {
    return this.#origin;
  }

  bytes(): Buffer {
    const bytes = Buffer.allocUnsafe(this.#latin1.length);
    this.#origin.page.writeLatin1(this.#latin1, bytes, 0);
    return bytes;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `<${this.#latin1.length} bytes>`;
  }
}

export function sourceOf(record: object): Source | undefined {
  const source = (record as { [SOURCE]?: Source })[SOURCE];
  // A deep copy may keep the property and lose what is in it.
  return typeof source?.bytes === 'function' ? source : undefined;
}

/** The bytes that a record, or the record it was spread from, was decoded from. Undefined for any other object. */
export function bytesOf(record: object): Buffer | undefined {
  return sourceOf(record)?.bytes();
}

/** The record without its bytes: equal to a literal in a test, and encoded from its fields alone. */
export function fieldsOf<Decoded extends object>(record: Decoded): Decoded {
  return Object.fromEntries(Object.entries(record)) as Decoded;
}
