import { expect, test } from 'vitest';
import { isDatabaseUrl, resolveDatabase } from '../../src/database/resolve-database.js';
import { loadDriver } from '../../src/database/session.js';
import { hidePasswords } from '../../src/messages/hide-passwords.js';

test.each([
  ['postgres://me:s3cret@db/x', 'postgres://me:***@db/x'],
  ['at postgresql://me:p@ss/w#rd@db:5432/x, then', 'at postgresql://me:***@db:5432/x, then'],
  ['postgres://me@corp:12/34@db/x', 'postgres://me@corp:***@db/x'],
  ['postgres://db/x?user=me&password=s3cret&ssl=true', 'postgres://db/x?user=me&password=***&ssl=true'],
  ['postgres://me:two "words@db/x', 'postgres://me:***@db/x'],
  ['https://me:s3cret@host/', 'https://me:***@host/'],
  ['http://host:9080/users/@me', 'http://host:9080/users/@me'],
  ['{"a":"postgres://db:5432/x","b":"me@corp"}', '{"a":"postgres://db:5432/x","b":"me@corp"}'],
  ['postgres://me@db:5432/x', 'postgres://me@db:5432/x'],
])('%s is shown as %s', (text, shown) => {
  expect(hidePasswords(text)).toBe(shown);
});

test('every spelling of a PostgreSQL URL has one identity, with no password', () => {
  const urls = [
    'postgres://me:s3@cret@localhost:5432/bank',
    'postgresql://you@127.0.0.1:5432/bank?sslmode=disable&password=s3cret',
    'postgres://[::1]:5432/b%61nk',
    'postgres://me@/bank?host=LOCALHOST&port=5432',
  ];
  for (const url of urls) expect(resolveDatabase(url, '/').identity).toBe('postgres://localhost:5432/bank');
});

test.each(['mysql://me:s3cret@localhost/x', 'postgres://me:s3cret/x@localhost/x', 'sqlite:', 'bank'])(
  '%s is refused',
  (url) => {
    expect(() => resolveDatabase(url, '/')).toThrow(/^ZBT4001E(?!.*s3cret)/);
  },
);

test('a configured name is no URL', () => {
  expect(['sqlite:a.db', 'postgresql://h/d', 'jdbc/bank', 'sqlite'].map(isDatabaseUrl)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test('a missing driver gives its install line', async () => {
  const name = 'no-such-driver';
  await expect(loadDriver(name, () => import(name))).rejects.toThrow('npm install no-such-driver');
});
