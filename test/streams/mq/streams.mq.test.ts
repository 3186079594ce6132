import { describe, expect, test, vi } from 'vitest';
import {
  BadRecordError,
  Decimal,
  job,
  MqError,
  mqReader,
  mqWriter,
  partitionProperty,
  routeBy,
  step,
  withDefaults,
} from '../../../src/index.js';
import { runJob } from '../../../src/testing/index.js';
import { tempFolder } from '../../support/folders.js';
import { Bad, Busy, doing, failing, numbers, raise, runOne } from '../../support/jobs.js';
import { useQueues } from '../../support/queues.js';
import { CHECKPOINTED, every, GENERIC, jobStep, props, streams, xjcl } from '../../support/xjcl.js';

const mq = useQueues(['--max-depth', '20']);
const texts = (count: number) => numbers(count).map(String);

/** A reader of `items`. */
const from = (items: unknown[]) => () => {
  let next = 0;
  return {
    open(saved) {
      next = saved ?? 0;
    },
    readItem: () => items[next++] ?? null,
    checkpointInfo: () => next,
  };
};

/** A writer that keeps in `items` what has committed. */
const into = (items: unknown[]) => (context) => ({
  writeItems: (chunk) => context.step.afterCommit(() => items.push(...chunk)),
});

/** A listener that has `action` run once between the commit of the chunk with `item` and MQ's. */
function betweenCommits(item: unknown, action: () => unknown) {
  let isDue = true;
  return (context) => ({
    beforeChunk() {
      let hasItem = false;
      context.step.transientUserData = (read) => (hasItem ||= read === item);
      context.step.afterCommit(() => {
        if (!hasItem || !isDue) return undefined;
        isDue = false;
        return action();
      });
    },
    afterRead: (read) => context.step.transientUserData(read),
  });
}

const crash = () => Promise.reject(new Error('crash'));
const sending = (items: unknown[], properties) =>
  step('send').read(from(items)).write(mqWriter, properties).itemCount(3);
const reading = (items: unknown[], properties) =>
  step('take').read(mqReader, properties).write(into(items)).itemCount(3);

describe('the order of commits', () => {
  test('a chunk that rolls back sends nothing and takes nothing, through the addon too', async ({ onTestFinished }) => {
    vi.stubEnv('ZBATCH_MQ_BINDING', 'addon');
    onTestFinished(() => void vi.stubEnv('ZBATCH_MQ_BINDING', ''));
    await mq.put('A.IN', texts(8));
    const busy = failing(new Busy());
    const busyAfterWriting = (context) => {
      const writer = mqWriter(context);
      return { ...writer, writeItems: (items) => [writer.writeItems(items), busy()] };
    };
    const first = await runOne(
      step('copy')
        .read(mqReader, mq.on('A.IN'))
        .write(busyAfterWriting, mq.on('A.OUT'))
        .itemCount(3)
        .retry([Busy])
        .listener(betweenCommits('5', crash)),
    );
    expect([first.batchStatus, await mq.texts('A.OUT')]).toEqual(['FAILED', texts(3)]);

    // Recovery goes by id, so one that has jumped the queue is not taken for a processed one.
    await mq.put('A.IN', ['urgent'], { priority: 9 });
    expect((await first.restart()).batchStatus).toBe('COMPLETED');
    expect(await mq.texts('A.OUT')).toEqual(['4', '5', '6', 'urgent', '7', '8']);
    for (const queue of ['A.IN', 'A.IN.SYNC', 'A.OUT.SYNC']) expect(await mq.texts(queue)).toEqual([]);
  });

  test('both streams outlast a queue manager that dies between the commits, or inside a chunk', async () => {
    await mq.put('B.IN', texts(8));
    let hasDied = false;
    const run = await runOne(
      step('copy')
        .read(mqReader, mq.on('B.IN'))
        .map(async (item) => {
          if (item === '5' && !hasDied) await mq.manager.restart();
          hasDied ||= item === '5';
          return item;
        })
        .write(mqWriter, mq.on('B.OUT'))
        .itemCount(3)
        .retry([MqError], { limit: 1 })
        .listener(betweenCommits('2', () => mq.manager.restart())),
    );
    expect([run.failure, run.metrics.ROLLBACK_COUNT]).toEqual([null, 1]);
    expect([await mq.texts('B.OUT'), await mq.texts('B.IN')]).toEqual([texts(8), []]);
  });

  test('a full queue keeps the chunk in the outbox for the restart', async () => {
    const first = await runOne(sending(texts(22), mq.on('FULL', { retrySeconds: 0.1 })));
    expect(first.failure).toContain('MQRC_Q_FULL');
    expect(first.log.join()).toContain('ZBT9136W');
    const received = await mq.texts('FULL');
    expect([received.length, first.metrics.WRITE_COUNT]).toEqual([18, 21]);
    await first.restart();
    expect([...received, ...(await mq.texts('FULL'))]).toEqual(texts(22));
  });

  test.each([
    ['redo', ['4', '5', '6', '7']],
    ['skip', ['7']],
  ])('a lost marker stops the restart until inDoubt says %s', async (choice, expected) => {
    const queue = `LOST.${choice}`;
    const properties = mq.on(queue, { retrySeconds: 0, inDoubt: "#{jobParameters['doubt']}" });
    const first = await runOne(sending(texts(7), properties).listener(betweenCommits('4', crash)));
    expect(await mq.texts(`${queue}.SYNC`)).toEqual([expect.stringMatching(/^3 messages of LOST.* step send/)]);
    const second = await first.restart();
    expect([second.failure, await mq.texts(queue)]).toEqual([expect.stringMatching(/ZBT9130E.* 4 to 6/), texts(3)]);
    await second.restart({ parameters: { doubt: choice } });
    expect(await mq.texts(queue)).toEqual(expected);
  });

  test('a restart refuses another queue, and names a processed message that someone else took', async () => {
    const items = [];
    await mq.put('GONE', texts(4));
    const properties = mq.on('GONE', { queue: "#{jobParameters['queue']}?:GONE;" });
    const first = await runOne(reading(items, properties).listener(betweenCommits('1', crash)));
    const second = await first.restart({ parameters: { queue: 'OTHER' } });
    expect(second.failure).toContain('ZBT9137E');
    const [taken] = await mq.drain('GONE', 1);
    const { log } = await second.restart({ parameters: { queue: 'GONE' } });
    expect(log.find((line) => line.includes('ZBT9134W'))).toContain(taken.messageId.toString('hex'));
    expect(items).toEqual(['4']);
  });

  test('as a route, the writer takes back an item that another route refuses', async () => {
    const picky = () => ({ writeItems: (items) => items.includes('2') && raise(new Bad()) });
    const routes = routeBy(() => ['queue', 'picky'], {
      queue: withDefaults(mqWriter, mq.on('ROUTE', { port: `${mq.manager.port}` })),
      picky,
    });
    await runOne(
      step('send')
        .read(from(texts(3)))
        .write(routes)
        .skip([Bad], { isolate: true }),
    );
    expect(await mq.texts('ROUTE')).toEqual(['1', '3']);
  });

  test('a wrapper that hides checkpointInfo fails at its first commit', async () => {
    const hiding = (context) => ({ ...mqWriter(context), checkpointInfo: undefined });
    const run = await runOne(
      step('send')
        .read(from(texts(9)))
        .write(hiding, mq.on('HIDDEN'))
        .itemCount(3),
    );
    expect([run.failure, run.metrics.COMMIT_COUNT]).toEqual([expect.stringContaining('ZBT9139E'), 1]);
  });
});

describe('the end of the input', () => {
  test('a waiting reader commits what it has, and goes on to the end message and no further', async () => {
    const items = [];
    await mq.put('WAIT', ['1']);
    const running = runOne(reading(items, mq.on('WAIT', { wait: 600, endMessage: 'END' })));
    await vi.waitUntil(() => items.length === 1, { timeout: 30_000 });
    await mq.put('WAIT', ['2', 'END ', 'tomorrow']);
    expect((await running).balance).toMatchObject({ read: 2, written: 2 });
    expect([items, await mq.texts('WAIT')]).toEqual([texts(2), ['tomorrow']]);
  });

  test('a missing end message fails the step, and maxMessages counts over restarts', async () => {
    const items = [];
    await mq.put('MAX', texts(2));
    const first = await runOne(reading(items, mq.on('MAX', { endMessage: 'END', maxMessages: 4 })));
    expect([first.failure, items]).toEqual([expect.stringContaining('ZBT9142E'), texts(2)]);
    await mq.put('MAX', ['3', '4', '5']);
    await first.restart();
    expect([items, await mq.texts('MAX')]).toEqual([texts(4), ['5']]);
  });

  test('partitions need messages of their own', async () => {
    const letters = numbers(6).map((body) => ({ body, properties: { half: body % 2 } }));
    await runOne(sending(letters, mq.on('PARTS', { envelope: true })));
    expect((await runOne(reading([], mq.on('PARTS')).partitions(2))).log.join()).toContain('ZBT9138E');

    const run = await runOne(
      step('copy')
        .read(mqReader, mq.on('PARTS', { selector: `half = ${partitionProperty('half')}` }))
        .write(mqWriter, mq.on('JOINED'))
        .partitions([{ half: 0 }, { half: 1 }]),
    );
    expect(run.steps[0].partitions.map(({ balance }) => balance.written)).toEqual([3, 3]);
    expect((await mq.texts('JOINED')).sort()).toEqual(texts(6));
  });
});

describe('bodies', () => {
  test('JSON is read in its own character set, and what cannot be read is rejected as it came', async () => {
    const items = [];
    const notUtf8 = Buffer.from('{"name":"Zoë"}', 'latin1');
    await mq.put('JSON', ['\ufeff{"amount":1.10,"id":12345678901234567890}', notUtf8, '', 'null', '{"amount":"x"}']);
    await mq.put('JSON', [notUtf8], { ccsid: 819 });
    await mq.put('JSON', [Buffer.from('c07f817f7af1d0', 'hex')], { ccsid: 37 });
    await mq.put('JSON', [Buffer.from('{"a":2}', 'utf16le')], { ccsid: 1200, encoding: 0x222 });
    await mq.put('JSON', ['{}'], { ccsid: 9999 });
    const properties = mq.on('JSON', { format: 'json', types: 'amount:decimal' });
    const { rejects } = await runOne(reading(items, properties).skip([BadRecordError]));

    const money = { amount: Decimal.from('1.1'), id: 12345678901234567890n };
    expect(items).toEqual([money, { name: 'Zoë' }, { a: 1 }, { a: 2 }]);
    expect(rejects.map(({ raw }) => raw)).toEqual([notUtf8, '', 'null', '{"amount":"x"}', Buffer.from('{}')]);
    expect(rejects[0].position).toMatch(/^message 2 of JSON \(id [\da-f]{48}\)$/);
    expect(await mq.texts('JSON')).toEqual([]);
  });

  test('records keep their packed bytes, and one of the wrong length is a reject', async () => {
    const folder = tempFolder({
      'pay.cpy': '       01 PAY.\n          05 NAME PIC X(2).\n          05 AMOUNT PIC S9(3)V99 COMP-3.\n',
    });
    const bodies = ['c1c212345d', 'c1c21234', 'c1c212345c00', 'c1c2ff345c'].map((hex) => Buffer.from(hex, 'hex'));
    await mq.put('REC.IN', bodies, { ccsid: 37 });
    const { rejects } = await runOne(
      step('copy')
        .read(mqReader, mq.on('REC.IN', { copybook: 'pay.cpy' }))
        .map((pay) => ({ ...pay, AMOUNT: pay.AMOUNT.plus('200') }))
        .write(mqWriter, mq.on('REC.OUT', { copybook: 'pay.cpy' }))
        .skip([BadRecordError]),
      { folder },
    );
    expect(rejects.map(({ raw }) => raw)).toEqual(bodies.slice(1));
    expect(await mq.drain('REC.OUT')).toMatchObject([
      { format: '', ccsid: 37, data: Buffer.from('c1c207655c', 'hex') },
    ]);
  });

  test('a rerun does not supersede a reject, whose message it cannot meet again', async () => {
    await mq.put('ONCE', ['{', '2']);
    const take = reading([], mq.on('ONCE', { format: 'json' })).skip([BadRecordError]);
    const failed = await runJob(job('nightly').steps(take, doing('after', failing(new Bad()))));
    const { rejects } = await failed.restart({ override: { reason: 'test', rerunFromStep: 'take' } });
    expect(rejects.map(({ raw, superseded }) => [raw, superseded])).toEqual([['{', undefined]]);
  });

  test('a sensitive field of a rejected record is masked', async () => {
    const folder = tempFolder({
      'pin.cpy': '       01 PAY.\n          05 PIN PIC X(4).\n          05 AMOUNT PIC 9.\n',
    });
    await mq.put('PIN', ['4711x']);
    const take = reading([], mq.on('PIN', { copybook: 'pin.cpy', codepage: 'ascii' })).skip([BadRecordError]);
    const masking = job('nightly').properties({ 'zbatch.sensitiveFields': 'pin' }).steps(take);
    const { rejects } = await runJob(masking, { folder });
    expect(rejects).toMatchObject([{ masked: true, raw: Buffer.from('****x') }]);
  });

  test('what MQ could refuse is rejected before the commit, and envelopes come back whole', async () => {
    const good = {
      body: 'é<',
      correlationId: 'ab'.repeat(24),
      priority: 7,
      properties: { region: 'E&U', size: 2n ** 40n },
    };
    const faults = [{ body: 'x'.repeat(400) }, { body: '€' }, { priority: 10 }, { correlationId: 'x'.repeat(25) }];
    const letters = [good, ...[...faults, { properties: { 'a b': 1 } }].map((fault) => ({ ...good, ...fault }))];
    const properties = mq.on('LETTERS', { envelope: true, ccsid: 1047, maxLength: 300 });
    const sent = await runOne(sending(letters, properties).skip([BadRecordError], { isolate: true }));
    expect(sent.rejects.map(({ cause }) => /maxLength|lacks|priority|correlationId|"a b"/.exec(cause)?.[0])).toEqual([
      'maxLength',
      'lacks',
      'priority',
      'correlationId',
      '"a b"',
    ]);

    const items = [];
    await runOne(reading(items, mq.on('LETTERS', { envelope: true })));
    expect(items).toEqual([{ ...good, messageId: expect.stringMatching(/0{15}1$/) }]);
  });
});

test('in xJCL they are streams, and a restart repairs both', async () => {
  await mq.put('GRID.IN', texts(7));
  const once = failing(new Error('crash'));
  const double = (context) => ({
    processRecord(text) {
      if (text === '4') context.step.afterCommit(once);
      return text * 2;
    },
  });
  const both = streams(['inputStream', 'mqReader', mq.on('GRID.IN')], ['outputStream', 'mqWriter', mq.on('GRID.OUT')]);
  const copy = xjcl(every(3), jobStep('copy', GENERIC, props({ BATCHRECORDPROCESSOR: 'double' }), CHECKPOINTED, both));
  const first = await runJob(copy, { application: { artifacts: { double } } });
  expect([first.failure, await mq.texts('GRID.OUT')]).toEqual([expect.stringContaining('crash'), ['2', '4', '6']]);
  expect((await first.restart()).batchStatus).toBe('COMPLETED');
  expect(await mq.texts('GRID.OUT')).toEqual(['8', '10', '12', '14']);
  for (const queue of ['GRID.IN', 'GRID.IN.SYNC', 'GRID.OUT.SYNC']) expect(await mq.texts(queue)).toEqual([]);
});
