import type { CodePage } from '../code-pages.js';
import type { Rdw } from './descriptors.js';

/** How records follow one another in a file. */
export interface Framing {
  readonly kind: 'fixed' | 'variable' | 'text' | 'unframed';
  /** Of every fixed record, and the most that the layout takes otherwise. */
  readonly length: number;
  readonly page: CodePage;
  /** Set where `page` or `kind` is only a default, which a file that plainly has another overrules. */
  readonly assumesPage?: boolean;
  readonly assumesKind?: boolean;
  readonly rdw: Rdw;
  /** Whether there are block descriptors. When reading, undefined asks for that to be detected. */
  readonly bdw: boolean | undefined;
  /** When writing: several records to a block, and records cut into segments. */
  readonly blocked: boolean;
  readonly spanned: boolean;
  readonly blockSize: number;
  /** Whether both EBCDIC newline bytes end a line, as they do unless one is declared. */
  readonly eitherNewline: boolean;
  readonly crlf: boolean;
  /** Whether a line of spaces is passed over, like an empty one. */
  readonly skipsBlankLines?: boolean;
  /** Whether an empty line is a record, as it is to a sort. No layout could be read from one. */
  readonly keepsEmptyLines?: boolean;
  /** The length that the record at the start of `bytes` has by its own counts. */
  measure(bytes: Buffer): number;
}
