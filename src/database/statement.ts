import type { Dialect } from '../job/data-source.js';
import { databaseMessages } from '../messages/catalogue/database.js';
import { SqlError } from '../messages/errors.js';
import { excerpt, isCode, splitStatements, type Token, textOf, tokenize } from './sql-tokens.js';

/** One statement that is safe to run inside our transaction. */
export interface Statement {
  readonly sql: string;
  readonly tokens: readonly Token[];
  readonly placeholders: number;
  /** It may change what other statements mean, so prepared ones cannot be trusted after it. */
  readonly changesSchema: boolean;
}

const TRANSACTION_CONTROL = /^(BEGIN|START|COMMIT|END|ROLLBACK|ABORT|SAVEPOINT|RELEASE|PREPARE TRANSACTION)\b/;
const KEEPS_SCHEMA = /^(SELECT|INSERT|UPDATE|DELETE|REPLACE|MERGE|WITH|VALUES|CALL|LOCK|NOTIFY|\()/;

export function parseStatement(sql: string, dialect: Dialect): Statement {
  const statements = splitStatements(tokenize(sql, dialect));
  const [tokens] = statements;
  if (!tokens || statements.length > 1) {
    throw new SqlError(databaseMessages.notOneStatement(statements.length, excerpt(sql)), '42601');
  }
  const words = tokens.filter(isCode).map(({ text }) => text.toUpperCase());
  const opening = words.slice(0, 2).join(' ');
  const control = TRANSACTION_CONTROL.exec(opening);
  if (control) throw new SqlError(databaseMessages.transactionControl(control[0]), '2D000');
  if (words[0] === 'COPY' && (words.includes('STDIN') || words.includes('STDOUT'))) {
    throw new SqlError(databaseMessages.clientCopy(), '0A000');
  }
  return {
    sql: textOf(tokens),
    tokens,
    placeholders: tokens.filter(({ kind }) => kind === 'placeholder').length,
    changesSchema: !KEEPS_SCHEMA.test(opening),
  };
}
