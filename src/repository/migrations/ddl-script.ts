import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { InvalidInputError } from '../../messages/errors.js';
import { checkedNaming, type Naming, qualified } from '../repository-url.js';
import { CHECKPOINT_TABLES } from './data-source-tables.js';
import { DDL_TRAITS, type DdlDialect } from './ddl-dialects.js';
import type { TableDeclaration } from './declarations.js';
import { MIGRATIONS, VERSION_TABLE } from './migrations.js';
import { renderTable } from './render-tables.js';

const UTC_NOW: Record<DdlDialect, string> = {
  'db2-zos': 'CURRENT TIMESTAMP - CURRENT TIMEZONE',
  'db2-luw': 'CURRENT TIMESTAMP - CURRENT TIMEZONE',
  postgres: "now() AT TIME ZONE 'UTC'",
  sqlite: 'CURRENT_TIMESTAMP',
};

/** SPUFI and DSNTEP2 read only this much of a line. */
const LINE_WIDTH = 72;
const TOO_LONG = new RegExp(`^(?=.{${LINE_WIDTH + 1}})(.{9,${LINE_WIDTH}}) `, 'm');

function folded(text: string): string {
  return TOO_LONG.test(text) ? folded(text.replace(TOO_LONG, '$1\n    ')) : text;
}

const section = (title: string, statements: readonly string[]) =>
  `-- ${title}\n\n${statements.map((statement) => `${folded(`${statement};`)}\n`).join('\n')}`;

const rendered = (tables: readonly TableDeclaration[], dialect: DdlDialect, naming: Naming) =>
  tables.flatMap((table) => renderTable(table, dialect, naming));

/** What takes a repository from version `from`, where 0 is none, to the latest. */
export function repositoryDdl(dialect: DdlDialect, given: Naming, from = 0, migrations = MIGRATIONS): string {
  if (!Number.isInteger(from) || from < 0 || from > migrations.length) {
    throw new InvalidInputError(repositoryMessages.noSuchVersion(migrations.length));
  }
  if (from === migrations.length) return section(`Version ${from} is the latest.`, []);
  const { isServer, needsCreateSchema } = DDL_TRAITS[dialect];
  const naming = checkedNaming(given, !isServer);
  const schema = needsCreateSchema && naming.schema ? [`CREATE SCHEMA IF NOT EXISTS ${naming.schema}`] : [];
  const sections = migrations.map((tables, index) =>
    section(`The zbatch repository, version ${index + 1}`, [
      ...(index === 0 ? [...schema, ...renderTable(VERSION_TABLE, dialect, naming)] : []),
      ...rendered(tables, dialect, naming),
      `INSERT INTO ${qualified(VERSION_TABLE.name, naming)}\n  VALUES (${index + 1}, ${UTC_NOW[dialect]})`,
    ]),
  );
  return sections.slice(from).join('\n');
}

/** Lets a user, group or role use the tables of `ddl`, and no more. */
export function grantsFor(ddl: string, grantee: string): string {
  const tables = Array.from(ddl.matchAll(/^CREATE TABLE\s+(\S+)/gm), ([, name]) => name);
  const grants = tables.map((table) => `GRANT SELECT, INSERT, UPDATE, DELETE ON ${table} TO ${grantee}`);
  return `\n${section('What the servers need', grants)}`;
}

export function dataSourceDdl(dialect: DdlDialect, { schema }: Naming): string {
  const naming = checkedNaming({ schema }, !DDL_TRAITS[dialect].isServer);
  return section("zbatch's tables in a data source", rendered(CHECKPOINT_TABLES, dialect, naming));
}
