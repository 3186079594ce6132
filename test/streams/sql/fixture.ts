import { resolveDatabase } from '../../../src/database/resolve-database.js';
import { substitutedContext } from '../../support/context.js';
import { connectTo } from '../../support/database.js';

/** A new database that `statements` have run on, and contexts whose data source it is. */
export async function fixture(newUrl, ...statements: string[]) {
  const database = resolveDatabase(await newUrl(), '/');
  const [db, outside] = [connectTo(database), connectTo(database)];
  for (const sql of statements) await db.execute(sql);
  const dataSource = (_name, options) => (options?.transactional === false ? outside : db);
  const context = (properties, parameters = {}, step = {}) =>
    substitutedContext(properties, parameters, { dataSource, step });
  return { db, dataSource, context };
}

export const param = (name: string) => `#{jobParameters['${name}']}`;
