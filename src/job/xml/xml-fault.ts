import type { Message } from '../../messages/message.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import type { SourceLocation } from '../model.js';

/** A fault after which the rest of a file cannot be read. `readXml` turns it into a diagnostic. */
export class XmlFault extends Error {
  readonly diagnostic: Diagnostic;

  constructor(message: Message, location: SourceLocation) {
    super(message.text);
    this.diagnostic = diagnostic(message, location);
  }
}

export type Locate = (offset: number) => SourceLocation;

/** Lines and columns count from 1. */
export function locator(text: string, file: string): Locate {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  };
}
