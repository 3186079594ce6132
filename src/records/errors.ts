import { BadRecordError, InvalidInputError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';

/** The copybook cannot be read, or does not fit the options given with it. */
export class CopybookError extends InvalidInputError {}

/** Where a record lies, for messages. */
export interface RecordPlace {
  readonly file?: string | undefined;
  /** Counted from 1. */
  readonly number: number;
  /** Of the record's data in the file. */
  readonly offset?: number | undefined;
}

interface FieldFault {
  readonly record: number | undefined;
  readonly field: string;
  readonly offset: number;
  readonly bytes?: Uint8Array;
}

/** A field's bytes are no value of its picture, or a value does not fit its field. */
export class BadFieldError extends BadRecordError {
  /** The record's number, counted from 1, where it is known. */
  readonly record: number | undefined;
  /** The path in the record, such as `LINES[2].AMOUNT`. */
  readonly field: string;
  /** From the start of the record, counted from 0. */
  readonly offset: number;
  /** The field's bytes in hexadecimal, when decoding. */
  readonly hex: string | undefined;

  constructor(message: Message | string, { record, field = '', offset = 0, bytes }: Partial<FieldFault> = {}) {
    super(message);
    this.record = record;
    this.field = field;
    this.offset = offset;
    this.hex = bytes && hexOf(bytes);
  }
}

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex').toUpperCase();
}

export function describePlace(place: RecordPlace | undefined): string {
  if (!place) return 'The record';
  const offset = place.offset === undefined ? '' : ` (at byte ${place.offset})`;
  return `Record ${place.number}${place.file ? ` of ${place.file}` : ''}${offset}`;
}
