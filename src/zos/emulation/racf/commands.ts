// TSO's syntax: lines, continuations, comments, and operands with lists in parentheses.
import { racfMessages } from '../../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../../messages/errors.js';

export interface Operand {
  /** As written, less its quotes. */
  readonly text: string;
  /** What follows in parentheses. */
  readonly list?: readonly Operand[];
}

export interface RacfCommand {
  /** The file and the command's first line. */
  readonly place: string;
  readonly verb: string;
  readonly operands: readonly Operand[];
}

const DEEPEST_LIST = 4;

export const racfFault = (place: string, cause: string) => new InvalidInputError(racfMessages.invalid(place, cause));

/** A fault never quotes an operand, which may be a password. */
function operandsIn(text: string, place: string): Operand[] {
  const open: { text: string; list?: readonly Operand[] }[][] = [[]];
  let wasWord = false;
  for (const [token, quoted] of text.matchAll(/'((?:[^']|'')*)'|[^\s,()']+|[()']/g)) {
    const [current, isWord] = [open.at(-1) ?? [], !/^[()']$/.test(token)];
    const last = current.at(-1);
    if (token === "'") throw racfFault(place, 'a quote is not closed');
    if (isWord) current.push({ text: quoted?.replaceAll("''", "'") ?? token });
    else if (token === ')') {
      open.pop();
      if (open.length === 0) throw racfFault(place, 'a parenthesis is closed and was not opened');
    } else {
      if (open.length > DEEPEST_LIST) throw racfFault(place, 'parentheses nest too deep');
      const list: Operand[] = [];
      // `RDEFINE CLASS (A B)` has a list of its own, but `UACC (NONE)` belongs to its keyword.
      const isOwn =
        !last || !wasWord || (open.length === 1 && current.length === (/^\s*R(DE|ALT)/i.test(text) ? 2 : 1));
      if (isOwn) current.push({ text: '', list });
      else last.list = list;
      open.push(list);
    }
    wasWord = isWord;
  }
  if (open.length > 1) throw racfFault(place, 'a parenthesis is not closed. End a line with - to continue it');
  return open[0] ?? [];
}

export function readRacfCommands(text: string, source: string): RacfCommand[] {
  const commands: RacfCommand[] = [];
  let pending: { place: string; text: string; dropsIndent: boolean } | undefined;
  for (const [index, written] of text.split(/\r\n|[\n\r\u0085]/).entries()) {
    const place = pending?.place ?? `${source}:${index + 1}`;
    const line = written
      .replaceAll('\x1a', '')
      .trimEnd()
      .replace(/^(.{72})[A-Z0-9]{5}\d{3}$/, '$1');
    if (!pending && line.startsWith('//'))
      throw racfFault(place, 'this is JCL. Run it with "zbatch jes submit", or give only the commands');
    const joined = (pending?.text ?? '') + (pending?.dropsIndent ? line.trimStart() : line);
    const bare = joined.replace(/('[^']*(?:'|$))|\/\*.*?(?:\*\/|$)/g, (_, quoted) => quoted ?? ' ').trimEnd();
    if (/[\u2018\u2019\u201c\u201d\u2013\u2014]/.test(bare.replace(/'[^']*'/g, '')))
      throw racfFault(place, "it has a word processor's quote or dash. Type ' or - instead");
    pending = /[-+]$/.test(bare) ? { place, text: bare.slice(0, -1), dropsIndent: bare.endsWith('+') } : undefined;
    if (pending) continue;
    const [verb, ...operands] = operandsIn(bare, place);
    if (verb) commands.push({ place, verb: verb.text.toUpperCase(), operands });
  }
  if (pending) throw racfFault(pending.place, 'the last line is continued, so the file may be cut short');
  return commands;
}
