import { expect, test, vi } from 'vitest';
import { MAX_OPEN, MAX_QUEUED_EVENT_BYTES } from '../../../src/server/rest/limits.js';
import { reading, restSite } from '../../support/rest.js';

const start = restSite();

const listen = async (server, query = '', as = 'batchAdmin') =>
  reading(await server.open(`GET /api/v1/events${query}`, { as }));

const eventsIn = (text) =>
  Array.from(text.matchAll(/^event: (\w+)\ndata: (.*)$/gm), ([, type, data]) => ({ type, ...JSON.parse(data) }));

test('states, progress and log records come in order', async () => {
  const server = await start();
  const stream = await listen(server);
  await server.submit('count');
  await stream.until('event: progress');
  await server.service.control(1, 'stop');
  const events = eventsIn(await stream.until('"batchStatus":"STOPPED"}\n'));

  const job = { instanceId: 1, executionId: 1, jobName: 'count' };
  expect(events.filter(({ type }) => type === 'state')).toEqual(
    ['STARTING', 'STARTED', 'STOPPING', 'STOPPED'].map((batchStatus) => ({ type: 'state', ...job, batchStatus })),
  );
  expect(events.find(({ type }) => type === 'progress')).toMatchObject({ ...job, stepName: 'work', partition: null });
  expect(events.at(-2)).toMatchObject({ type: 'log', ...job, text: expect.stringContaining('STOPPED') });
});

test('another server tells the same of a job as the one that runs it', async () => {
  const server = await start();
  const other = await start({ home: server.home });
  await server.run('hello');
  const streams = [await listen(server), await listen(other)];
  await server.run('parts', { say: 'two\nlines' });
  await server.submit('count');
  await streams[1].until('"jobName":"count","stepName":"work"');
  await other.service.control(3, 'stop');
  const [here, there] = await Promise.all(
    streams.map(async (stream) => eventsIn(await stream.until('"batchStatus":"STOPPED"}\n'))),
  );

  const ofParts = (events) => events.filter(({ instanceId, type }) => instanceId === 2 && type !== 'progress');
  expect(ofParts(there)).toEqual(ofParts(here));
  expect(ofParts(there).filter(({ text }) => text === 'two\nlines')).toHaveLength(2);
  expect(there.filter(({ instanceId }) => instanceId === 1)).toEqual([]);
  expect(there.findLast(({ type }) => type === 'progress')).toMatchObject({
    instanceId: 3,
    stepName: 'work',
    partition: null,
    records: (await other.service.steps(3))[0].metrics.READ_COUNT,
  });
});

test("a job's text cannot pass for an event", async () => {
  const server = await start();
  const stream = await listen(server, '?types=log');
  const say = '\r\n\nevent: state\ndata: {"batchStatus":"FAILED"}\n\n';
  await server.run('parts', { say });
  const events = eventsIn(await stream.until('CWWKY0010I'));

  expect(new Set(events.map(({ type }) => type))).toEqual(new Set(['log']));
  expect(events.filter(({ text }) => text === say)).toMatchObject(
    [0, 1].map((partition) => ({ stepName: 'work', partition })),
  );
});

test('a stream has only the jobs that its caller may read and asked for', async () => {
  const server = await start({ operationGroups: ['payroll'] });
  const outsiders = await start({ home: server.home, operationGroups: ['ledger'] });
  await server.run('halt');
  const streams = [
    await listen(server, '', 'batchSubmitter'),
    await listen(server, '', 'batchGroupMonitor'),
    await listen(server, '?instanceId=1'),
  ];
  const outside = await listen(outsiders, '', 'batchGroupMonitor');
  await server.run('hello', {}, 'someone');
  await server.run('hello', {}, 'batchSubmitter');
  await server.service.waitFor((await server.service.restart(1, { parameters: {}, keepParameters: true })).executionId);
  await outsiders.run('hello');
  server.closing.abort();
  outsiders.closing.abort();

  const seen = await Promise.all(streams.map(async (stream) => eventsIn(await stream.until())));
  expect(seen.map((events) => [...new Set(events.map(({ instanceId }) => instanceId))])).toEqual([[3], [2, 3, 1], [1]]);
  expect(await outside.until()).not.toContain('"instanceId":4');
});

test('streams are limited for each user and for the server, and one that is dropped leaves nothing behind', async () => {
  const server = await start();
  const listeners = () => ['state', 'log', 'progress'].map((name) => server.controller.listenerCount(name));
  const before = listeners();
  const { perUser } = MAX_OPEN.streams;
  const fill = (user) => Promise.all(Array.from({ length: perUser }, () => listen(server, '', user)));
  const streams = await fill('batchAdmin');

  const refused = await server.call('GET /api/v1/events');
  expect([refused.status, refused.headers.get('Retry-After')]).toEqual([429, '5']);
  for (const user of ['batchMonitor', 'batchSubmitter', 'batchGroupAdmin']) streams.push(...(await fill(user)));
  expect((await server.call('GET /api/v1/events', { as: 'batchGroupMonitor' })).status).toBe(503);

  await Promise.all(streams.map((stream) => stream.close()));
  await vi.waitFor(() => expect(listeners()).toEqual(before), 60_000);
  expect((await server.call('HEAD /api/v1/events')).status).toBe(200);
  await vi.waitFor(() => expect(listeners()).toEqual(before), 60_000);
});

test('a reader that falls behind is told so and let go', async () => {
  const server = await start();
  await server.run('hello');
  const stream = await listen(server);
  const record = { level: 'info', text: 'x'.repeat(MAX_QUEUED_EVENT_BYTES / 8) };
  for (let sent = 0; sent < 20; sent++) server.controller.emit('log', 1, { kind: 'job' }, record);

  expect(server.controller.listenerCount('log')).toBe(0);
  const events = eventsIn(await stream.until());
  expect(events.map(({ type }) => type)).toEqual([...Array(8).fill('log'), 'overflow']);
  expect(events.at(-1).error.id).toBe('ZBT7414E');
});
