import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csvWriter, routeBy, textWriter, withDefaults } from '../../../src/index.js';
import { builtIns } from '../../../src/streams/built-ins.js';
import { artifactContext } from '../../support/context.js';
import { connectTo, newSqliteUrl } from '../../support/database.js';
import { fatal, writeParts } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { describeWriter, writeAll } from '../../support/stream-conformance.js';

const { routingWriter } = builtIns;
const items = [
  { kind: 'D', name: 'a' },
  { kind: 'R ', name: 'b' },
  { kind: 'D', name: 'c' },
  { kind: 7, name: 'd' },
];
const expected = { details: 'kind,name\nD,a\nD,c\nT2\n', names: 'a\nb\nc\n', rest: '{"kind":7,"name":"d"}\n' };

const filesIn = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

const routesInto = (folder: string) => ({
  field: 'kind',
  'D.writer': 'csvWriter',
  'D.path': join(folder, 'details'),
  'D.trailerRecord': 'T{count}',
  'names.writer': 'textWriter',
  'names.when': 'D, R',
  'names.item': 'name',
  'names.path': join(folder, 'names'),
  'rest.writer': 'jsonLinesWriter',
  'rest.when': '*',
  'rest.path': join(folder, 'rest'),
});

describeWriter('routingWriter', routingWriter, () => {
  const folder = tempFolder();
  const badItem = { kind: 'other', name: Number.NaN };
  return { properties: routesInto(folder), items, badItem, expected, output: () => filesIn(folder) };
});

test("each route's parts are merged", async () => {
  const folder = tempFolder();
  const checkpoints = await writeParts(routingWriter, routesInto(folder), [items.slice(0, 2), items.slice(2)]);
  await routingWriter.joinPartitions(artifactContext(routesInto(folder)), checkpoints);
  expect(filesIn(folder)).toEqual(expected);
});

test("an SQL route gets the writer's data source, and its failure leaves nothing in a file", async () => {
  const [folder, db, asked] = [tempFolder(), connectTo(newSqliteUrl()), []];
  await db.execute('create table seen (kind text, name text primary key)');
  const properties = {
    field: 'kind',
    dataSource: 'main',
    'D.writer': 'csvWriter',
    'D.path': join(folder, 'details'),
    'table.writer': 'sqlWriter',
    'table.when': 'D',
    'table.table': 'seen',
  };
  const context = artifactContext(properties, { dataSource: (name) => asked.push(name) && db });
  const writer = await routingWriter(context);
  await writer.open(null);
  await writer.writeItems([items[0]]);
  await expect(writer.writeItems([items[0]])).rejects.toMatchObject({ blamesRecord: true });
  await writer.close();
  expect([asked, await db.query('select * from seen')]).toEqual([['main'], [items[0]]]);
  expect(filesIn(folder)).toEqual({ details: 'kind,name\nD,a\n' });
});

test.each([
  [{ 'rest.when': 'X' }, 'no route for an item of kind 7'],
  [{ field: 'knd' }, 'Did you mean "kind"?'],
  [{ 'D.writer': 'csvReader' }, 'must be one of csvWriter'],
  [{ 'D.pth': 'x' }, 'csvWriter has no property "pth"'],
  [{ 'D.dataSource': 'x' }, 'Did you mean "dataSource"?'],
])('%o is refused', async (change, message) => {
  const context = artifactContext({ ...routesInto(tempFolder()), ...change });
  await expect(writeAll(routingWriter, context, items)).rejects.toThrow(message);
});

test('two routes cannot write one file', async () => {
  const properties = routesInto(tempFolder());
  const context = artifactContext({ ...properties, 'rest.path': properties['D.path'] });
  await expect(writeAll(routingWriter, context, items)).rejects.toThrow('already an output');
});

test('a route cannot be added on a restart, since it would lack the earlier items', async () => {
  const writer = await routingWriter(artifactContext(routesInto(tempFolder())));
  await expect(writer.open({ D: null, names: null })).rejects.toThrow('but its checkpoint has D, names');
});

test('in TypeScript a function picks the routes, and the job can override their properties', async () => {
  const folder = tempFolder();
  const factory = routeBy((item) => (typeof item === 'string' ? 'notes' : ['rows']), {
    notes: withDefaults(textWriter, { path: join(folder, 'notes') }),
    rows: withDefaults(csvWriter, { path: join(folder, 'unused'), header: 'false' }),
  });
  const properties = { 'rows.path': join(folder, 'rows') };
  const checkpoints = await writeParts(factory, properties, [['a', { n: 1 }], [{ n: 2 }]]);
  await factory.joinPartitions(artifactContext(properties), checkpoints);
  expect(filesIn(folder)).toEqual({ notes: 'a\n', rows: '1\n2\n' });
});

test('a failure cannot be skipped once a writer that cannot undo has taken items', async () => {
  const refuse = () => Promise.reject(Object.assign(new Error('refused'), { blamesRecord: true }));
  const factory = routeBy(() => ['first', 'second'], {
    first: () => ({ writeItems() {} }),
    second: () => ({ writeItems: refuse }),
  });
  await expect(writeAll(factory, artifactContext({}), [1])).rejects.toSatisfy(
    fatal('route "first" had taken.*refused'),
  );
});
