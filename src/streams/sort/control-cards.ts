import { isUtf8 } from 'node:buffer';
import type { Segment } from '../../job/context.js';
import { sortMessages } from '../../messages/catalogue/batchlets.js';
import { InvalidInputError } from '../../messages/errors.js';
import { type CodePage, codePage } from '../../records/code-pages.js';

export interface ControlStatement {
  /** Where it starts, in words. */
  readonly place: string;
  readonly verb: string;
  operands: string;
}

const VERBS =
  'SORT|MERGE|INCLUDE|OMIT|OPTION|END|RECORD|SUM|INREC|OUTREC|OUTFIL|ALTSEQ|MODS|DEBUG|JOINKEYS|JOIN|REFORMAT';
const LABEL = new RegExp(String.raw`^(?!(?:${VERBS})\s)[\w@#$]+(?=\s+(?:${VERBS})\s)`, 'i');
const NEXT_STATEMENT = new RegExp(String.raw`^((${VERBS})\s+(\w+[=(]|COPY\b|\w*EQUALS\b|VLS\w+)|END$)`, 'i');
const UP_TO_BLANK = /^(?:'[^']*'|[^\s'])*/;
/** After a comma and a blank comes a remark, unless it reads as more operands. */
const MORE_OPERANDS = /^[^\s,()=']*[,()=']/;

const endsInQuotes = (line: string) => line.split("'").length % 2 === 0;

/** Joins a property's pieces so that a substituted one is a constant or a number, and never a statement. */
export function controlText(segments: readonly Segment[]): string {
  let text = '';
  for (const { text: piece, origin, name = origin } of segments) {
    const inQuotes = endsInQuotes(text.slice(text.lastIndexOf('\n') + 1));
    if (origin !== 'definition' && !(inQuotes ? /^.*$/ : /^[+-]?\w+$/).test(piece)) {
      throw new InvalidInputError(sortMessages.parameterNotValue(name));
    }
    text += origin === 'definition' ? piece : piece.replaceAll("'", "''");
  }
  return text;
}

/** A file of statements as an editor saved it, or as it came from z/OS: EBCDIC, perhaps in cards with no line ends. */
export function decodeControl(bytes: Buffer, page: CodePage): string {
  const isUtf16 = bytes.filter((byte) => byte === 0).length > bytes.length / 4;
  if (isUtf16) return new TextDecoder(bytes.indexOf(0) % 2 === 0 ? 'utf-16be' : 'utf-16le').decode(bytes);
  if (bytes.includes(0x20) || bytes.length === 0)
    return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'latin1').decode(bytes);
  const text = (page.isEbcdic ? page : codePage('037')).decode(bytes);
  return /[\n\u0085]/.test(text) || text.length % 80 !== 0 ? text : text.replace(/.{80}/gs, '$&\n');
}

/** Drops sequence numbers, and joins a card that is marked in column 72 to the next one's column 16. */
function cardsOf(text: string): { line: number; card: string }[] {
  const cards: { line: number; card: string }[] = [];
  const lines = text
    .split(/\r\n|[\n\r\u0085]/)
    .map((line) => line.trimEnd().replace(/^(.{72})[A-Z0-9]{5}\d{3}$/, '$1'));
  let isContinued = false;
  for (const [index, line] of lines.entries()) {
    const isMarked = /^.{71}[X*+-]$/.test(line) && /^ {15}/.test(lines[index + 1] ?? '');
    const card = isMarked ? line.slice(0, 71) : line;
    const last = cards.at(-1);
    if (isContinued && last) last.card += card.slice(15);
    else if (!/^(\s*\*|\/\*|\/\/|\s*$)/.test(card)) cards.push({ line: index + 1, card });
    else continue;
    // After a comma and blanks the operands go on by themselves, past any remark.
    const joined = cards.at(-1)?.card ?? '';
    isContinued = isMarked && (!joined.endsWith(' ') || endsInQuotes(joined));
  }
  return cards;
}

/** `hasLines` is false for text that may have lost its line ends, as an XML attribute does: a remark has no end there. */
export function readStatements(text: string, source: string, hasLines: boolean): ControlStatement[] {
  const statements: ControlStatement[] = [];
  for (const { line, card } of cardsOf(text)) {
    const place = `Line ${line} of ${source}`;
    let open = statements.at(-1)?.operands.endsWith(',') ? statements.at(-1) : undefined;
    let rest = (open ? card : card.replace(LABEL, '')).trim();
    while (rest !== '') {
      if (!open) {
        const verb = /^\S+/.exec(rest)?.[0] ?? '';
        if (verb.toUpperCase() === 'END') return statements;
        open = { place, verb: verb.toUpperCase(), operands: '' };
        statements.push(open);
        rest = rest.slice(verb.length).trimStart();
      }
      const operands = UP_TO_BLANK.exec(rest)?.[0] ?? '';
      if (rest[operands.length] === "'")
        throw new InvalidInputError(sortMessages.invalid(place, "a ' is never closed"));
      open.operands += operands;
      rest = rest.slice(operands.length).trimStart();
      if (continues(operands, rest, hasLines)) continue;
      open = undefined;
      if (hasLines && !NEXT_STATEMENT.test(rest)) break;
    }
  }
  return statements;
}

function continues(operands: string, rest: string, hasLines: boolean): boolean {
  if (/[(=]$/.test(operands) || /^[,)=]/.test(rest)) return true;
  return operands.endsWith(',') && (!hasLines || MORE_OPERANDS.test(rest));
}
