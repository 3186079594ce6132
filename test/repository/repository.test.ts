import { expect, test } from 'vitest';
import { parseRepositoryUrl, repositoryUrl } from '../../src/repository/repository-url.js';
import { connectTo, newSqliteUrl } from '../support/database.js';
import { open, statementsOfARun } from './repository-fixture.js';
import { repositorySuite } from './repository-suite.js';

repositorySuite(newSqliteUrl);

test('no statement of a run reads the history of others', async () => {
  const url = newSqliteUrl();
  const statements = await statementsOfARun((await open(url)).tables);
  const db = connectTo(url);
  for (const [sql, values] of statements) {
    const plan = await db.query(`EXPLAIN QUERY PLAN ${sql}`, values);
    expect(
      plan.filter(({ detail }) => /^SCAN (?!EXECUTIONLEASE|DISPATCHREQUEST)/.test(detail)),
      sql,
    ).toEqual([]);
  }
});

test("the repository's options travel in its URL, beside the database's own", () => {
  const options = { schema: 'JB#1', tablePrefix: 'T_', createTables: false };
  const databaseUrl = 'postgres://ann:secret@db/batch?sslmode=verify-full';
  expect(parseRepositoryUrl(repositoryUrl(databaseUrl, options))).toEqual({ databaseUrl, options });
  expect(parseRepositoryUrl('sqlite:what?.db')).toEqual({ databaseUrl: 'sqlite:what?.db', options: {} });
});

test.each([
  ['schema=a;DROP', 'ZBT6081E'],
  ['tablePrefix=1', 'ZBT6081E'],
  ['createTables=no', 'ZBT6082E'],
])('%s is refused', (query, id) => {
  expect(() => parseRepositoryUrl(`postgres://db/batch?${query}`)).toThrow(id);
});
