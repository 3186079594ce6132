import { copybookMessages } from '../../messages/catalogue/records.js';
import { didYouMean } from '../../messages/near-name.js';
import { CopybookError } from '../errors.js';
import { parseLiteral, startsLiteral } from './literals.js';
import type { Condition, Literal, Sign } from './model.js';
import { type Token, TokenReader } from './tokens.js';

const USAGE_NAMES = [
  ...(['DISPLAY', 'NATIONAL', 'UTF-8', 'INDEX', 'POINTER'] as const),
  ...(['COMP', 'COMP-1', 'COMP-2', 'COMP-3', 'COMP-5', 'COMP-6', 'COMP-X'] as const),
  ...(['BINARY-CHAR', 'BINARY-SHORT', 'BINARY-LONG', 'BINARY-DOUBLE'] as const),
];
export type Usage = (typeof USAGE_NAMES)[number];

/** One data description entry, as written. A reference is a name followed by its qualifiers. */
export interface Entry {
  readonly level: number;
  readonly where: string;
  name?: string;
  picture?: string;
  usage?: Usage;
  /** Of BINARY-LONG and its kin. */
  unsigned?: boolean;
  byteLength?: number;
  sign?: Sign;
  redefines?: string;
  occurs?: { min: number; max: number; dependingOn?: string[] };
  renames?: { from: string[]; through?: string[] };
  values?: Condition['values'];
  justified?: boolean;
  synchronized?: boolean;
  blankWhenZero?: boolean;
}

const USAGES = new Map<string, Usage>([
  ...USAGE_NAMES.map((usage) => [usage, usage] as const),
  ...['BINARY', 'COMP-0', 'COMP-4'].map((word) => [word, 'COMP'] as const),
  ['PACKED-DECIMAL', 'COMP-3'],
]);
const FOREIGN_USAGE = /^(COMP-[7-9N]|DISPLAY-1|(PROCEDURE|FUNCTION)-POINTER)$/;
const NAME = /^(?=.*\p{L})[\p{L}\d:#@$][\p{L}\d:#@$_-]{0,127}$/u;

type Clause = (reader: TokenReader, keyword: string) => Partial<Entry>;

const CLAUSES = new Map<string, Clause>(
  Object.entries<Clause>({
    'PIC PICTURE': (reader) => {
      reader.accept('IS');
      if (reader.peek()?.kind !== 'word') throw reader.unexpected('a picture');
      return { picture: reader.take('a picture').text.toUpperCase() };
    },
    'USAGE GROUP-USAGE': (reader) => {
      reader.accept('IS');
      return parseUsage(reader);
    },
    'SIGN LEADING TRAILING': parseSign,
    REDEFINES: (reader) => ({ redefines: parseName(reader) }),
    OCCURS: parseOccurs,
    'ASCENDING DESCENDING INDEXED': skipNames,
    RENAMES: (reader) => {
      const from = parseReference(reader);
      return { renames: reader.accept('THRU', 'THROUGH') ? { from, through: parseReference(reader) } : { from } };
    },
    'VALUE VALUES': parseValues,
    'JUST JUSTIFIED': (reader) => {
      reader.accept('RIGHT');
      return { justified: true };
    },
    'SYNC SYNCHRONIZED SYNCHRONISED': (reader) => {
      reader.accept('LEFT', 'RIGHT');
      return { synchronized: true };
    },
    BLANK: (reader) => {
      reader.accept('WHEN');
      reader.expect('ZERO', 'ZEROS', 'ZEROES');
      return { blankWhenZero: true };
    },
    'BYTE-LENGTH': (reader) => {
      reader.accept('IS');
      return { byteLength: parseCount(reader, 'a number of bytes') };
    },
    'IS EXTERNAL GLOBAL VOLATILE': () => ({}),
  }).flatMap(([keywords, clause]) => keywords.split(' ').map((keyword) => [keyword, clause] as const)),
);

const shortForm = (word: string) => word.replace(/^COMPUTATIONAL/, 'COMP');
const isUsage = (word: string) => USAGES.has(shortForm(word)) || FOREIGN_USAGE.test(shortForm(word));
const startsClause = (word: string) => CLAUSES.has(word) || isUsage(word);

export function parseEntries(tokens: readonly Token[]): Entry[] {
  const reader = new TokenReader(tokens);
  const entries: Entry[] = [];
  while (reader.peek()) {
    // DCLGEN puts a table declaration before the record, and a file's copybook may start with its FD.
    if (reader.accept('EXEC')) while (!reader.accept('END-EXEC')) reader.take('END-EXEC');
    else if (reader.accept('FD', 'SD', 'DATA', 'FILE', 'WORKING-STORAGE', 'LINKAGE')) skipSentence(reader);
    else if (!reader.accept('.')) entries.push(parseEntry(reader));
  }
  return entries;
}

function skipSentence(reader: TokenReader): void {
  while (!reader.atPeriod) {
    if (/^PIC(TURE)?$/.test(reader.word))
      throw reader.unexpected('a period', ' Does the FD or heading before this lack one?');
    reader.take('a period');
  }
}

function parseEntry(reader: TokenReader): Entry {
  const { where, word } = reader;
  if (!/^(0?[1-9]|[1-4]\d|66|77|88)$/.test(word)) throw reader.unexpected('a level number (01 to 49, 66, 77 or 88)');
  reader.take('a level number');
  const entry: Entry = { level: Number(word), where };
  if (!reader.accept('FILLER') && !reader.atPeriod && !startsClause(reader.word)) entry.name = parseName(reader);

  while (!reader.atPeriod) {
    const { word: keyword } = reader;
    // Not among the clauses, since many copybooks have a field called DATE.
    if (reader.accept('DATE')) {
      reader.expect('FORMAT');
      reader.accept('IS');
      if (reader.atPeriod) throw reader.unexpected('a date pattern');
      reader.take('a date pattern');
      continue;
    }
    if (!startsClause(keyword)) {
      const known = [...CLAUSES.keys(), ...USAGES.keys()];
      const hint = /^\d+$/.test(keyword) ? ' Does the entry before it lack its period?' : didYouMean(keyword, known);
      throw reader.unexpected('a clause or a period', hint);
    }
    const clause = CLAUSES.get(keyword);
    if (clause) reader.take(keyword);
    const parts = (clause ?? parseUsage)(reader, keyword);
    if (Object.keys(parts).some((part) => part in entry)) {
      throw new CopybookError(copybookMessages.invalidEntry(where, entry.name, `${keyword} repeats an earlier clause`));
    }
    Object.assign(entry, parts);
  }
  return entry;
}

function parseName(reader: TokenReader): string {
  if (reader.peek()?.kind !== 'word' || reader.word.length > 128 || !NAME.test(reader.word))
    throw reader.unexpected('a data name');
  return reader.take('a data name').text;
}

function parseReference(reader: TokenReader): string[] {
  const names = [parseName(reader)];
  while (reader.accept('OF', 'IN')) names.push(parseName(reader));
  return names;
}

function parseUsage(reader: TokenReader): Partial<Entry> {
  const { word, where } = reader;
  if (!isUsage(word)) throw reader.unexpected('a usage', didYouMean(word, USAGES.keys()));
  const usage = USAGES.get(shortForm(word));
  if (!usage) throw new CopybookError(copybookMessages.unsupported(where, `USAGE ${word}`));
  reader.take('a usage');
  return usage.startsWith('BINARY-')
    ? { usage, unsigned: reader.accept('SIGNED', 'UNSIGNED') === 'UNSIGNED' }
    : { usage };
}

function parseSign(reader: TokenReader, keyword: string): Partial<Entry> {
  if (keyword === 'SIGN') reader.accept('IS');
  const side = keyword === 'SIGN' ? reader.expect('LEADING', 'TRAILING') : keyword;
  const separate = reader.accept('SEPARATE') !== undefined;
  if (separate) reader.accept('CHARACTER');
  return { sign: { leading: side === 'LEADING', separate } };
}

function parseCount(reader: TokenReader, expected: string): number {
  if (!/^\d{1,9}$/.test(reader.word)) throw reader.unexpected(expected);
  return Number(reader.take(expected).text);
}

function parseOccurs(reader: TokenReader): Partial<Entry> {
  const count = () => parseCount(reader, 'a number of entries');
  const first = count();
  const second = reader.accept('TO') ? count() : undefined;
  reader.accept('TIMES');
  while (reader.accept('ASCENDING', 'DESCENDING', 'INDEXED')) skipNames(reader);
  if (second === undefined && reader.word !== 'DEPENDING') return { occurs: { min: first, max: first } };
  reader.expect('DEPENDING');
  reader.accept('ON');
  return {
    occurs: { min: second === undefined ? 0 : first, max: second ?? first, dependingOn: parseReference(reader) },
  };
}

/** Keys and indexes take no room in a record. */
function skipNames(reader: TokenReader): Partial<Entry> {
  reader.accept('KEY', 'BY');
  reader.accept('IS');
  do parseName(reader);
  while (!reader.atPeriod && !startsClause(reader.word) && reader.word !== 'DEPENDING');
  return {};
}

function parseValues(reader: TokenReader): Partial<Entry> {
  reader.accept('IS', 'ARE');
  const values: { from: Literal; through?: Literal }[] = [];
  do {
    const from = parseLiteral(reader);
    values.push(reader.accept('THRU', 'THROUGH') ? { from, through: parseLiteral(reader) } : { from });
    reader.accept(',');
  } while (startsLiteral(reader));
  if (reader.accept('WHEN', 'FALSE')) {
    while (reader.accept('SET', 'TO', 'FALSE', 'IS'));
    parseLiteral(reader);
  }
  return { values };
}
