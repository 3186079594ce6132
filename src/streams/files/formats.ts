import type { RawRecord } from '../../job/artifacts.js';
import type { Decimal } from '../../records/decimal.js';
import type { Blocking } from './blocked-output.js';
import type { Claim, Totals } from './control-totals.js';
import type { InputFile } from './input-file.js';

export type ControlKind = 'header' | 'trailer';

/** A cursor over the records of one open input. `State` is what it needs, beside the offset, to resume. */
export interface RecordSource<Item, State> {
  /** Where the next record starts. */
  readonly offset: number;
  /** Moves to the next record. At the end it gives false and stays on the last one. */
  advance(): boolean;
  /** The item in the current record. Only this and `amount` may throw a `BadRecordError`. */
  decode(): Item;
  /** One field of the current record, for a control total, even when other fields are bad. */
  amount(field: string): Decimal | null;
  current(): RawRecord | undefined;
  /** What the header record, or the current record taken as the trailer, says about the file. */
  claims(kind: ControlKind): readonly Claim[];
  state(): State;
}

export interface InputFormat<Item, State> {
  readonly path: string;
  /** Where the bytes are, if `path` is a data set. */
  readonly file?: string;
  readonly hasTrailer: boolean;
  /** Whether the file must be read through once, for its trailer and its totals, before any item is given out. */
  readonly needsSurvey: boolean;
  readonly summedFields: readonly string[];
  /** With no place to resume at, it reads past whatever comes before the first record. */
  open(input: InputFile, resume: { readonly offset: number; readonly state: State } | null): RecordSource<Item, State>;
}

/** `Layout` is what a writer learns from its first item, such as the columns. It is null until then. */
export interface OutputFormat<Item, Layout = null> {
  readonly path: string;
  readonly atomic: boolean;
  readonly append: boolean;
  readonly summedFields: readonly string[];
  readonly blocking?: Blocking | undefined;
  layoutOf?(firstItem: Item): Layout;
  /** Everything before the first record. */
  header(layout: Layout | null): Uint8Array;
  /** What must come between a file's earlier content and appended records. Throws if they do not belong there. */
  seam(existing: InputFile, layout: Layout | null): Uint8Array;
  /** `written` is the number of items before these. */
  encode(items: readonly Item[], layout: Layout | null, written: number): Uint8Array;
  trailer(totals: Totals): Uint8Array;
  amount(item: Item, field: string): Decimal | null;
}
