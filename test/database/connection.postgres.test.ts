import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { Decimal } from '../../src/records/decimal.js';
import { connectTo } from '../support/database.js';
import { usePostgres } from '../support/postgres.js';
import { connectionSuite } from './connection-suite.js';

const postgres = usePostgres();

connectionSuite(() => postgres.newDatabase(), { bytes: 'BYTEA', exact: 'NUMERIC' });

async function withTable(columns = 'id INTEGER PRIMARY KEY') {
  const url = await postgres.newDatabase();
  const db = connectTo(url);
  await db.execute(`CREATE TABLE t (${columns})`);
  return { db, url };
}

test('the commit of a transaction that an error has doomed throws', async () => {
  const { db } = await withTable();
  await db.begin();
  await db.execute('INSERT INTO t VALUES (1)');
  await expect(db.execute('INSERT INTO t VALUES (1)')).rejects.toThrow('Key (id)=(1) already exists');
  await expect(db.commit()).rejects.toMatchObject({ id: 'ZBT4006E', blamesRecord: false });
  expect(await db.query('SELECT * FROM t')).toEqual([]);
});

test('after a cut connection no statement of the transaction runs, and a rollback connects again', async () => {
  const { url } = await withTable();
  const sockets = [];
  const relay = createServer((client) => {
    const server = connect(postgres.port, '127.0.0.1');
    sockets.push(client, server);
    for (const socket of [client, server]) socket.on('error', () => {});
    client.pipe(server).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  const db = connectTo(url.replace(`:${postgres.port}/`, `:${relay.address().port}/`));

  await db.begin();
  await db.execute('INSERT INTO t VALUES (1)');
  const calls = [db.query('SELECT pg_sleep(1)'), db.execute('INSERT INTO t VALUES (2)'), db.savepoint()];
  for (const socket of sockets) socket.destroy();
  for (const { reason } of await Promise.allSettled(calls)) {
    expect(reason).toMatchObject({ sqlState: '08006', blamesRecord: false });
  }
  expect(db.inTransaction).toBe(false);
  await db.rollback();
  expect(await db.query('SELECT * FROM t')).toEqual([]);
});

test('a server that crashes under an idle transaction fails its commit, and can be used once it is back', async () => {
  const { db } = await withTable();
  await db.begin();
  await db.execute('INSERT INTO t VALUES (1)');
  await postgres.crash();
  await expect(db.commit()).rejects.toMatchObject({ sqlState: '08006' });
  await expect(db.query('SELECT 1')).rejects.toMatchObject({ sqlState: '08001' });
  await postgres.start();
  expect(await db.query('SELECT * FROM t')).toEqual([]);
});

test('a refused login names the cause and not the password', async () => {
  const url = (await postgres.newDatabase()).replace(postgres.password, 'wr0ng');
  const error = await connectTo(url)
    .query('SELECT 1')
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ sqlState: '28P01', message: expect.stringContaining('authentication failed') });
  expect(inspect(error, { depth: 9 })).not.toContain('wr0ng');
});

test('a take-over ends only the sessions of its key with a lower fence, and frees their locks', async () => {
  const { db: old, url } = await withTable();
  const [otherKey, newer, owner] = [connectTo(url), connectTo(url), connectTo(url)];
  await old.takeOver('step', 9);
  await otherKey.takeOver('other step', 1);
  await Promise.all([old.begin(), otherKey.begin()]);
  await old.execute('INSERT INTO t VALUES (1)');

  await newer.takeOver('step', 11);
  await newer.begin();
  await owner.takeOver('step', 10);
  expect(await owner.execute('INSERT INTO t VALUES (1)')).toBe(1);
  await expect(old.commit()).rejects.toMatchObject({ sqlState: '08006' });
  await Promise.all([otherKey.commit(), newer.commit()]);
});

test('a session that may not be ended is named', async () => {
  const { db, url } = await withTable();
  await db.execute(`CREATE ROLE clerk LOGIN PASSWORD '${postgres.password}'`);
  await db.takeOver('step', 1);
  const [{ pid }] = await db.query('SELECT pg_backend_pid() AS pid');
  const clerk = connectTo(url.replace('zbatch:', 'clerk:'));
  await expect(clerk.takeOver('step', 2)).rejects.toThrow(new RegExp(`ZBT4020E.*process ${pid} of user zbatch`));
});

test('insert never cuts text, and takes arrays, enums and JSON as text', async () => {
  const { db } = await withTable();
  await db.execute("CREATE TYPE mood AS ENUM ('ok')");
  await db.execute('CREATE DOMAIN code AS VARCHAR(3)');
  await db.execute('CREATE TABLE u (c CHAR(3), v VARCHAR(3), d code, a INT[], m mood, j JSONB, b BOOLEAN)');
  const row = { c: 'abc', v: 'abc', d: 'abc', a: '{1,2}', m: 'ok', j: '{"n": 12345678901234567890}', b: true };
  await db.insert({ table: 'public.u', columns: Object.keys(row) }, [Object.values(row)]);
  expect(await db.query('SELECT * FROM u')).toEqual([row]);
  for (const column of ['c', 'v', 'd']) {
    await expect(db.insert({ table: 'u', columns: [column] }, [['abcd']])).rejects.toMatchObject({ sqlState: '22001' });
  }
});

test("the server's own formats and durability settings change nothing", async () => {
  const { db, url } = await withTable();
  for (const setting of ["DateStyle = 'German'", 'bytea_output = escape', 'synchronous_commit = off']) {
    await db.execute(`ALTER DATABASE ${url.split('/').at(-1)} SET ${setting}`);
  }
  const [row] = await connectTo(url).query(`SELECT DATE '2024-02-01' AS day, 'a'::bytea AS bytes, 1.50 AS n,
    'NaN'::numeric AS nan, current_setting('synchronous_commit') AS durable`);
  expect(row).toEqual({
    day: '2024-02-01',
    bytes: Buffer.from('a'),
    n: Decimal.from('1.50'),
    nan: 'NaN',
    durable: 'on',
  });
});

test("PostgreSQL's own quoting is understood", async () => {
  const { db } = await withTable();
  const sql = String.raw`SELECT $x$;?'$x$ AS a, E'\';?' AS b, '{"k":1}'::jsonb ?? ? AS c /* /* ; */ ? */`;
  expect(await db.query(sql, ['k'])).toEqual([{ a: ";?'", b: "';?", c: true }]);
  await db.execute('CREATE FUNCTION two() RETURNS INT LANGUAGE SQL BEGIN ATOMIC SELECT 1; SELECT 2; END');
  expect(await db.query('SELECT two()')).toEqual([{ two: 2 }]);
  await expect(db.execute('/* /* */ */ COMMIT')).rejects.toThrow('ZBT4010E');
  await expect(db.execute('COPY t FROM STDIN')).rejects.toThrow('ZBT4011E');
});

test('a number too long for a Decimal is text', async () => {
  const { db } = await withTable();
  expect(await db.query('SELECT 1e1500 AS n')).toEqual([{ n: `1${'0'.repeat(1500)}` }]);
});

test('a procedure cannot commit the transaction', async () => {
  const { db } = await withTable();
  await db.begin();
  await expect(db.execute('DO $$ BEGIN INSERT INTO t VALUES (1); COMMIT; END $$')).rejects.toMatchObject({
    sqlState: '2D000',
  });
  await db.rollback();
  expect(await db.query('SELECT * FROM t')).toEqual([]);
});

test('many rows are inserted as INSERT would, where COPY would not', async () => {
  const { db } = await withTable();
  const rows = Array.from({ length: 20 }, (_, id) => [id]);
  const insert = (table: string) => db.insert({ table, columns: ['id'] }, rows);
  for (const sql of [
    'CREATE VIEW seen AS SELECT id FROM t',
    'CREATE TABLE ruled (id integer)',
    'CREATE RULE onwards AS ON INSERT TO ruled DO INSTEAD INSERT INTO t VALUES (NEW.id + 100)',
    'CREATE TABLE numbered (id integer GENERATED ALWAYS AS IDENTITY)',
  ]) {
    await db.execute(sql);
  }
  await insert('seen');
  await insert('ruled');
  await expect(insert('numbered')).rejects.toMatchObject({ sqlState: '428C9' });
  await expect(insert('t')).rejects.toMatchObject({ sqlState: '23505', blamesRecord: true });
  expect(await db.query('SELECT count(*) AS n FROM t')).toEqual([{ n: 40 }]);
});

test('numbers and text are exact on both sides of every fast path, in rows of any size', async () => {
  const db = connectTo(await postgres.newDatabase());
  const integers = ['0', '-1', '999999999999999', '-9007199254740991', '9007199254740993'];
  expect(await db.query(`SELECT unnest('{${integers},NULL}'::int8[]) AS n`)).toEqual(
    [0, -1, 999_999_999_999_999, -9_007_199_254_740_991, 9_007_199_254_740_993n, null].map((n) => ({ n })),
  );
  const decimals = ['0.00', '-0.05', '120', '999999999999.99', '-9999999999999.99', '90071992547409.93'];
  expect(await db.query(`SELECT unnest('{${decimals},NaN,-Infinity}'::numeric[]) AS n`)).toEqual(
    [...decimals.map((text) => Decimal.from(text)), 'NaN', '-Infinity'].map((n) => ({ n })),
  );
  const sizes = [0, 1, 200, 70_000, 3, 300_000];
  const texts = `SELECT repeat('é€', n) AS wide, NULL AS nothing, repeat('a', n) AS plain FROM unnest('{${sizes}}'::int[]) n`;
  expect(await db.query(texts)).toEqual(
    sizes.map((size) => ({ wide: 'é€'.repeat(size), nothing: null, plain: 'a'.repeat(size) })),
  );
});
