import { existsSync } from 'node:fs';
import { resolveDatabase } from '../database/resolve-database.js';
import { cliMessages } from '../messages/catalogue/cli.js';
import { InvalidInputError } from '../messages/errors.js';
import { RepositorySchema } from '../repository/migrations/migrate.js';
import { parseRepositoryUrl } from '../repository/repository-url.js';

/** Opening a mistaken URL would make an empty repository, and "No jobs." would pass for a quiet night. */
export async function requireRepository(url: string): Promise<void> {
  const { databaseUrl, options } = parseRepositoryUrl(url);
  const database = resolveDatabase(databaseUrl, process.cwd());
  if (database.file !== undefined && !existsSync(database.file))
    throw new InvalidInputError(cliMessages.repositoryAbsent(database.identity));
  const connection = database.connect();
  try {
    await new RepositorySchema(connection, database.identity, options).requireExisting();
  } finally {
    await connection.close();
  }
}
