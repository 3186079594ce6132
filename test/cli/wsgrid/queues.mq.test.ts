import { randomBytes } from 'node:crypto';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { openMqBroker } from '../../../src/messaging/mq/open-mq-broker.js';
import { QueueListener } from '../../../src/server/wsgrid/queue-listener.js';
import { desk, GRID_APPLICATION, runWsgrid, startWsgrid } from '../../support/compute-grid.js';
import { startQueueManager } from '../../support/queue-manager.js';
import { restSite } from '../../support/rest.js';

const start = restSite(GRID_APPLICATION);
const manager = await startQueueManager();
const broker = openMqBroker(manager.settings);
for (const [name, value] of Object.entries(manager.environment)) vi.stubEnv(name, value);
afterAll(async () => {
  await broker.close();
  await manager.stop();
});

async function site(control = {}) {
  const server = await start();
  const suffix = randomBytes(4).toString('hex').toUpperCase();
  const [inputQueue, outputQueue] = [`WASIQ.${suffix}`, `WASOQ.${suffix}`];
  const service = server.service.as({ name: 'TWS', groups: [], roles: ['batchSubmitter'] });
  function listen(through = broker) {
    const listener = new QueueListener({ ...server, broker: through, inputQueue, outputQueue, service, log() {} });
    onTestFinished(() => listener.close());
    return listener;
  }
  const files = desk({
    'queue-manager-name': manager.name,
    'scheduler-input-queue': inputQueue,
    'scheduler-output-queue': outputQueue,
    ...control,
  });
  return { ...server, ...files, listen, inputQueue, outputQueue, args: [files.control, files.nightly] };
}

/** A scheduler that writes the messages itself. */
async function sender({ inputQueue, outputQueue }) {
  const replies = await broker.receiver({ queue: outputQueue });
  onTestFinished(() => replies.close());
  const put = (message, more = {}) =>
    broker.send(inputQueue, {
      body: typeof message === 'string' ? message : JSON.stringify(message),
      properties: {},
      ...more,
    });
  async function get() {
    const reply = await replies.next(new AbortController().signal);
    await reply.acknowledge();
    return { ...JSON.parse(reply.body), correlationId: reply.correlationId };
  }
  return { put, get, ask: (...request: Parameters<typeof put>) => put(...request).then(get) };
}

const HELLO = { action: 'submit', application: 'payroll', job: 'hello' };

test('WSGrids share two queues, and each gets its own log and return code', async () => {
  const { listen, args, path, write } = await site({ 'submitter-userid': 'tws' });
  listen();
  const slow = startWsgrid(...args, 'say=slow', 'rc=1', `until=${path('go')}`);
  await slow.printed(/said slow/);
  const quick = await runWsgrid(...args, 'say=quick', 'rc=2');
  write('go');
  const said = ({ code, stdout }) => [code, stdout.match(/said \w+/g)];
  expect([await slow.ended, quick].map(said)).toEqual([
    [1, ['said slow']],
    [2, ['said quick']],
  ]);
});

test('WSGrid outlives a restart of the queue manager and of the server, and can then cancel', async () => {
  const { listen, args, path, service } = await site({
    'queue-manager-host': '127.0.0.1',
    'queue-manager-port': manager.port,
  });
  const first = listen();
  const running = startWsgrid(...args, `until=${path('never')}`);
  await running.printed(/said hello/);
  await first.close();
  await manager.restart();
  listen();
  running.cancel();
  const { code, stdout } = await running.ended;
  expect([code, stdout.match(/said hello/g).length, await service.count({})]).toEqual([248, 1, 1]);
});

test('a request that is delivered again starts no second job, even after a purge', async () => {
  const server = await site();
  const { ask } = await sender(server);
  let failures = 1;
  server.listen({
    ...broker,
    send: (...args) => (failures-- > 0 ? Promise.reject(new Error('down')) : broker.send(...args)),
  });
  const request = { ...HELLO, requestId: 'POST-0131', tag: 'one' };
  expect(await ask(request, { correlationId: 'mine' })).toMatchObject({
    jobId: 'hello:000001',
    replayed: true,
    tag: 'one',
    correlationId: 'mine',
  });
  const end = await ask({ action: 'follow', jobId: 'hello:1', log: false, waitSeconds: 100 });
  expect(end).toMatchObject({ ended: true, state: 'ended', returnCode: 0, log: '' });
  expect((await ask({ ...request, parameters: { say: 'other' } })).error.id).toBe('ZBT8602E');

  await server.service.purge(1);
  expect((await ask(request)).error).toMatchObject({ id: 'ZBT8612E', retry: false });
  expect(await server.service.count({})).toBe(0);
});

test('a submission that its cancel has overtaken starts nothing', async () => {
  const server = await site();
  const { ask } = await sender(server);
  server.listen();
  for (const request of [{ action: 'cancel' }, HELLO])
    expect((await ask({ ...request, requestId: 'late' })).error).toMatchObject({
      id: 'ZBT8601E',
      message: expect.stringContaining('ZBT8603I'),
    });
  expect(await server.service.count({})).toBe(0);
});

test("the queue decides who submits, and nothing in a message reaches another user's job", async () => {
  const server = await site();
  const { ask } = await sender(server);
  server.listen();
  const { executionId } = await server.run('hello', { say: 'confidential' }, 'root');
  expect((await ask({ ...HELLO, requestId: 'as root', submitter: 'root' })).error.id).toBe('ZBT8604E');
  const { jobId } = await ask({ ...HELLO, requestId: 'own' }, { properties: { submitter: 'root' } });
  expect((await server.service.instanceWithId(jobId)).submitter).toBe('TWS');

  for (const action of ['follow', 'cancel'])
    expect((await ask({ action, jobId: 'hello:1' })).error.message).toContain('TWS');
  const { log } = await ask({ action: 'follow', jobId, position: `${executionId}.0.0`, waitSeconds: 100 });
  expect([log.includes('JobInstance id = 2'), log.includes('confidential')]).toEqual([true, false]);
});

test('a wrong message is answered with its fault, and holds up no other', async () => {
  const server = await site();
  const { ask } = await sender(server);
  server.listen();
  expect((await ask('submit hello')).error.id).toBe('ZBT8605E');
  expect((await ask('null')).error.retry).toBe(false);
  expect(await ask({ ...HELLO, tag: 't' })).toMatchObject({
    tag: 't',
    error: { message: expect.stringContaining('requestId') },
  });
  expect((await ask(`${JSON.stringify({ ...HELLO, requestId: 'padded' })}  \0\0`)).jobId).toBe('hello:000001');
});

test('with no server WSGrid gives -16, and its request has expired', async () => {
  const server = await site({ timeout: 300, 'reconnect-timeout': 1 });
  expect(await runWsgrid(...server.args)).toMatchObject({
    code: 240,
    stderr: expect.stringMatching(/ZBT8729E.*request-id=/),
  });
  const { ask } = await sender(server);
  server.listen();
  expect((await ask({ ...HELLO, requestId: 'next' })).jobId).toBe('hello:000001');
});

test('an answer that is not a reply gives -1', async () => {
  const { args, inputQueue, outputQueue } = await site();
  const running = startWsgrid(...args);
  const requests = await broker.receiver({ queue: inputQueue });
  onTestFinished(() => requests.close());
  const { correlationId } = await requests.next(new AbortController().signal);
  await broker.send(outputQueue, { body: 'OK', properties: {}, correlationId });
  expect(await running.ended).toMatchObject({ code: 255, stderr: expect.stringContaining('ZBT8728E') });
});
