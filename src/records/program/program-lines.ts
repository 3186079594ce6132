import { type SourceLine, sourceLines } from '../copybook/source-lines.js';

const COMMENT_PARAGRAPH = /^\s*(author|installation|date-written|date-compiled|security|remarks)\s*\./i;
const NEXT_HEADING = /^\s*((environment|data|procedure)\s+division\s*(\.|$|using\b|returning\b)|program-id\b)/i;
const IDENTIFICATION = /^\s*(program-id\b|(id|identification)\s+division)/i;
const withoutLiterals = (text: string) => text.replace(/'[^']*'|"[^"]*"/g, '').replace(/\*>.*/, '');

/** A program's lines, without the text in which a quote need not be closed: AUTHOR and its kin, and embedded SQL's. */
export function programLines(source: string): SourceLine[] {
  let place: 'identification' | 'comment' | 'exec' | 'code' = 'code';
  return sourceLines(source).flatMap((line) => {
    const { text } = line;
    if (IDENTIFICATION.test(text)) place = 'identification';
    else if (NEXT_HEADING.test(text)) place = 'code';
    else if (place === 'identification' && COMMENT_PARAGRAPH.test(text)) place = 'comment';
    if (place === 'comment') return [];

    const code = withoutLiterals(text);
    if (/(^|\s)exec(\s|$)/i.test(code)) place = 'exec';
    if (place !== 'exec') return line;
    if (/\bend-exec\b/i.test(code)) place = 'code';
    return /['"]/.test(code) ? { ...line, text: text.replace(/['"]/g, '') } : line;
  });
}
