import type { CodePage } from '../code-pages.js';
import type { Decimal } from '../decimal.js';

export type FieldValue = string | number | Decimal;

/** Reads and writes one elementary item. Neither throws, because a failure is normal in an overlay. */
export interface FieldCodec {
  /** Undefined if the bytes are no value of the field. */
  read(bytes: Buffer, at: number): FieldValue | undefined;
  /** Gives the reason if the value does not fit, and may then have written a part of it. */
  write(bytes: Buffer, at: number, value: unknown): string | undefined;
  /** Whether writing `value` would only say again what was read as `old`. */
  same(value: unknown, old: FieldValue | null | undefined): boolean;
}

/** What the bytes of a field depend on besides its picture. */
export interface Platform {
  readonly page: CodePage;
  readonly float: 'hex' | 'ieee';
  /** Of COMP-5 and IEEE floating point. */
  readonly littleEndian: boolean;
  /** Writes negative ASCII digits as p to y, as compilers off the mainframe do. */
  readonly nativeOverpunch: boolean;
}

/** A whole number of a field's smallest unit. A number where that is exact. */
export type Units = number | bigint;

/** How a kind of numeric field stores its digits. */
export interface Storage {
  read(bytes: Buffer, at: number): Units | undefined;
  /** `units` is within the field's range. */
  write(bytes: Buffer, at: number, units: Units): void;
}
