import { fileMessages } from '../../messages/catalogue/files.js';
import { BadRecordError, InvalidInputError } from '../../messages/errors.js';

/** Thrown by the parsers of values, which do not know where the value stands. `blameValue` adds that. */
export class UnreadableValue {
  readonly text: string;
  readonly expected: string;
  /** The property that would settle it, when the text has two meanings. */
  readonly settledBy: string | undefined;

  constructor(text: string, expected: string, settledBy?: string) {
    this.text = text;
    this.expected = expected;
    this.settledBy = settledBy;
  }
}

/** An ambiguous value is a good record and a missing setting, so it cannot be skipped. */
export function blameValue(error: unknown, place: string, field: string): unknown {
  if (!(error instanceof UnreadableValue)) return error;
  const { text, expected, settledBy } = error;
  if (settledBy) return new InvalidInputError(fileMessages.ambiguousValue(place, field, text, expected, settledBy));
  return new BadRecordError(fileMessages.badValue(place, field, text, expected));
}
