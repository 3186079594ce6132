import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import type { Broker, BrokerMessage, Delivery, Receiver } from '../../src/messaging/broker.js';

export interface BrokerHarness {
  /** Another client of the same broker. The suite closes it. */
  open(): Broker | Promise<Broker>;
  /** How many times a message is delivered before it is moved to the back-out queue. */
  readonly backoutThreshold: number;
  backoutQueue(queue: string): string;
  /** Breaks every connection without warning, calls `whileDown` if the broker can be kept down, and brings it back. */
  interrupt?(whileDown: () => Promise<void>): Promise<void>;
}

const never = new AbortController().signal;
const text = (body: string, rest: Partial<BrokerMessage> = {}): BrokerMessage => ({ body, properties: {}, ...rest });
const next = async (receiver: Receiver) => (await receiver.next(never)) as Delivery;

/** Acknowledges the next messages and gives their bodies. */
async function take(receiver: Receiver, count = 1): Promise<string[]> {
  const bodies = [];
  while (bodies.length < count) {
    const delivery = await next(receiver);
    bodies.push(delivery.body);
    await delivery.acknowledge();
  }
  return bodies;
}

let testNumber = 0;

/** What every broker must do. That a message is absent is shown by a later one arriving first. */
export function brokerConformance(name: string, harness: BrokerHarness): void {
  describe(name, () => {
    const opened: Broker[] = [];
    const open = async () => opened[opened.push(await harness.open()) - 1];
    let broker: Broker;
    let queue: string;
    let root: string;
    const publish = (level: string, body: string, rest?: Partial<BrokerMessage>) =>
      broker.publish([{ topic: `${root}/${level}`, ...text(body, rest) }]);

    beforeEach(async () => {
      broker = await open();
      queue = `TEST.Q${++testNumber}`;
      root = `test${testNumber}`;
    });
    afterEach(async () => {
      await Promise.all(opened.splice(0).map((each) => each.close()));
    });

    it('keeps messages, in order, until somebody receives them', async () => {
      for (const body of ['a', '', 'c']) await broker.send(queue, text(body));
      await broker.close();
      expect(await take(await (await open()).receiver({ queue }), 3)).toEqual(['a', '', 'c']);
    });

    it('wakes a waiting receiver', async () => {
      const waiting = take(await (await open()).receiver({ queue }));
      await broker.send(queue, text('a'));
      expect(await waiting).toEqual(['a']);
    });

    it('carries the body, typed properties, priority and correlation id unchanged', async () => {
      const properties = {
        words: ` <a b="c"> & 'größe' 😀 `,
        empty: '',
        digits: '7',
        int: -2147483648,
        fraction: 0.1,
        long: 9007199254740993n,
        smallLong: 1n,
        yes: true,
        no: false,
      };
      const sent = { body: '{"é":"😀"}\r\n', properties, priority: 7, correlationId: 'night run é' };
      await broker.send(queue, sent);
      const delivery = await next(await broker.receiver({ queue }));
      expect(delivery).toMatchObject({ ...sent, deliveryCount: 1 });
      expect(delivery.properties).toEqual(properties);
      expect(delivery.topic).toBeUndefined();
    });

    it.each([undefined, '0123456789abcdef'.repeat(3), 'longer than twenty-four bytes by some way'])(
      'carries the correlation id %s',
      async (correlationId) => {
        await broker.send(queue, text('a', { correlationId }));
        expect((await next(await broker.receiver({ queue }))).correlationId).toBe(correlationId);
      },
    );

    it('carries a large body and a large property', async () => {
      const sent = text('é0123456789'.repeat(250_000), { properties: { large: 'x'.repeat(50_000) } });
      await broker.send(queue, sent);
      const { body, properties, deliveryCount } = await next(await broker.receiver({ queue }));
      expect([body === sent.body, properties.large === sent.properties.large, deliveryCount]).toEqual([true, true, 1]);
    });

    it('delivers higher priorities first', async () => {
      for (const [body, priority] of [['0', 0], ['4a'], ['9', 9], ['4b', 4], ['5', 5]] as const) {
        await broker.send(queue, text(body, { priority }));
      }
      expect(await take(await broker.receiver({ queue }), 5)).toEqual(['9', '5', '4a', '4b', '0']);
    });

    it('drops a message that has expired', async () => {
      await broker.send(queue, text('stale', { expiresInMs: 1 }));
      await broker.send(queue, text('fresh', { expiresInMs: 600_000 }));
      await sleep(250);
      expect(await take(await broker.receiver({ queue }))).toEqual(['fresh']);
    });

    it('gives a receiver only what its selector matches, and leaves the rest', async () => {
      await broker.send(queue, text('bare'));
      await broker.send(queue, text('small', { properties: { app: 'Bonus', size: 1 } }));
      await broker.send(queue, text('large', { properties: { app: 'Bonus', size: 10n } }));
      await broker.send(queue, text('urgent', { priority: 1, correlationId: 'night' }));
      const selector = "app LIKE 'B%' AND size > 5 OR JMSPriority = 1 AND JMSCorrelationID = 'night'";
      expect(await take(await broker.receiver({ queue, selector }), 2)).toEqual(['large', 'urgent']);
      expect(await take(await broker.receiver({ queue }), 2)).toEqual(['bare', 'small']);
    });

    it('finds a match behind many messages that do not match', async () => {
      await Promise.all(Array.from({ length: 150 }, () => broker.send(queue, text('other'))));
      await broker.send(queue, text('mine', { properties: { mine: true } }));
      expect(await take(await broker.receiver({ queue, selector: 'mine' }))).toEqual(['mine']);
    });

    it('refuses a wrong selector, with the position', async () => {
      await expect(broker.receiver({ queue, selector: 'a = ' })).rejects.toThrow(/ZBT9001E.*character 5/);
      await expect(broker.receiver({ topic: root, selector: 'a = ' })).rejects.toThrow('ZBT9001E');
    });

    it('hides a message from others while it is held, and acknowledges only that one', async () => {
      for (const body of ['a', 'b', 'c']) await broker.send(queue, text(body));
      const held = await next(await broker.receiver({ queue }));
      const other = await broker.receiver({ queue });
      expect(await take(other, 2)).toEqual(['b', 'c']);
      await held.reject();
      expect(await next(other)).toMatchObject({ body: 'a', deliveryCount: 2 });
    });

    it('shares a queue among receivers, each message once', async () => {
      const bodies = Array.from({ length: 30 }, (_, index) => String(index));
      const receivers = await Promise.all([1, 2, 3].map(async () => (await open()).receiver({ queue })));
      const taken = Promise.all(receivers.map((receiver) => take(receiver, 10)));
      await Promise.all(bodies.map((body) => broker.send(queue, text(body))));
      expect((await taken).flat().sort()).toEqual(bodies.sort());
    });

    it.each(['receiver', 'broker'])('delivers again what was held when its %s closed', async (closed) => {
      for (const body of ['done', 'held']) await broker.send(queue, text(body));
      const receiver = await broker.receiver({ queue });
      await take(receiver);
      await next(receiver);
      await (closed === 'broker' ? broker : receiver).close();
      expect(await next(await (await open()).receiver({ queue }))).toMatchObject({ body: 'held', deliveryCount: 2 });
    });

    it('moves a poison message to the back-out queue', async () => {
      const poison = text('poison', { properties: { id: 1n }, correlationId: 'night' });
      await broker.send(queue, poison);
      const receiver = await broker.receiver({ queue });
      for (let count = 1; count <= harness.backoutThreshold; count++) {
        const delivery = await next(receiver);
        expect(delivery.deliveryCount).toBe(count);
        await delivery.reject();
      }
      await broker.send(queue, text('good'));
      expect(await take(receiver)).toEqual(['good']);
      expect(await next(await broker.receiver({ queue: harness.backoutQueue(queue) }))).toMatchObject(poison);
    });

    it('stops waiting when aborted, and loses nothing by it', async () => {
      const receiver = await broker.receiver({ queue });
      expect(await receiver.next(AbortSignal.timeout(20))).toBeUndefined();
      await broker.send(queue, text('a'));
      expect(await receiver.next(AbortSignal.abort())).toBeUndefined();
      expect(await next(receiver)).toMatchObject({ body: 'a', deliveryCount: 1 });
    });

    it.each(['receiver', 'broker'])('stops waiting when the %s is closed', async (closed) => {
      const receiver = await broker.receiver({ queue });
      const waiting = receiver.next(never);
      await (closed === 'broker' ? broker : receiver).close();
      expect(await waiting).toBeUndefined();
    });

    it('sends while more receivers wait than Node has pool threads', async () => {
      const receivers = await Promise.all(Array.from({ length: 6 }, () => broker.receiver({ queue })));
      const taken = Promise.all(receivers.map((receiver) => take(receiver)));
      for (const _ of receivers) await broker.send(queue, text('a'));
      expect((await taken).flat()).toHaveLength(6);
    });

    it('gives every subscriber what is published from then on, in order and with its topic', async () => {
      await publish('a', 'early');
      const subscribers = [
        await broker.receiver({ topic: `${root}/#` }),
        await broker.receiver({ topic: `${root}/#` }),
      ];
      const first = { topic: `${root}/a/b`, ...text('1', { properties: { id: 1n }, correlationId: 'night' }) };
      await broker.publish([first, ...['2', '3'].map((body) => ({ topic: `${root}/c`, ...text(body) }))]);
      await broker.publish([]);
      for (const subscriber of subscribers) {
        const delivery = await next(subscriber);
        expect(delivery).toMatchObject(first);
        expect(delivery.properties).toEqual(first.properties);
        await delivery.acknowledge();
        expect(await take(subscriber, 2)).toEqual(['2', '3']);
      }
    });

    it('filters publications by topic and selector', async () => {
      const subscriber = await broker.receiver({ topic: `${root}/+/failed`, selector: 'id > 1' });
      await publish('job/completed', 'wrong leaf', { properties: { id: 2 } });
      await publish('job/step/failed', 'too deep', { properties: { id: 2 } });
      await publish('job/failed', 'not selected', { properties: { id: 1 } });
      await publish('job/failed', 'wanted', { properties: { id: 2 } });
      expect(await take(subscriber)).toEqual(['wanted']);
    });

    it('publishes none of a batch if one cannot be published', async () => {
      const subscriber = await broker.receiver({ topic: root });
      const batch = [text('good'), text('bad', { priority: 10 })].map((message) => ({ topic: root, ...message }));
      await expect(broker.publish(batch)).rejects.toThrow();
      await broker.publish([{ topic: root, ...text('later') }]);
      expect(await take(subscriber)).toEqual(['later']);
    });

    it('delivers a rejected publication again', async () => {
      const subscriber = await broker.receiver({ topic: `${root}/#` });
      await publish('a', 'again');
      await (await next(subscriber)).reject();
      expect(await next(subscriber)).toMatchObject({ body: 'again', deliveryCount: 2 });
    });

    it('keeps publications for a durable subscriber that is away, and for no other', async () => {
      const [passing, durable] = [{ topic: `${root}/#` }, { topic: `${root}/#`, durableName: root }];
      const client = await open();
      await client.receiver(passing);
      const subscriber = await client.receiver(durable);
      for (const body of ['done', 'held']) await publish('a', body);
      await take(subscriber);
      await next(subscriber);
      await client.close();
      await publish('a', 'away');
      const returned = [await broker.receiver(durable), await broker.receiver(passing)];
      await publish('a', 'back');
      expect(await take(returned[0], 3)).toEqual(['held', 'away', 'back']);
      expect(await take(returned[1])).toEqual(['back']);
    });

    it('removes a durable subscription with what it holds, and one that is gone already', async () => {
      const durable = { topic: `${root}/#`, durableName: root };
      await (await broker.receiver(durable)).close();
      await publish('a', 'held');
      await broker.unsubscribe(root);
      await broker.unsubscribe(root);
      await publish('a', 'unheard');
      const subscriber = await broker.receiver(durable);
      await publish('a', 'new');
      expect(await take(subscriber)).toEqual(['new']);
    });

    it('lets a durable subscription change its topic and selector', async () => {
      await (await broker.receiver({ topic: `${root}/old`, durableName: root })).close();
      const subscriber = await broker.receiver({ topic: `${root}/new`, selector: 'wanted', durableName: root });
      await publish('old', 'old topic', { properties: { wanted: true } });
      await publish('new', 'not selected');
      await publish('new', 'new', { properties: { wanted: true } });
      expect(await take(subscriber)).toEqual(['new']);
    });

    const { interrupt } = harness;
    if (!interrupt) return;

    it('loses nothing and carries on by itself when the broker goes away', async () => {
      const receiver = await broker.receiver({ queue });
      const subscriber = await broker.receiver({ topic: `${root}/#`, durableName: root });
      for (const body of ['done', 'kept']) await broker.send(queue, text(body));
      await take(receiver);
      await publish('a', 'published');
      const waiting = take(await broker.receiver({ queue: `${queue}.IDLE` }));

      await interrupt(() => expect(broker.send(queue, text('refused'))).rejects.toThrow());

      const send = () => broker.send(`${queue}.IDLE`, text('after'));
      await send().catch(send);
      expect(await waiting).toEqual(['after']);
      expect(await take(receiver)).toEqual(['kept']);
      expect(await take(subscriber)).toEqual(['published']);
    });
  });
}
