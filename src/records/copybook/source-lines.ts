/** The code of one line, without margins. */
export interface SourceLine {
  readonly number: number;
  readonly text: string;
  /** Has a hyphen in the indicator column. */
  readonly continues: boolean;
}

const INDICATOR = 6;
const RIGHT_MARGIN = 72;
const CARD = 80;

const ENTRY_IN_MARGIN =
  /^ {0,5}(\d{1,2} +\d*-?[\p{L}:(#@$']|replace +(==|off|also|leading|trailing)|copy +\S+\s*(\.|replacing|of|in|$))/iu;
const HEADING_IN_MARGIN = /^ {0,5}((id|identification|data|procedure) +division|program-id)\b/i;
const LISTING_CONTROL = /^\s*((eject|skip[123]|title\s+(['"]).*\3)\s*\.?\s*$|>>|\$set\s)/i;
const USAGE_WORD = /^\s*(comp(-[\dx])?|binary|sync)$/i;

/** Tells fixed from free format by the text itself, and drops margins, comments and listing controls. */
export function sourceLines(source: string): SourceLine[] {
  const lines = source
    .replace(/^\ufeff/, '')
    .replaceAll('\x1a', '')
    .replaceAll('\u00a0', ' ')
    .split(/\r\n|[\n\r\u0085]/)
    .map((line) => expandTabs(line).trimEnd());
  const free = lines.some(showsFreeFormat);
  return lines
    .map((line, index) => ({
      number: index + 1,
      text: free ? freeText(line) : fixedText(line, lines[index + 1]?.[INDICATOR] === '-'),
      continues: line[INDICATOR] === '-' && (!free || line.startsWith('      -')),
    }))
    .filter(({ text }) => text.trim() !== '' && !text.trimStart().startsWith('*') && !LISTING_CONTROL.test(text));
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((text, part) => text + ' '.repeat(8 - (text.length % 8)) + part);
}

function showsFreeFormat(line: string): boolean {
  return (
    ENTRY_IN_MARGIN.test(line) ||
    HEADING_IN_MARGIN.test(line) ||
    /^\s*>>\s*source\s+(format\s+)?(is\s+)?free/i.test(line)
  );
}

function freeText(line: string): string {
  return /^(\d{6}| {6})\//.test(line) ? '' : line.replace(/^\d{6}(?=[ *]|$)|^ {6}-/, '');
}

function fixedText(line: string, continued: boolean): string {
  // A star in the margin is a comment, unless it starts a change mark before an entry.
  if (/^ {0,5}\*/.test(line) && !/^\*\S{1,5} +\d\d /.test(line)) return '';
  const indicator = line[INDICATOR] ?? ' ';
  if (/[*/]/.test(indicator) || /^[Dd]( |$)/.test(line.slice(INDICATOR))) return '';
  const start = indicator === ' ' || indicator === '-' ? INDICATOR + 1 : INDICATOR;
  if (continued) return line.slice(0, RIGHT_MARGIN).padEnd(RIGHT_MARGIN).slice(start);
  return line.slice(start, runsPastMargin(line) ? undefined : RIGHT_MARGIN);
}

/** Columns 73 to 80 hold a label, but a copybook that was edited off the mainframe may have code there. */
function runsPastMargin(line: string): boolean {
  const [code, rest] = [line.slice(0, RIGHT_MARGIN), line.slice(RIGHT_MARGIN)];
  if (code.trimEnd().endsWith('.')) return code.endsWith('.') && /^\S+\.$|^[9Z]+[-+]? .*\.$/i.test(rest);
  return rest.endsWith('.') || line.length > CARD || USAGE_WORD.test(rest);
}
