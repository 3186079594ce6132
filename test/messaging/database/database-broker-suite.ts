import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { type DatabaseBrokerOptions, openDatabaseBroker } from '../../../src/messaging/database/database-broker.js';
import { openRepository, type Repository } from '../../../src/repository/open-repository.js';
import { type BrokerHarness, brokerConformance } from '../broker-conformance.js';

export const never = new AbortController().signal;
export const text = (body: string, properties = {}) => ({ body, properties });

const dist = (path: string) => JSON.stringify(new URL(`../../../dist/${path}`, import.meta.url).href);
const HOLDER = `
  const { openRepository } = await import(${dist('repository/open-repository.js')});
  const { openDatabaseBroker } = await import(${dist('messaging/database/database-broker.js')});
  const broker = openDatabaseBroker(await openRepository(process.argv[1]), { holdMs: 300 });
  await (await broker.receiver({ queue: process.argv[2] })).next(new AbortController().signal);
  console.log('held');`;

/** The conformance suite, and what only the database's broker has. Gives a way to open brokers for one test. */
export function databaseBrokerSuite(newUrl: () => string | Promise<string>, interrupt?: BrokerHarness['interrupt']) {
  let repository: Repository;
  beforeAll(async () => {
    repository = await openRepository(await newUrl());
  });
  afterAll(() => repository.close());

  function open(options?: DatabaseBrokerOptions, on = repository) {
    const broker = openDatabaseBroker(on, options);
    onTestFinished(() => broker.close());
    return broker;
  }

  async function dieHolding(queue: string) {
    const args = ['--input-type=module', '-e', HOLDER, repository.url, queue];
    const holder = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    await once(holder.stdout, 'data');
    holder.kill('SIGKILL');
    await once(holder, 'exit');
  }

  brokerConformance('the database as a broker', {
    open: () => openDatabaseBroker(repository, { backoutThreshold: 3 }),
    backoutThreshold: 3,
    backoutQueue: (queue) => `${queue}.BACKOUT`,
    interrupt,
  });

  it('delivers again what a killed receiver held, and backs out a message that kills too many', async () => {
    const broker = open({ holdMs: 300, pollMs: 20, backoutThreshold: 2 });
    await broker.send('KILLED', text('survives'));
    await dieHolding('KILLED');
    const receiver = await broker.receiver({ queue: 'KILLED' });
    const again = await receiver.next(never);
    expect(again).toMatchObject({ body: 'survives', deliveryCount: 2 });
    await again.acknowledge();

    await broker.send('KILLED', text('kills'));
    await (await receiver.next(never)).reject();
    await dieHolding('KILLED');
    void receiver.next(never);
    expect(await (await broker.receiver({ queue: 'KILLED.BACKOUT' })).next(never)).toMatchObject({ body: 'kills' });
  });

  it('leaves a message with a live receiver for longer than one term', async () => {
    const broker = open({ holdMs: 1000, pollMs: 20 });
    await broker.send('SLOW', text('slow'));
    await (await broker.receiver({ queue: 'SLOW' })).next(never);
    expect(await (await broker.receiver({ queue: 'SLOW' })).next(AbortSignal.timeout(1500))).toBeUndefined();
  });

  it('never reads an unmatched message twice', async () => {
    let rowsRead = 0;
    const tables = repository.tables.withPlugin({
      transformQuery: ({ node }) => node,
      async transformResult({ result }) {
        rowsRead += result.rows.length;
        return result;
      },
    });
    const broker = open({}, { ...repository, tables });
    for (let count = 0; count < 250; count++) await broker.send('MIXED', text('other'));
    const receiver = await broker.receiver({ queue: 'MIXED', selector: 'mine' });
    for (const body of ['first', 'second', 'third']) {
      await broker.send('MIXED', text(body, { mine: true }));
      rowsRead = 0;
      const delivery = await receiver.next(never);
      expect([delivery.body, rowsRead < 10]).toEqual([body, body !== 'first']);
      await delivery.acknowledge();
    }
  });

  it('misses nothing that many send at once to receivers with a selector', async () => {
    const broker = open({ pollMs: 20 });
    const bodies = Array.from({ length: 120 }, (_, index) => String(index));
    const done = new AbortController();
    const taken = [];
    const receiving = [1, 2, 3].map(async () => {
      const receiver = await broker.receiver({ queue: 'BUSY', selector: 'mine' });
      for (let got = await receiver.next(done.signal); got; got = await receiver.next(done.signal)) {
        await got.acknowledge();
        if (taken.push(got.body) === bodies.length) done.abort();
      }
    });
    await Promise.all([...receiving, ...bodies.map((body) => broker.send('BUSY', text(body, { mine: true })))]);
    expect(taken.sort()).toEqual(bodies.sort());
  });

  it('shares a durable subscription among its receivers', async () => {
    const source = { topic: 'shared/#', durableName: 'shared' };
    const receivers = [await open().receiver(source), await open().receiver(source)];
    await open().publish(['a', 'b'].map((body) => ({ topic: 'shared/x', ...text(body) })));
    expect([(await receivers[0].next(never)).body, (await receivers[1].next(never)).body]).toEqual(['a', 'b']);
  });

  it('leaves no rows of expired messages or of a closed subscription', async () => {
    const broker = open();
    const subscriber = await broker.receiver({ topic: 'tidy' });
    await broker.publish([{ topic: 'tidy', ...text('unread') }]);
    await broker.send('TIDY', { ...text('stale'), expiresInMs: 1 });
    await Promise.all([subscriber.close(), sleep(10)]);
    await broker.receiver({ queue: 'TIDY' });
    const rows = await repository.tables.selectFrom('QUEUEDMESSAGE').select('CONTENT').execute();
    expect(rows.map(({ CONTENT }) => CONTENT.toString()).filter((body) => /^(unread|stale)$/.test(body))).toEqual([]);
  });

  return open;
}
