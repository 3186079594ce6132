import type { Segment } from '../../job/context.js';
import { commandMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';

export interface Word {
  text: string;
  /** The name of a substituted value that is part of the word. */
  parameter?: string;
}

const SHELL_OPERATOR = /^(\|\|?|&&?|;|\d?>.*|<.*)$/;

/**
 * Splits at blanks outside quotes. Only text written in the job is read for blanks and quotes, so a substituted
 * value stays inside one word whatever it holds.
 */
export function splitCommand(segments: readonly Segment[]): Word[] {
  const words: Word[] = [];
  let word: Word | undefined;
  let unquotedStart = '';
  let isPlain = true;
  let quote = '';
  const current = (): Word => {
    word ??= { text: '' };
    return word;
  };
  const endWord = () => {
    if (SHELL_OPERATOR.test(unquotedStart)) throw new InvalidInputError(commandMessages.shellOperator(unquotedStart));
    if (word) words.push(word);
    [word, unquotedStart, isPlain] = [undefined, '', true];
  };

  for (const { text, origin, name = origin } of segments) {
    if (origin !== 'definition') {
      if (text.includes('\0')) throw new InvalidInputError(commandMessages.nulInValue(name));
      current().text += text;
      current().parameter ??= name;
      isPlain = false;
      continue;
    }
    for (const [piece, escaped] of text.matchAll(/\\(["'\\ ])|[\s\S]/g)) {
      if (escaped !== undefined && quote === "'" && escaped === "'") {
        current().text += '\\';
        quote = '';
      } else if (escaped !== undefined) {
        current().text += quote === '' || (quote === '"' && /["\\]/.test(escaped)) ? escaped : piece;
        isPlain = false;
      } else if (piece === quote || (quote === '' && /["']/.test(piece))) {
        current();
        quote = piece === quote ? '' : piece;
        isPlain = false;
      } else if (quote === '' && /\s/.test(piece)) {
        endWord();
      } else {
        current().text += piece;
        if (isPlain) unquotedStart += piece;
      }
    }
  }
  if (quote !== '') throw new InvalidInputError(commandMessages.unclosedQuote(quote));
  endWord();
  return words;
}
