// Finds in a program's source what a caller must know. The rest of the program is the compiler's to judge.
import { cobolSourceMessages } from '../../messages/catalogue/cobol.js';
import { didYouMean } from '../../messages/near-name.js';
import { expandCopies } from '../copybook/copy.js';
import { parseEntries } from '../copybook/entries.js';
import { readCopybookFile } from '../copybook/files.js';
import { glue, type Token, TokenReader } from '../copybook/tokens.js';
import { CopybookError } from '../errors.js';
import { parameterLayout } from './parameter-layout.js';
import { programLines } from './program-lines.js';

/** How to call a program. A stub holds one of these. */
export interface ProgramInterface {
  readonly program: string;
  /** The entries of the USING items, in the order of that list, with copybooks expanded. */
  readonly linkage: readonly string[];
  readonly decimalComma?: boolean;
  /** It calls ZBTSQL. */
  readonly sql?: boolean;
  /** It has EXEC SQL statements. */
  readonly ownSql?: boolean;
}

export interface SourceOptions {
  readonly copyPath?: readonly string[] | undefined;
  /** Which of the file's programs. The default is the first. */
  readonly program?: string | undefined;
}

const MAX_PARAMETERS = 32;
const SECTIONS = ['FILE', 'WORKING-STORAGE', 'LOCAL-STORAGE', 'LINKAGE', 'REPORT', 'SCREEN', 'COMMUNICATION'];
const POINTER = /^((PROCEDURE|FUNCTION|PROGRAM)-)?POINTER(-32)?$/;

const wordOf = (token: Token | undefined) => (token?.kind === 'word' ? token.text.toUpperCase() : '');
const unquoted = ({ text }: Token) => text.replace(/^['"]|['"]$/g, '');
const cannotPass = (where: string, what: string) => new CopybookError(cobolSourceMessages.cannotPass(where, what));
const indexOfPair = (tokens: readonly Token[], firsts: readonly string[], second: string) =>
  tokens.findIndex((token, at) => firsts.includes(wordOf(token)) && wordOf(tokens[at + 1]) === second);

export function readProgram(path: string, { copyPath = [], program }: SourceOptions = {}): ProgramInterface {
  // Only a missing member that may describe a parameter matters. Its token is a period, which nothing is glued to.
  const missing = new Map<string, CopybookError>();
  const all = glue(
    expandCopies(readCopybookFile(path), path, copyPath, {
      linesOf: programLines,
      missing(error, where) {
        const text = `missing ${missing.size}`;
        missing.set(text, error);
        return [{ kind: 'period', text, where, glued: false }];
      },
    }),
  );
  const requireWhole = (part: readonly Token[]) => {
    const gap = part.find(({ text }) => missing.has(text));
    if (gap) throw missing.get(gap.text);
  };

  const { name, tokens } = chooseProgram(all, path, program);
  const procedureAt = indexOfPair(tokens, ['PROCEDURE'], 'DIVISION');
  if (procedureAt === -1) {
    requireWhole(tokens);
    throw new CopybookError(cobolSourceMessages.noProcedure(tokens.at(-1)?.where ?? path, name));
  }
  const [data, procedure] = [tokens.slice(0, procedureAt), tokens.slice(procedureAt + 2)];
  const linkage = linkageOf(data);
  requireWhole([...linkage, ...procedure.slice(0, procedure.findIndex(({ kind }) => kind === 'period') + 1)]);

  const records = recordsOf(linkage);
  const parameters = usingList(procedure, tokens[procedureAt] as Token).flatMap((item) => {
    const record = records.get(wordOf(item));
    if (record) return record;
    requireWhole(data);
    throw new CopybookError(
      cobolSourceMessages.notInLinkage(item.where, item.text, didYouMean(wordOf(item), records.keys())),
    );
  });
  const pointer = parameters.flat().find((token) => POINTER.test(wordOf(token)));
  if (pointer) throw cannotPass(pointer.where, 'a pointer in its parameters');

  const decimalComma = data.some((token) => wordOf(token) === 'DECIMAL-POINT');
  // Now, while each fault can still be given its file and line.
  parameterLayout(parseEntries(parameters.flat()), decimalComma);
  return {
    program: name,
    linkage: parameters.map(textOf),
    ...(decimalComma && { decimalComma }),
    ...(all.some((token) => token.kind === 'literal' && unquoted(token) === 'ZBTSQL') && { sql: true }),
    ...(indexOfPair(procedure, ['EXEC'], 'SQL') !== -1 && { ownSql: true }),
  };
}

function chooseProgram(all: readonly Token[], path: string, wanted: string | undefined) {
  const starts = all.flatMap((token, at) => (/^PROGRAM-ID(\.|$)/.test(wordOf(token)) ? at : []));
  const programs = starts.map((start, index) => {
    const tokens = all.slice(start, starts[index + 1]);
    const reader = new TokenReader(tokens);
    const joined = reader.take('PROGRAM-ID').text.slice('PROGRAM-ID.'.length);
    reader.accept('.');
    if (!joined && reader.atPeriod) throw reader.unexpected("the program's name");
    const name = joined || unquoted(reader.take("the program's name"));
    return { name: reader.accept('AS') ? unquoted(reader.take('a literal')) : name, tokens };
  });
  if (programs.length === 0) throw new CopybookError(cobolSourceMessages.noProgram(path));
  const chosen = programs.find(({ name }) => name.toUpperCase() === (wanted ?? name).toUpperCase());
  if (chosen) return chosen;
  const names = programs.map(({ name }) => name);
  throw new CopybookError(cobolSourceMessages.otherProgram(path, `${wanted}`, didYouMean(`${wanted}`, names), names));
}

function linkageOf(data: readonly Token[]): Token[] {
  const start = indexOfPair(data, ['LINKAGE'], 'SECTION');
  const rest = start === -1 ? [] : data.slice(start + 2);
  const end = indexOfPair(rest, SECTIONS, 'SECTION');
  return end === -1 ? rest : rest.slice(0, end);
}

/** The entries of each 01 or 77 item, by its name in capitals. */
function recordsOf(linkage: readonly Token[]): Map<string, Token[][]> {
  const records = new Map<string, Token[][]>();
  const reader = new TokenReader(linkage);
  let record: Token[][] = [];
  while (reader.peek()) {
    if (reader.accept('.')) continue;
    if (reader.accept('EXEC')) {
      while (!reader.accept('END-EXEC')) reader.take('END-EXEC');
      continue;
    }
    const entry: Token[] = [];
    while (!reader.atPeriod) entry.push(reader.take('a period'));
    const { where } = entry[0] as Token;
    const level = wordOf(entry[0]);
    // Anything else would hide the entries that follow it.
    if (!/^\d\d?$/.test(level)) throw new TokenReader(entry).unexpected('a level number');
    if (/^(0?1|77)$/.test(level)) {
      record = [];
      records.set(wordOf(entry[1]), record);
    }
    record.push([...entry, { kind: 'period', text: '.', where, glued: true }]);
  }
  return records;
}

function usingList(procedure: readonly Token[], heading: Token): Token[] {
  const reader = new TokenReader([heading, ...procedure]);
  reader.take('PROCEDURE');
  const items: Token[] = [];
  if (!reader.atPeriod && reader.word !== 'RETURNING') reader.expect('USING');
  while (!reader.atPeriod) {
    const { where, word } = reader;
    if (word === 'VALUE') throw cannotPass(where, 'a parameter BY VALUE');
    if (word === 'RETURNING') throw cannotPass(where, 'RETURNING');
    if (reader.accept('BY', 'REFERENCE', 'OPTIONAL', ',', ';')) continue;
    const token = reader.take('a data name');
    for (const text of token.text.split(/[,;]/)) if (text) items.push({ ...token, text });
    if (items.length > MAX_PARAMETERS) throw cannotPass(where, `more than ${MAX_PARAMETERS} parameters`);
  }
  reader.expect('.');
  return items;
}

function textOf(entry: readonly Token[]): string {
  return `${entry
    .slice(0, -1)
    .map(({ text }) => text)
    .join(' ')}.`;
}
