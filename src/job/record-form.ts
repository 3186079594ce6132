import type { CodePage } from '../records/code-pages.js';
import type { Rdw } from '../records/framing/descriptors.js';

/** Offsets in a raw record. */
export type Span = readonly [start: number, end: number];

/** What makes a file of raw records that the same reader accepts. It is stored with rejects, with bytes in base64. */
export interface Envelope {
  readonly head?: string;
  readonly tail?: string;
  /** Of records that are text. The default is UTF-8. */
  readonly encoding?: string;
  readonly lineEnd?: string;
  /** Of variable records. */
  readonly descriptors?: { readonly rdw: Rdw; readonly bdw: boolean; readonly spanned: boolean };
}

/** What a reader knows of all its raw records. It is asked only about rejects, and while it is open. */
export interface RecordForm {
  /** Of records that are bytes. */
  readonly page?: CodePage;
  /** Where the fields with such names lie. Undefined if that cannot be told of this record. */
  spansOf?(raw: string | Uint8Array, isWanted: (name: string) => boolean): Span[] | undefined;
  envelope(): Envelope;
}
