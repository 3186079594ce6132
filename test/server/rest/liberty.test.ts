import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { job, LIBERTY, restSite, step } from '../../support/rest.js';

const start = restSite();

const DATE = expect.stringMatching(/^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d\.\d{3} [+-]\d{4}$/);

/** Field for field, in order. */
const expectFields = (actual, expected) => expect(Object.entries(actual)).toEqual(Object.entries(expected));

const submit = (server, json, options = {}) => server.call(`POST ${LIBERTY}/jobinstances`, { json, ...options });

test("a submit as batchManager sends it gives Liberty's instance, and its execution exists at once", async () => {
  const server = await start();
  const unused = { moduleName: '', componentName: '', jobXML: '' };
  const json = { applicationName: 'payroll', jobXMLName: 'hello.xml', jobParameters: { a: 'é' }, ...unused };
  const { status, headers, text, body } = await submit(server, json, { as: 'batchSubmitter' });
  const self = `${server.url}${LIBERTY}/jobinstances/1`;

  expect(status).toBe(201);
  expect(headers.get('Content-Type')).toBe('application/json; charset=UTF-8');
  expect(text).toMatch(/^\{\n +"jobName": "hello",\n/);
  expectFields(body, {
    jobName: 'hello',
    instanceId: 1,
    appName: 'payroll#payroll.war',
    submitter: 'batchSubmitter',
    batchStatus: expect.stringMatching(/^START/),
    jobXMLName: 'hello.xml',
    instanceState: expect.stringMatching(/^(SUBMITTED|DISPATCHED)$/),
    lastUpdatedTime: DATE,
    _links: [
      { rel: 'self', href: self },
      { rel: 'job logs', href: `${self}/joblogs` },
    ],
  });
  expect((await server.call(`GET ${LIBERTY}/jobinstances/1/jobexecutions`)).body).toMatchObject([
    { jobParameters: { a: 'é' } },
  ]);
});

test.each([
  [{ moduleName: 'payroll.jar' }, 'payroll#payroll.jar'],
  [{ applicationName: 'payroll', moduleName: 'jobs.war', componentName: 'Bean' }, 'payroll#jobs.war#Bean'],
])('%j is shown as %s', async (names, appName) => {
  expect((await submit(await start(), { ...names, jobXMLName: 'hello' })).body.appName).toBe(appName);
});

test("an execution has Liberty's fields, and its links keep the caller's version", async () => {
  const server = await start();
  await server.run('hello', { exit: '4 late' });
  const base = `${server.url}${LIBERTY}/v3`;
  const { body } = await server.call(`GET ${LIBERTY}/v3/jobexecutions/1`);

  expectFields(body, {
    jobName: 'hello',
    executionId: 1,
    instanceId: 1,
    batchStatus: 'COMPLETED',
    exitStatus: '4 late',
    createTime: DATE,
    endTime: DATE,
    lastUpdatedTime: DATE,
    startTime: DATE,
    jobParameters: { exit: '4 late' },
    restUrl: `${base}/`,
    serverId: 'host/usr/test',
    logpath: expect.stringMatching(/joblogs\/hello\/[\d-]+\/instance\.1\/execution\.1\/$/),
    stepExecutions: [expect.anything()],
    _links: [
      { rel: 'self', href: `${base}/jobexecutions/1` },
      { rel: 'job instance', href: `${base}/jobinstances/1` },
      { rel: 'step executions', href: `${base}/jobexecutions/1/stepexecutions` },
      { rel: 'job logs', href: `${base}/jobexecutions/1/joblogs` },
      { rel: 'stop url', href: `${base}/jobexecutions/1?action=stop` },
    ],
  });
  expectFields(body.stepExecutions[0], {
    stepExecutionId: 1,
    stepName: 'work',
    batchStatus: 'COMPLETED',
    exitStatus: 'COMPLETED',
    stepExecution: `${base}/jobexecutions/1/stepexecutions/work`,
  });
  expect((await server.call(`GET ${LIBERTY}/`)).body).toEqual({
    _links: [{ rel: 'job instance', href: `${server.url}${LIBERTY}/jobinstances` }],
  });
});

test('a job that waits its turn has empty strings and no steps, and stops at once', async () => {
  const server = await start({ maxJobs: 1 });
  await server.hold();
  await server.submit('hello');

  const absent = { exitStatus: '', startTime: '', endTime: '', serverId: '', logpath: '', stepExecutions: [] };
  expect((await server.call(`GET ${LIBERTY}/jobexecutions/2`)).body).toMatchObject(absent);
  expect((await server.call(`GET ${LIBERTY}/jobexecutions/2/stepexecutions`)).body).toEqual([]);
  expect((await server.call(`PUT ${LIBERTY}/jobinstances/2?action=stop`)).status).toBe(200);
  expect((await server.service.waitFor(2)).batchStatus).toBe('STOPPED');
});

test('steps are an array that ends in links, with metrics as strings, by every route to them', async () => {
  const server = await start();
  await server.run('count', { count: '5' });
  await server.run('parts');
  const { body } = await server.call(`GET ${LIBERTY}/jobexecutions/1/stepexecutions`);
  const thread = {
    batchStatus: 'COMPLETED',
    startTime: DATE,
    endTime: DATE,
    exitStatus: 'COMPLETED',
    metrics: expect.anything(),
  };

  expect(body).toHaveLength(2);
  expectFields(body[0], {
    stepExecutionId: 1,
    stepName: 'work',
    executionId: 1,
    instanceId: 1,
    ...thread,
    partitions: [],
  });
  expectFields(body[0].metrics, {
    READ_COUNT: '5',
    WRITE_COUNT: '2',
    COMMIT_COUNT: '3',
    ROLLBACK_COUNT: '0',
    READ_SKIP_COUNT: '0',
    PROCESS_SKIP_COUNT: '3',
    FILTER_COUNT: '0',
    WRITE_SKIP_COUNT: '0',
  });
  expect(body[1]._links.map(({ rel }) => rel)).toEqual(['job execution', 'job instance']);
  for (const path of [
    'stepexecutions/1',
    'jobexecutions/1/stepexecutions/work',
    'jobinstances/1/jobexecnum/0/stepexecutions/work',
  ]) {
    expect((await server.call(`GET ${LIBERTY}/${path}`)).body).toEqual(body);
  }
  const [{ partitions }] = (await server.call(`GET ${LIBERTY}/jobexecutions/2/stepexecutions`)).body;
  expect(partitions).toHaveLength(2);
  const { metrics, ...run } = thread;
  expectFields(partitions[1], { partitionNumber: 1, ...run, restUrl: '', serverId: '', metrics });
});

test('a restart drops earlier parameters unless it reuses them, and executions are numbered from 0', async () => {
  const server = await start();
  const jes = { 'com.ibm.ws.batch.submitter.jobName': 'PAY1    ', 'com.ibm.ws.batch.submitter.jobId': 'JOB00042' };
  await server.run('halt', { a: '1', b: '1' });
  await server.call(`PUT ${LIBERTY}/jobinstances/1?action=restart&reusePreviousParams=true`, {
    json: { jobParameters: { b: '2' } },
  });
  await server.service.waitFor(2);
  const restarted = await server.call(`PUT ${LIBERTY}/jobexecutions/2?action=restart&reusePreviousParams=`, {
    json: { jobParameters: jes },
  });
  await server.service.waitFor(3);

  expect(restarted).toMatchObject({ status: 200, body: { instanceId: 1, _links: { length: 2 } } });
  const executions = (await server.call(`GET ${LIBERTY}/jobinstances/1/jobexecutions`)).body;
  expect(executions.map(({ jobParameters }) => jobParameters)).toEqual([jes, { a: '1', b: '2' }, { a: '1', b: '1' }]);
  expect((await server.call(`GET ${LIBERTY}/jobinstances/1/jobexecutions/1`)).body.executionId).toBe(2);

  const instance = (await server.call(`GET ${LIBERTY}/jobinstances/1`)).body;
  expect(Object.entries(instance).slice(-3, -1)).toEqual([
    ['JESJobName', 'PAY1    '],
    ['JESJobId', 'JOB00042'],
  ]);
  expect(instance._links.slice(2)).toEqual(
    [2, 1, 0].map((n) => ({ rel: 'job execution', href: `${server.url}${LIBERTY}/jobinstances/1/jobexecutions/${n}` })),
  );
  expect((await server.call(`GET ${LIBERTY}/jobinstances`)).body).toEqual([instance]);
  expect((await server.call(`GET ${LIBERTY}/jobexecutions/1/jobinstance`)).body).not.toHaveProperty('JESJobId');
});

test.each([
  ['jobinstances', 0],
  ['jobexecutions', 1],
])('a stop by %s reaches a job on another server with no redirect', async (kind, steps) => {
  const executor = await start();
  const dispatcher = await start({ home: executor.home });
  await executor.hold();
  const { status, body } = await dispatcher.call(`PUT ${LIBERTY}/${kind}/1?action=stop&permitRedirect=true`, {
    redirect: 'manual',
  });

  expect(status).toBe(200);
  expect(body).toMatchObject({
    executionId: 1,
    batchStatus: expect.stringMatching(/^STOPP/),
    stepExecutions: { length: steps },
  });
  expect((await dispatcher.service.waitFor(1)).batchStatus).toBe('STOPPED');
});

test('inline job XML wins over a name, in JSON and in a form, whatever its encoding', async () => {
  const server = await start();
  const xml = job('prämie', step('say'));
  const data = { applicationName: 'payroll', jobXMLName: 'hello' };
  const form = (jobdata, jsl) => {
    const body = new FormData();
    body.append('jobdata', jobdata);
    body.append('jsl', jsl);
    return submit(server, undefined, { body });
  };
  const latin1 = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, 'latin1');

  const answers = [
    await submit(server, { ...data, jobXML: xml }),
    await form(JSON.stringify(data), xml),
    await form(new Blob([JSON.stringify(data)]), new Blob([latin1])),
    await form('{"applicationName":"payroll"}', new Blob([Buffer.from(`\uFEFF${xml}`, 'utf16le')])),
  ];
  expect(answers.map(({ status, body }) => [status, body.jobName])).toEqual(Array(4).fill([201, 'prämie']));
});

test('a purge removes history and log files, or with purgeJobStoreOnly leaves the files', async () => {
  const server = await start();
  await server.run('hello');
  await server.run('hello');
  const folders = [(await server.service.execution(1)).logPath, (await server.service.execution(2)).logPath];

  expect(await server.call(`DELETE ${LIBERTY}/jobinstances/1?purgeJobStoreOnly=false`)).toMatchObject({
    status: 200,
    text: '',
  });
  await server.call(`DELETE ${LIBERTY}/jobinstances/2?purgeJobStoreOnly=true`);
  expect(folders.map(existsSync)).toEqual([false, true]);
  expect(await server.service.count({})).toBe(0);
});

test("refusals have Liberty's status codes, and a message as plain text", async () => {
  const server = await start();
  await server.run('hello');
  await server.run('halt');
  await server.service.waitFor(
    (await server.service.restart(2, { parameters: {}, keepParameters: false })).executionId,
  );
  await server.hold();
  const hello = { applicationName: 'payroll', jobXMLName: 'hello' };
  const cases = [
    ['GET /jobinstances/99', 400, 'CWWKY0151E: No job instance found for instance id 99.'],
    ['GET /jobinstances/99/jobexecutions', 500, 'CWWKY0151E'],
    ['DELETE /jobinstances/99', 400, 'CWWKY0151E'],
    ['PUT /jobinstances/99?action=stop', 400, 'CWWKY0151E'],
    ['GET /jobinstances/one', 400, 'whole number'],
    ['GET /jobinstances/99999999999999999999', 400, 'instanceId'],
    ['GET /jobinstances/%E0%A4%A', 400, 'whole number'],
    ['GET /jobexecutions/99', 400, 'No job execution has id 99'],
    ['GET /stepexecutions/99', 400, 'No step execution has id 99'],
    ['GET /jobinstances/1/jobexecutions/1', 400, 'no execution number 1'],
    ['GET /jobinstances/1/jobexecutions/2/joblogs', 400, 'is not of job instance 1'],
    ['GET /jobexecutions/1/stepexecutions/<b>', 400, 'no step called "<b>"'],
    ['GET /jobexecutions/1/joblogs?type=pdf', 400, '"text"|"zip"'],
    ['PUT /jobinstances/1', 400, '"stop"|"restart"'],
    ['PUT /jobinstances/1?action=abandon', 400, '"stop"|"restart"'],
    ['POST /jobinstances/1', 400, 'It takes DELETE, GET, HEAD, PUT'],
    ['DELETE /jobinstances?jobInstanceId=1', 400, 'does not take DELETE'],
    ['GET /v5/jobinstances', 404, 'There is nothing at'],
    ['PUT /jobexecutions/2?action=restart', 400, 'not the newest'],
    ['PUT /jobinstances/1?action=stop', 409, 'COMPLETED'],
    ['PUT /jobinstances/1?action=restart', 409, 'has completed'],
    ['PUT /jobinstances/3?action=restart', 409, 'is STARTED'],
    ['DELETE /jobinstances/3', 409, 'is running'],
    ['DELETE /jobinstances/3/joblogs', 409, 'is running'],
    ['POST /jobinstances', 400, '"applicationName" or "moduleName"', { jobXMLName: 'hello', applicationName: '' }],
    ['POST /jobinstances', 400, '"jobXMLName" or "jobXML"', { applicationName: 'payroll' }],
    ['POST /jobinstances', 400, 'jobParameters.n', { ...hello, jobParameters: { n: 1 } }],
    ['POST /jobinstances', 500, 'Did you mean "hello"?', { ...hello, jobXMLName: 'helo' }],
    ['POST /jobinstances', 500, 'No application other', { ...hello, applicationName: 'other' }],
    ['POST /jobinstances', 500, 'is not valid', { ...hello, jobXML: '<job' }],
  ];

  for (const [request, status, words, json] of cases) {
    const answer = await server.call(request.replace(' ', ` ${LIBERTY}`), { json });
    expect.soft([answer.status, answer.text], request).toEqual([status, expect.stringContaining(words)]);
    expect(answer.headers.get('Content-Type')).toBe('text/plain; charset=UTF-8');
  }
  expect(await server.service.count({})).toBe(3);
});
