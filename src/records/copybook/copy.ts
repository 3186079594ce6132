import { copybookMessages } from '../../messages/catalogue/records.js';
import { CopybookError } from '../errors.js';
import { findMember, readCopybookFile } from './files.js';
import type { SourceLine } from './source-lines.js';
import { type Token, TokenReader, tokenize } from './tokens.js';

interface Replacement {
  readonly part: string | undefined;
  readonly from: readonly Token[];
  readonly to: readonly Token[];
}

interface Copy {
  readonly member: string;
  readonly library: string | undefined;
  readonly replacements: readonly Replacement[];
}

/** How a whole program is read otherwise than a copybook. */
export interface ProgramRules {
  linesOf(source: string): SourceLine[];
  /** Gives the tokens that stand for a member which was not found. */
  missing(error: CopybookError, where: string): Token[];
}

const MAX_TOKENS = 500_000;
const MAX_COPIES = 2000;

/** The tokens of a copybook, with each COPY statement replaced by its member and each REPLACE statement carried out. */
export function expandCopies(source: string, file: string, copyPath: readonly string[], rules?: ProgramRules): Token[] {
  let copies = 0;

  function expand(text: string, chain: readonly string[]): Token[] {
    const current = chain.at(-1) as string;
    const reader = new TokenReader(tokenize(text, current, rules?.linesOf));
    const tokens: Token[] = [];
    while (reader.peek()) {
      const { where } = reader;
      const inName = reader.peek()?.glued;
      const statement = inName ? undefined : reader.accept('COPY') ? parseCopy(reader) : parseSqlInclude(reader);
      if (!statement) append(tokens, [reader.take('a word')]);
      else {
        if (++copies > MAX_COPIES)
          throw new CopybookError(copybookMessages.limit(where, 'COPY statements', MAX_COPIES));
        const { member, library, replacements } = statement;
        let path: string;
        try {
          path = findMember(member, library, current, copyPath, where);
        } catch (error) {
          if (!rules) throw error;
          append(tokens, rules.missing(error as CopybookError, where));
          continue;
        }
        if (chain.includes(path)) throw new CopybookError(copybookMessages.copyCycle(where, [...chain, path]));
        append(tokens, replace(expand(readCopybookFile(path), [...chain, path]), replacements));
      }
    }
    return tokens;
  }

  return applyReplaceStatements(expand(source, [file]));
}

function append(tokens: Token[], more: readonly Token[]): void {
  for (const token of more) {
    if (tokens.push(token) > MAX_TOKENS)
      throw new CopybookError(copybookMessages.limit(token.where, 'words', MAX_TOKENS));
  }
}

/** A REPLACE statement holds for the text after it, up to the next one. */
function applyReplaceStatements(source: readonly Token[]): Token[] {
  const reader = new TokenReader(source);
  const tokens: Token[] = [];
  let active: Replacement[][] = [];
  const atStatement = () => reader.word === 'REPLACE' && !reader.peek()?.glued && !reader.peek(1)?.glued;
  for (;;) {
    const text: Token[] = [];
    while (reader.peek() && !atStatement()) text.push(reader.take('a word'));
    append(tokens, active.length > 0 ? replace(text, active.flat()) : text);
    if (!reader.accept('REPLACE')) return tokens;
    const kept = reader.accept('ALSO', 'LAST') ? active : [];
    active = reader.accept('OFF') ? kept.slice(1) : [parseReplacements(reader), ...kept];
    if (reader.peek()) reader.expect('.');
  }
}

/** Db2's precompiler copies members too. SQLCA and SQLDA are its own, and describe no record. */
function parseSqlInclude(reader: TokenReader): Copy | undefined {
  if (reader.word !== 'EXEC') return undefined;
  const words = [0, 1, 2, 3].map((ahead) => reader.peek(ahead)?.text ?? '');
  if (!/^EXEC SQL INCLUDE (?!SQL[CD]A$)/i.test(words.join(' '))) return undefined;
  for (const word of words) reader.take(word);
  reader.expect('END-EXEC');
  reader.accept('.');
  return { member: unquoted(words[3] ?? ''), library: undefined, replacements: [] };
}

const unquoted = (name: string) => name.replace(/^['"]|['"]$/g, '');

function parseCopy(reader: TokenReader): Copy {
  const name = () => {
    if (reader.atPeriod) throw reader.unexpected('the name of a copybook');
    return unquoted(reader.take('a name').text);
  };
  const member = name();
  const library = reader.accept('OF', 'IN') && name();
  reader.accept('SUPPRESS');
  const replacements = reader.accept('REPLACING') ? parseReplacements(reader) : [];
  if (reader.peek()) reader.expect('.');
  return { member, library, replacements };
}

function parseReplacements(reader: TokenReader): Replacement[] {
  const replacements: Replacement[] = [];
  do {
    const part = reader.accept('LEADING', 'TRAILING');
    const from = parseOperand(reader);
    if (from.length === 0) throw reader.unexpected('some text to replace');
    reader.expect('BY');
    replacements.push({ part, from, to: parseOperand(reader) });
  } while (!reader.atPeriod);
  return replacements;
}

function parseOperand(reader: TokenReader): Token[] {
  const { where } = reader;
  const tokens: Token[] = [];
  if (reader.accept('==')) {
    while (!reader.accept('==')) {
      if (!reader.peek()) throw new CopybookError(copybookMessages.unclosed(where, 'Pseudo-text', '=='));
      tokens.push(reader.take('=='));
    }
    return tokens;
  }
  do tokens.push(reader.take('a word or ==text=='));
  while (reader.peek()?.glued && !reader.atPeriod);
  return tokens;
}

const spelling = (token: Token | undefined) => (token?.kind === 'word' ? token.text.toUpperCase() : token?.text);

function replace(tokens: readonly Token[], replacements: readonly Replacement[]): Token[] {
  const result: Token[] = [];
  // What follows a word that was replaced by nothing stands where that word stood.
  let detach = false;
  for (let index = 0; index < tokens.length; ) {
    const token = tokens[index] as Token;
    const glued: boolean = token.glued && !detach;
    const replacement = replacements.find((candidate) => matches(candidate, tokens, index));
    const output = replacement ? substitute(replacement, token) : [token];
    append(
      result,
      output.map((each, place) => ({ ...each, where: token.where, glued: place === 0 ? glued : each.glued })),
    );
    detach = output.length === 0 && !glued;
    index += replacement && !replacement.part ? replacement.from.length : 1;
  }
  return result;
}

function matches({ part, from }: Replacement, tokens: readonly Token[], index: number): boolean {
  if (!part) return from.every((token, place) => spelling(token) === spelling(tokens[index + place]));
  const word = tokens[index]?.kind === 'word' ? (spelling(tokens[index]) ?? '') : '';
  const piece = from.map(spelling).join('');
  return part === 'LEADING' ? word.startsWith(piece) : word.endsWith(piece);
}

function substitute({ part, from, to }: Replacement, token: Token): readonly Token[] {
  if (!part) return to;
  const [{ length }, piece] = [from, to].map((side) => side.map(({ text }) => text).join('')) as [string, string];
  const text = part === 'LEADING' ? piece + token.text.slice(length) : token.text.slice(0, -length) + piece;
  return text === '' ? [] : [{ ...token, text }];
}
