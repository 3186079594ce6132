import { expect, test } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';

const identityOf = (url: string) => resolveDatabase(url, '/').identity;

test("a Db2 database's identity has its schema and no password, however it is spelt", () => {
  expect(identityOf('db2://ann:s%40cret@127.0.0.1/loc1')).toBe('db2://localhost:50000/LOC1?CurrentSchema=ANN');
  expect(identityOf('DB2://bob:x@LOCALHOST:50000/LOC1?currentschema=ANN')).toBe(
    'db2://localhost:50000/LOC1?CurrentSchema=ANN',
  );
  expect(identityOf('db2:///LOC1')).toBe('db2:///LOC1');
});

test.each([
  ['db2://ann:secret@localhost', 'ZBT4001E'],
  ['db2://ann:secret/x@localhost/LOC1', 'ZBT4001E'],
  ['db2://ann:secret@localhost/LOC1?Securty=SSL', 'Did you mean'],
  ['db2://ann:secret@localhost/LOC1?SSLServerCertificate=ca.pem', 'ZBT4051E'],
  ['db2://ann:secret@localhost/LOC1;Security=none', 'ZBT4052E'],
])('%s is refused without its password', (url, text) => {
  expect(() => identityOf(url)).toThrow(text);
  expect(() => identityOf(url)).not.toThrow('secret');
});
