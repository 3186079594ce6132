import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { job, LIBERTY, reading, restSite, step } from '../../support/rest.js';

const start = restSite();

const submit = (server, json, options = {}) =>
  server.call('POST /api/v1/jobs', { json: { application: 'payroll', ...json }, ...options });
const ended = async (server, executionId) => (await server.call(`GET /api/v1/executions/${executionId}?wait=100`)).body;

test('a job is submitted, awaited and reported with its counts and rejects', async () => {
  const server = await start();
  const { status, headers, body } = await submit(server, { job: 'count', parameters: { count: '6' } });

  expect([status, headers.get('Location'), body]).toEqual([
    201,
    '/api/v1/jobs/1',
    { instanceId: 1, executionId: 1, replayed: false },
  ]);
  const report = await ended(server, 1);
  expect(report).toMatchObject({
    batchStatus: 'COMPLETED',
    returnCode: 0,
    steps: [{ balance: { read: 6, written: 3, skipped: 3 } }],
  });
  expect((await server.call('GET /api/v1/jobs/1')).body).toEqual(report);

  const rejects = async (query) =>
    (await server.call(`GET /api/v1/jobs/1/rejects${query}`)).text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  expect((await rejects('')).map(({ recordNumber }) => recordNumber)).toEqual([1, 3, 5]);
  expect(await rejects('?offset=1&limit=1')).toMatchObject([
    { stepName: 'work', cause: expect.stringContaining('odd 3') },
  ]);
});

test('job text runs too', async () => {
  const server = await start();
  await submit(server, { jobXml: job('inline', step('say')) });
  expect(await ended(server, 1)).toMatchObject({ jobName: 'inline', batchStatus: 'COMPLETED' });
});

test('one idempotency key starts one job, however many send it at once', async () => {
  const server = await start();
  const headers = { 'Idempotency-Key': 'night-1' };
  const answers = await Promise.all(Array.from({ length: 10 }, () => submit(server, { job: 'hello' }, { headers })));

  expect(answers.map(({ status, body }) => `${status} ${body.instanceId} ${body.replayed}`).sort()).toEqual([
    ...Array(9).fill('200 1 true'),
    '201 1 false',
  ]);
  expect(await submit(server, { job: 'halt' }, { headers })).toMatchObject({
    status: 409,
    body: { error: { id: 'ZBT7616E' } },
  });
  const json = { applicationName: 'payroll', jobXMLName: 'hello' };
  expect(await server.call(`POST ${LIBERTY}/jobinstances`, { json, headers })).toMatchObject({
    status: 201,
    body: { instanceId: 1 },
  });
  expect(await server.service.count({})).toBe(1);
});

test('a job is suspended, resumed, stopped, restarted, cancelled, abandoned and purged, and all is audited', async () => {
  const server = await start();
  const act = async (action, json) => {
    const { status, body } = await server.call(`POST /api/v1/jobs/1/${action}`, { json });
    return [status, body.executionId ?? body.error.id];
  };
  const isSuspended = async () => (await server.call('GET /api/v1/jobs/1')).body.suspended;
  await submit(server, { job: 'count', parameters: { a: '1' } });
  await once(server.controller, 'progress');

  expect([await act('suspend'), await isSuspended()]).toEqual([[202, 1], true]);
  expect([await act('resume'), await isSuspended()]).toEqual([[202, 1], false]);
  expect(await act('abandon')).toEqual([409, 'ZBT6112E']);
  expect(await act('stop')).toEqual([202, 1]);
  expect((await ended(server, 1)).batchStatus).toBe('STOPPED');
  expect(await act('restart', { parameters: { b: '2' } })).toEqual([201, 2]);
  expect(await act('cancel')).toEqual([202, 2]);
  expect(await ended(server, 2)).toMatchObject({ batchStatus: 'STOPPED', parameters: { a: '1', b: '2' } });
  expect(await ended(server, 1)).toMatchObject({ executionId: 1, earlierExecutions: [] });
  expect(await act('abandon')).toEqual([200, 2]);
  expect(await act('restart')).toEqual([409, 'ZBT6108E']);
  expect((await server.call('DELETE /api/v1/jobs/1')).status).toBe(204);
  expect((await server.call('GET /api/v1/jobs/1')).status).toBe(404);

  const { items } = (await server.call('GET /api/v1/audit')).body;
  expect(
    items
      .reverse()
      .map(({ action, refusal }) => (refusal ? `no ${action}` : action))
      .join(),
  ).toBe('submit,suspend,resume,no abandon,stop,restart,cancel,abandon,no restart,purge');
  expect(items[0]).toMatchObject({ user: 'batchAdmin', address: '127.0.0.1', instanceId: 1 });
});

test('what a role may not do is audited, and tells nothing of the applications', async () => {
  const server = await start();
  await server.run('hello');
  const unknown = await submit(server, { application: 'other', job: 'hello' }, { as: 'batchMonitor' });
  await server.call('POST /api/v1/jobs/1/stop', { as: 'batchSubmitter' });

  expect(unknown).toMatchObject({ status: 403, body: { error: { id: 'CWWKY0304W' } } });
  expect((await server.call('GET /api/v1/audit?limit=2')).body.items).toMatchObject([
    { user: 'batchSubmitter', action: 'stop', refusal: expect.stringContaining('CWWKY0302W') },
    { user: 'batchMonitor', action: 'submit', refusal: expect.stringContaining('CWWKY0304W') },
  ]);
});

test('a list has the total of what matches and the caller may read', async () => {
  const server = await start();
  for (const name of ['hello', 'halt', 'hello']) await server.run(name, {}, 'batchSubmitter');
  await server.run('hello');
  const list = async (query, as) => {
    const { items, total } = (await server.call(`GET /api/v1/jobs?${query}`, { as })).body;
    return [items.map(({ instanceId }) => instanceId), total];
  };

  expect(await list('limit=2&offset=1')).toEqual([[3, 2], 4]);
  expect(await list('limit=1', 'batchSubmitter')).toEqual([[3], 3]);
  expect(await list('batchStatus=STOPPED,FAILED')).toEqual([[2], 1]);
  expect(await list('jobName=HEL*&ignoreCase=true&submitter=batch*&application=payroll&sort=instanceId')).toEqual([
    [1, 3],
    2,
  ]);
  expect(await list('createdFrom=2020-01-01&createdBefore=2020-01-02T00:00:00Z')).toEqual([[], 0]);
});

test('a long poll answers when the job ends on another server, when time runs out, and when the server closes', async () => {
  const executor = await start();
  const server = await start({ home: executor.home });
  const waitsAre = (count) =>
    vi.waitFor(
      async () => expect((await server.call('GET /metrics')).text).toContain(`{kind="waits"} ${count}`),
      60_000,
    );
  await executor.hold();
  expect((await executor.call('GET /api/v1/executions/1?wait=1')).body).toMatchObject({
    batchStatus: 'STARTED',
    returnCode: null,
  });

  const stopped = ended(server, 1);
  await waitsAre(1);
  await executor.service.control(1, 'stop');
  expect((await stopped).batchStatus).toBe('STOPPED');

  await executor.hold();
  await waitsAre(0);
  const interrupted = ended(server, 2);
  await waitsAre(1);
  server.closing.abort();
  expect((await interrupted).batchStatus).toBe('STARTED');
});

test('a followed log comes as it is written and ends with the job, or is cut if the server closes first', async () => {
  const executor = await start();
  const server = await start({ home: executor.home });
  await executor.hold();
  const follow = async (from) => reading(await from.open('GET /api/v1/executions/1/log?follow=true'));
  const [whole, cut] = [await follow(executor), await follow(server)];

  expect(await whole.until('holding')).not.toContain('let go');
  await cut.until('holding');
  server.closing.abort();
  await expect(cut.until()).rejects.toThrow('terminated');
  await executor.service.control(1, 'stop');
  expect(await whole.until()).toMatch(/let go.*CWWKY0010I/s);
  expect(await whole.until()).toBe((await executor.call('GET /api/v1/executions/1/log')).text);
});

test('a failure shows its whole chain of causes, and a secret is in no reply, log or event', async () => {
  const server = await start();
  const events = reading(await server.open('GET /api/v1/events'));
  await submit(server, {
    job: 'fail',
    secretParameters: { say: 'tiger-one' },
    parameters: { url: 'postgres://u:tiger-two@db/x' },
  });
  const { error, parameters } = await ended(server, 1);
  await server.call(`PUT ${LIBERTY}/jobinstances/1?action=restart&reusePreviousParams=true`, {
    json: { jobParameters: { dbPassword: 'tiger-three' } },
  });
  await ended(server, 2);

  expect(error).toContain(
    `outer ${'x'.repeat(5000)}\nCaused by: Error: middle\nCaused by: Error: root cause: ********`,
  );
  expect(parameters).toEqual({ say: '********', url: 'postgres://u:***@db/x' });
  const paths = ['/api/v1/jobs/1', '/api/v1/jobs', '/api/v1/audit', '/api/v1/executions/2/log', '/metrics'];
  const liberty = ['', '/1/jobexecutions', '/1/jobexecnum/1/stepexecutions/work', '/1/joblogs?type=text'];
  const texts = await Promise.all(
    [...paths, ...liberty.map((path) => `${LIBERTY}/jobinstances${path}`)].map(
      async (path) => (await server.call(`GET ${path}`)).text,
    ),
  );
  const streamed = await events.until('"executionId":2,"jobName":"fail","batchStatus":"FAILED"');
  for (const text of [texts[3], texts.at(-1), streamed]) expect(text).toContain('root cause: ********');
  expect([...texts, streamed].join()).not.toContain('tiger');
});

test('refusals have ordinary status codes, and name the field without quoting its value', async () => {
  const server = await start();
  const hello = { application: 'payroll', job: 'hello' };
  const cases = [
    ['GET /jobs/9', 404, 'No job instance found'],
    ['GET /jobs/9/rejects', 404, 'No job instance found'],
    ['GET /executions/9/log', 404, 'No job execution'],
    ['GET /events?instanceId=9', 404, 'No job instance found'],
    ['GET /nothing', 404, 'There is nothing at /api/v1/nothing'],
    ['PUT /jobs', 405, 'It takes GET, HEAD, POST'],
    ['GET /jobs/1.5', 400, 'In the path, at "instanceId": expected a whole number.'],
    ['GET /jobs?jobname=x', 400, 'The query has no "jobname". Did you mean "jobName"?'],
    ['GET /jobs?batchStatus=DONE', 400, '"STARTING"|'],
    ['GET /jobs?createdFrom=yesterday', 400, 'ISO 8601'],
    ['GET /executions/1?wait=301', 400, 'at most 300'],
    ['POST /jobs', 400, 'either "job" or "jobXml"', { application: 'payroll' }],
    ['POST /jobs', 400, 'Did you mean "secretParameters"?', { ...hello, secretParameter: { pin: 'tiger' } }],
    ['POST /jobs', 400, 'at "parameters.pin": expected string', { ...hello, parameters: { pin: ['tiger'] } }],
    ['POST /jobs', 400, 'expected object, received array', []],
    ['POST /jobs', 400, 'no job of that name', { ...hello, job: '../jobs/hello.xml' }],
  ];

  for (const [request, status, words, json] of cases) {
    const answer = await server.call(request.replace(' ', ' /api/v1'), { json });
    const error = { id: expect.stringMatching(/^[A-Z]+\d{4}E$/), message: expect.stringContaining(words) };
    expect.soft([answer.status, answer.body], request).toEqual([status, { error }]);
    expect(answer.text).not.toContain('tiger');
  }
});
