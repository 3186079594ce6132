import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Connection } from '../../database/connection.js';
import { resolveDatabase } from '../../database/resolve-database.js';
import { doctorMessages } from '../../messages/catalogue/doctor.js';
import { RepositorySchema } from '../../repository/migrations/migrate.js';
import { parseRepositoryUrl } from '../../repository/repository-url.js';
import type { Check } from './check.js';
import { tryWriting } from './machine-checks.js';

type Look = (connection: Connection, identity: string) => Promise<string>;

/** A SQLite file that does not exist is not created. */
async function visit(url: string, look: Look): Promise<string> {
  const database = resolveDatabase(url, process.cwd());
  const { file, identity } = database;
  const isNew = file !== undefined && !existsSync(file);
  if (file !== undefined) await tryWriting(dirname(file));
  if (file !== undefined && !isNew) accessSync(file, constants.R_OK | constants.W_OK);
  const connection = (isNew ? resolveDatabase('sqlite::memory:', '.') : database).connect();
  try {
    const source = { sqlite: ' FROM sqlite_master LIMIT 1', postgres: '', db2: ' FROM SYSIBM.SYSDUMMY1' };
    await connection.query(`SELECT 1${source[connection.dialect]}`);
    return `${identity} ${isNew ? 'can be made' : await look(connection, identity)}`;
  } finally {
    await connection.close();
  }
}

export const dataSourceChecks = (urls: Readonly<Record<string, string>>): Check[] =>
  Object.entries(urls).map(([name, url]) => ({
    id: `data-source:${name}`,
    fix: doctorMessages.database(),
    run: () => visit(url, async () => 'answers'),
  }));

export const repositoryCheck = (url: string): Check => ({
  id: 'repository',
  fix: doctorMessages.database(),
  run() {
    const { databaseUrl, options } = parseRepositoryUrl(url);
    return visit(databaseUrl, async (connection, identity) => {
      const schema = new RepositorySchema(connection, identity, options);
      if (options.createTables !== false && (await schema.needsMigration()))
        return 'answers, and its tables will be made or upgraded at first use';
      await schema.check();
      return 'answers, and has every table';
    });
  },
});
