// Finds values by what stands before them, which works for those that are too short to be known by themselves.
import { maskOf } from './masks.js';

type IsSensitive = (name: string) => boolean;

/** As JSON, `console.log` and people write a field: `"cvv": "123"`, `cvv: '123'`, `cvv=123`. */
const NAME = /(?:(["'])([^"'\n]{1,64})\1|(?<![\p{L}\w-])(\p{L}[\p{L}\w-]{0,63})["']?)\s{0,64}[:=]\s{0,64}/gu;
const QUOTED = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/y;
const BARE = /[\p{L}\w.+-]+/uy;

/** PostgreSQL's detail. The row has no names, and its values no quotes, so it reaches to the end of the cause. */
const QUOTED_ROW =
  /(Failing row contains |[Kk]ey (?:of the failing row contains )?\((.{1,500}?)\) ?= ?)\((.*?)(?=\)?(?: already exists| is not present| is still| conflicts| \(SQLSTATE|\.?$))/gs;

function lengthAt(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0].length ?? 0;
}

/** A list, an object, or a `<Buffer …>`. One that is cut off reaches to the end of the text. */
function nestedAt(text: string, start: number): string {
  let [at, depth] = [start, 0];
  do {
    const character = text[at] ?? '';
    if ('[{<'.includes(character)) depth++;
    else if (']}>'.includes(character) && text[at - 1] !== '=') depth--;
    at += lengthAt(QUOTED, text, at) || 1;
  } while (depth > 0 && at < text.length);
  return text.slice(start, at);
}

function maskAt(text: string, start: number): string {
  const first = text[start] ?? '';
  if (/[[{<]/.test(first)) return nestedAt(text, start).replace(/[\p{L}\p{N}]/gu, (each) => '*'.repeat(each.length));
  const quoted = text.slice(start, start + lengthAt(QUOTED, text, start));
  if (quoted === '') return maskOf(text.slice(start, start + lengthAt(BARE, text, start)));
  const end = quoted.length > 1 && quoted.endsWith(first) ? first : '';
  return first + maskOf(quoted.slice(1, quoted.length - end.length)) + end;
}

export function maskNamedValues(text: string, isSensitive: IsSensitive): string {
  let masked = '';
  for (const { 0: lead, 2: quoted, 3: bare = '', index } of text.matchAll(NAME)) {
    const start = index + lead.length;
    if (start < masked.length || !isSensitive(quoted ?? bare)) continue;
    masked += text.slice(masked.length, start) + maskAt(text, start);
  }
  return masked + text.slice(masked.length);
}

export const maskQuotedRows = (text: string, isSensitive: IsSensitive): string =>
  text.replace(QUOTED_ROW, (whole, lead: string, columns: string | undefined, values: string) =>
    columns === undefined || columns.split(/[,()]|::/).some(isSensitive) ? `${lead}(${maskOf(values)}` : whole,
  );
