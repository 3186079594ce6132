import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import type { Delivery, Receiver } from '../../../src/messaging/broker.js';
import { openMqBroker } from '../../../src/messaging/mq/open-mq-broker.js';
import type { MqSettings } from '../../../src/messaging/mq/settings.js';
import { projectRoot, tempFolder } from '../../support/folders.js';
import { startQueueManager, type TestQueueManager } from '../../support/queue-manager.js';

const text = (body: string) => ({ body, properties: {} });
const next = async (receiver: Receiver) => (await receiver.next(new AbortController().signal)) as Delivery;

function open(settings: MqSettings) {
  const reports: string[] = [];
  const broker = openMqBroker({ report: ({ id }) => reports.push(id), ...settings });
  onTestFinished(() => broker.close());
  return { ...broker, reports };
}

function startScript(root: string, settings: MqSettings, code: string) {
  const module = pathToFileURL(join(root, 'dist/messaging/mq/open-mq-broker.js'));
  const opening = `const broker = (await import('${module}')).openMqBroker(${JSON.stringify(settings)});`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', opening + code], {
    stdio: ['ignore', 'pipe', 2],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, printed: once(child.stdout, 'data').then(String) };
}

describe.each(['ibmmq', 'addon'])('a secured channel through %s', (binding) => {
  let manager: TestQueueManager;
  const right = {
    channel: 'BATCH',
    user: 'fred',
    password: 'sécret',
    sslCipherSuite: '*TLS13',
    keyRepository: '/keys/key.kdb',
    sslPeerName: 'CN=MQS1',
  };
  const send = (changed: MqSettings) =>
    open({ ...manager.settings, binding, ...right, ...changed }).send('Q', text(''));
  beforeAll(async () => {
    const args = '--channel BATCH --user fred --password sécret --cipher ANY_TLS13 --peer-name CN=MQS1';
    manager = await startQueueManager('MQS1', args.split(' '));
  });
  afterAll(() => manager.stop());

  test('takes the right settings, in both modes', async () => {
    await expect(send({})).resolves.toBeUndefined();
    await expect(send({ transportType: 'BINDINGS' })).resolves.toBeUndefined();
  });

  test('tries bindings and then the channel', async () => {
    const transportType = 'BINDINGS_THEN_CLIENT';
    await expect(send({ transportType, channel: 'OTHER' })).resolves.toBeUndefined();
    const environment = { ...manager.environment, ZBATCH_QUEUE_MANAGERS: tempFolder() };
    await expect(send({ transportType: 'BINDINGS', environment })).rejects.toThrow(/reason 205[89]/);
    await expect(send({ transportType, environment })).resolves.toBeUndefined();
  });

  test.each([
    [{ password: 'guess' }, '2035 (MQRC_NOT_AUTHORIZED). Check the user and password'],
    [{ channel: 'OTHER' }, '2540'],
    [{ queueManager: 'OTHER' }, '2058'],
    [{ keyRepository: undefined }, '2381'],
    [{ sslCipherSuite: '*TLS12' }, '2393'],
    [{ sslPeerName: 'CN=OTHER' }, '2398'],
  ])('names the reason for %o', (changed, reason) => expect(send(changed)).rejects.toThrow(`reason ${reason}`));
});

describe('the MQ broker', () => {
  let manager: TestQueueManager;
  beforeAll(async () => {
    const queues = ['--queue', 'KILLED', 'STUCK', 'RESTARTED', 'FROZEN', 'HELD', 'LARGE'];
    manager = await startQueueManager('MQS1', [...queues, '--max-message-length', '1000']);
  });
  afterAll(() => manager.stop());

  test('names a queue that is not defined or too small, and carries on', async () => {
    const broker = open(manager.settings);
    await expect(broker.send('NONE', text('a'))).rejects.toThrow(/MQPUT1 of NONE on queue manager MQS1 .* 2085/);
    await expect(broker.receiver({ queue: 'NONE' })).rejects.toThrow(/MQOPEN of NONE .* 2085/);
    await expect(broker.send('LARGE', text('a'.repeat(1000)))).rejects.toThrow("Raise the queue's MAXMSGL");
    await broker.send('LARGE', text('small'));
    expect((await next(await broker.receiver({ queue: 'LARGE' }))).body).toBe('small');
  });

  test('backs out a batch that the queue manager refuses half way', async () => {
    const broker = open(manager.settings);
    const subscriber = await broker.receiver({ topic: 't' });
    const publish = (...bodies: string[]) => broker.publish(bodies.map((body) => ({ topic: 't', ...text(body) })));
    await expect(publish('first', 'a'.repeat(1000))).rejects.toThrow('2031');
    await publish('later');
    expect((await next(subscriber)).body).toBe('later');
  });

  test('gives back the message of a process that is killed', async () => {
    const broker = open(manager.settings);
    await broker.send('KILLED', text('a'));
    const code =
      "await (await broker.receiver({ queue: 'KILLED' })).next(new AbortController().signal); console.log(1)";
    const { child, printed } = startScript(projectRoot, manager.settings, code);
    await printed;
    child.kill('SIGKILL');
    expect(await next(await broker.receiver({ queue: 'KILLED' }))).toMatchObject({ body: 'a', deliveryCount: 2 });
  });

  test('keeps a poison message when there is no back-out queue', async () => {
    const broker = open({ ...manager.settings, backoutThreshold: 1 });
    await broker.send('STUCK', text('a'));
    const receiver = await broker.receiver({ queue: 'STUCK' });
    await (await next(receiver)).reject();
    const again = await next(receiver);
    await again.acknowledge();
    expect([again.deliveryCount, broker.reports]).toEqual([2, ['ZBT9023W']]);
  });

  test('delivers no second message until the first is settled', async () => {
    const broker = open(manager.settings);
    for (const body of ['a', 'b']) await broker.send('HELD', text(body));
    const receiver = await broker.receiver({ queue: 'HELD' });
    const first = await next(receiver);
    expect(await receiver.next(AbortSignal.timeout(50))).toBeUndefined();
    const second = next(receiver);
    await first.acknowledge();
    await second;
    await first.acknowledge();
    await (await second).reject();
    expect(await next(receiver)).toMatchObject({ body: 'b', deliveryCount: 2 });
  });

  test('fails an acknowledgement that a restart overtook, and delivers the message again', async () => {
    const broker = open(manager.settings);
    await broker.send('RESTARTED', text('a'));
    const receiver = await broker.receiver({ queue: 'RESTARTED' });
    const delivery = await next(receiver);
    await manager.restart();
    await expect(delivery.acknowledge()).rejects.toThrow('2009');
    await broker.send('RESTARTED', text('b'));
    expect((await next(receiver)).body).toBe('a');
    expect(broker.reports).toEqual(['ZBT9020W', 'ZBT9021I']);
  });

  test('keeps the event loop turning while the queue manager is frozen, and gives up on the call', async () => {
    const broker = open({ ...manager.settings, timeoutMs: 1500 });
    manager.signal('SIGSTOP');
    onTestFinished(() => void manager.signal('SIGCONT'));
    await expect(broker.send('FROZEN', text('a'))).rejects.toThrow('ZBT9016E');
  });

  test('tries each address of a connection name list', async () => {
    const gone = await startQueueManager('MQS1');
    await gone.stop();
    const connectionNameList = `127.0.0.1(${gone.port}),127.0.0.1(${manager.port})`;
    await expect(open({ ...manager.settings, connectionNameList }).send('FROZEN', text('a'))).resolves.toBeUndefined();
  });

  test('says how to get a driver that is missing', async () => {
    const root = tempFolder({ 'package.json': '{ "type": "module" }' });
    for (const folder of ['messages', 'messaging', 'packs', 'pack-loader.js', 'zos']) {
      cpSync(join(projectRoot, 'dist', folder), join(root, 'dist', folder), { recursive: true });
    }
    const code = "await broker.send('Q', { body: '', properties: {} }).catch((error) => console.log(error.message))";
    const settings = { ...manager.settings, environment: { ...manager.environment, NODE_PATH: '' } };
    expect(await startScript(root, settings, code).printed).toMatch(/ZBT9010E.*npm install ibmmq/);
    expect(await startScript(root, { ...settings, binding: 'addon' }, code).printed).toMatch(/ZBT9011E.*npm rebuild/);
  });
});
