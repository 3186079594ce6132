import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { administrator } from '../../src/operator/access.js';
import { BatchService } from '../../src/operator/batch-service.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { Controller } from '../../src/server/controller.js';
import { ServantPool } from '../../src/server/servant-pool.js';
import { writeFiles } from '../support/folders.js';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'zbatch-test-')));
const [appFolder, granted, outside] = ['app', 'granted', 'outside'].map((name) => join(root, name));
writeFiles(root, { 'granted/in.csv': 'id\n1\n', 'outside/in.csv': 'id\n2\n', 'outside/a.cpy': '       01 A PIC X.\n' });
mkdirSync(appFolder);
symlinkSync(outside, join(granted, 'link'));
symlinkSync(join(outside, 'new.csv'), join(granted, 'dangling.csv'));

const repository = await openRepository(`sqlite:${root}/repository.db`);
const controller = new Controller({
  repository,
  pool: new ServantPool(),
  logFolder: join(root, 'logs'),
  serverId: 'test',
  leaseMs: 60_000,
  maxJobs: 4,
  killsStalled: true,
  runOptionsFor: () => ({
    dataSources: { 'jdbc/ledger': `sqlite:${outside}/ledger.db` },
    systemProperties: { SITE_KEY: 'from-the-environment' },
    confinement: { folders: [granted, join(root, 'absent')] },
  }),
});
const service = new BatchService(repository.tables, controller, administrator('test'));
afterAll(async () => {
  await controller.close();
  await repository.close();
  rmSync(root, { recursive: true, force: true });
});

const artifact = (tag: string, ref: string, properties: Record<string, string>) =>
  `<${tag} ref="${ref}"><properties>${Object.entries(properties)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('')}</properties></${tag}>`;
const batchlet = (ref, properties) => artifact('batchlet', ref, properties);
const chunk = ([reader, from], [writer, to]) =>
  `<chunk>${artifact('reader', reader, from)}${artifact('writer', writer, to)}</chunk>`;
const copy = (from: string, to: string) => chunk(['csvReader', { path: from }], ['csvWriter', { path: to }]);
const given = (name: string) => `#{jobParameters['${name}']}`;

/** Runs each body as a step of one job, and gives each one's message id, or COMPLETED. */
async function outcomes(deployed: boolean, bodies: string[], parameters = {}) {
  const steps = bodies.map(
    (body, n) => `<step id="s${n}">${body}${n + 1 < bodies.length ? `<next on="*" to="s${n + 1}"/>` : ''}</step>`,
  );
  const jobXml = `<job id="j" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">${steps.join('')}</job>`;
  const source = { appName: 'app', appFolder, jobXmlName: null, jobFile: null, jobXml, workFolder: granted, deployed };
  const { executionId } = await service.submit({ source, parameters });
  const { failure } = await service.waitFor(executionId);
  const ran = (await service.steps(executionId)).map((step) => step.failure ?? { message: 'COMPLETED' });
  return [...ran, ...(ran.length < bodies.length ? [failure] : [])].map(({ message }) => message.split(':')[0]);
}

describe('job text that comes with a request', () => {
  test('can use the granted folder and data sources', async () => {
    await outcomes(true, [
      batchlet('sqlBatchlet', { dataSource: 'jdbc/ledger', statement: 'CREATE TABLE t (id TEXT)' }),
    ]);
    const load = chunk(['csvReader', { path: 'in.csv' }], ['sqlWriter', { dataSource: 'jdbc/ledger', table: 't' }]);
    expect(await outcomes(false, [copy('in.csv', `${granted}/out/copy.csv`), load])).toEqual([
      'COMPLETED',
      'COMPLETED',
    ]);
    expect(readFileSync(join(granted, 'out/copy.csv'), 'utf8')).toMatch(/^id\r?\n1\r?\n$/);
  });

  test('can run no command and no SQL text, however it is wrapped', async () => {
    const sql = { dataSource: 'jdbc/ledger' };
    const routed = { ...sql, field: 'id', 'a.writer': 'sqlWriter', 'a.when': '1', 'a.statement': 'DELETE FROM t' };
    const bodies = [
      batchlet('commandBatchlet', { command: `touch ${granted}/ran` }),
      batchlet('sqlBatchlet', { ...sql, statement: 'DROP TABLE t' }),
      batchlet('sqlBatchlet', { ...sql, statement: given('sql') }),
      chunk(['sqlReader', { ...sql, query: 'SELECT id FROM t', key: 'id' }], ['csvWriter', { path: 'rows.csv' }]),
      chunk(['csvReader', { path: 'in.csv' }], ['sqlWriter', { ...sql, statement: 'DELETE FROM t' }]),
      chunk(['csvReader', { path: 'in.csv' }], ['routingWriter', routed]),
    ];
    expect(await outcomes(false, bodies, { sql: 'VACUUM' })).toEqual(bodies.map(() => 'ZBT7602E'));
    expect(existsSync(join(granted, 'ran'))).toBe(false);
  });

  test("cannot name zbatch's own tables, and no more can a parameter", async () => {
    const sql = { dataSource: 'jdbc/ledger' };
    const writes = ['zbatch_checkpoint', 'main.ZBATCH_Reject', ' &quot;zbatch_checkpoint&quot;'].map((table) =>
      chunk(['csvReader', { path: 'in.csv' }], ['sqlWriter', { ...sql, table }]),
    );
    expect(await outcomes(false, writes)).toEqual(writes.map(() => 'ZBT4190E'));
    const deletes = [given('table'), `&quot;${given('table')}&quot;`].map((table) =>
      batchlet('sqlBatchlet', { ...sql, statement: `DELETE FROM ${table}` }),
    );
    expect(await outcomes(true, deletes, { table: 'zbatch_checkpoint' })).toEqual(['ZBT4190E', 'ZBT4190E']);
  });

  test('reaches no file outside the granted folder', async () => {
    const bodies = [
      copy(`${outside}/in.csv`, 'out.csv'),
      copy('../outside/in.csv', 'out.csv'),
      copy('link/in.csv', 'out.csv'),
      copy('in.csv', 'dangling.csv'),
      copy('in.csv', `${appFolder}/index.js`),
      copy('in.csv', `${granted}-sibling/out.csv`),
      chunk(['recordReader', { path: 'in.csv', copybook: `${outside}/a.cpy` }], ['csvWriter', { path: 'out.csv' }]),
      chunk(['csvReader', { path: 'in.csv' }], ['sqlWriter', { dataSource: `sqlite:${outside}/new.db`, table: 't' }]),
    ];
    expect(await outcomes(false, bodies)).toEqual([...Array(6).fill('ZBT7603E'), 'ZBT7604E', 'ZBT7603E']);
    expect(['new.csv', 'new.db'].filter((name) => existsSync(join(outside, name)))).toEqual([]);
  });

  test('leaves nothing beside a granted folder by naming it as a file', async () => {
    const before = readdirSync(root);
    const inParts = '<partition><plan partitions="1"/></partition>';
    const bodies = [
      copy('in.csv', granted) + inParts,
      chunk(['csvReader', { path: 'in.csv' }], ['csvWriter', { path: granted, append: 'true' }]),
      copy('in.csv', `${root}/absent`) + inParts,
    ];
    expect(await outcomes(false, bodies)).not.toContain('COMPLETED');
    expect(readdirSync(root)).toEqual(before);
  });

  test('reads no environment variable, where a deployed job does', async () => {
    const body = copy('in.csv', "key-#{systemProperties['SITE_KEY']}.csv");
    await outcomes(false, [body]);
    expect(['key-.csv', 'key-from-the-environment.csv'].map((name) => existsSync(join(granted, name)))).toEqual([
      true,
      false,
    ]);
    await outcomes(true, [body]);
    expect(existsSync(join(granted, 'key-from-the-environment.csv'))).toBe(true);
  });
});

describe('a deployed job', () => {
  test('reaches what its own text and defaults name, beside a granted parameter', async () => {
    const bodies = [
      copy(`${outside}/in.csv`, given('out')),
      copy(`${given('none')}?:${outside}/in.csv;`, given('out')),
    ];
    expect(await outcomes(true, bodies, { out: 'from-outside.csv' })).toEqual(['COMPLETED', 'COMPLETED']);
  });

  test('is not led outside by a parameter', async () => {
    const bodies = [
      copy(given('path'), 'out.csv'),
      copy(`${granted}/${given('climb')}`, 'out.csv'),
      copy(`${given('none')}?:${given('path')};`, 'out.csv'),
      copy(`${outside}/in.csv`, given('path')),
      chunk(['csvReader', { path: 'in.csv' }], ['sqlWriter', { dataSource: given('url'), table: 't' }]),
    ];
    const parameters = { path: `${outside}/in.csv`, climb: '../outside/in.csv', url: 'postgres://127.0.0.1:1/none' };
    expect(await outcomes(true, bodies, parameters)).toEqual([...Array(4).fill('ZBT7603E'), 'ZBT7605E']);
  });
});
