import { expect, it } from 'vitest';
import { usePostgres } from '../../support/postgres.js';
import { databaseBrokerSuite, never, text } from './database-broker-suite.js';

const postgres = usePostgres();

// A send is not refused while the database is down: it waits, as the last test shows.
const open = databaseBrokerSuite(
  () => postgres.newDatabase(),
  () => postgres.crash().then(postgres.start),
);

it('wakes a receiver without a poll', async () => {
  const receiver = await open({ pollMs: 3_600_000 }).receiver({ queue: 'AT.ONCE' });
  for (const body of ['a', 'b', 'c']) {
    const waiting = receiver.next(never);
    await open().send('AT.ONCE', text(body));
    expect((await waiting).body).toBe(body);
  }
});

it('answers an abort while the database is down, and then completes a send and an acknowledgement', async () => {
  const broker = open();
  const receiver = await broker.receiver({ queue: 'OUTAGE' });
  await broker.send('OUTAGE', text('before'));
  const held = await receiver.next(never);
  await postgres.crash();
  const waiting = [held.acknowledge(), broker.send('OUTAGE', text('during'))];
  expect(await receiver.next(AbortSignal.timeout(50))).toBeUndefined();
  await postgres.start();
  await Promise.all(waiting);
  expect(await receiver.next(never)).toMatchObject({ body: 'during', deliveryCount: 1 });
});
