import { once } from 'node:events';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { MAX_BODY_BYTES } from '../../../src/server/rest/limits.js';
import { LIBERTY, restSite, signedIn } from '../../support/rest.js';

const start = restSite();

const JSON_TYPE = { 'Content-Type': 'application/json' };

const APIS = [
  {
    submit: 'POST /api/v1/jobs',
    malformed: 400,
    hello: (parameters) => ({ application: 'payroll', job: 'hello', parameters }),
  },
  {
    submit: `POST ${LIBERTY}/jobinstances`,
    malformed: 500,
    hello: (jobParameters) => ({ applicationName: 'payroll', jobXMLName: 'hello', jobParameters }),
  },
];

describe.each(APIS)('$submit', ({ submit, malformed, hello }) => {
  test('refuses malformed JSON without quoting it', async () => {
    const server = await start();
    for (const body of ['{"password": tiger}', '{"a":"tiger",}', '{"a":"tiger', '\0', '['.repeat(100_000)]) {
      const { status, text } = await server.call(submit, { body, headers: JSON_TYPE });
      expect([status, text]).toEqual([malformed, expect.stringContaining('ZBT7404E')]);
      expect(text).not.toContain('tiger');
    }
    expect((await server.call(submit, { body: '{"a":1,}', headers: JSON_TYPE })).text).toContain('at character 8');
    expect((await server.call(submit, { body: 'null', headers: JSON_TYPE })).status).toBe(400);
    expect((await server.call(submit, { json: hello() })).status).toBe(201);
  });

  test('refuses an oversized body, whether or not it states its length', async () => {
    const server = await start();
    const body = Buffer.alloc(MAX_BODY_BYTES + 1, ' ');

    for (const init of [{ body }, { body: Readable.from([body, body]), duplex: 'half' }]) {
      const { status, text } = await server.call(submit, { ...init, headers: JSON_TYPE });
      expect([status, text]).toEqual([413, expect.stringContaining(`${MAX_BODY_BYTES} bytes`)]);
    }
    body.write(JSON.stringify(hello()));
    expect((await server.call(submit, { body: body.subarray(0, -1), headers: JSON_TYPE })).status).toBe(201);
  });

  test('reads JSON as editors save it, and refuses bytes that it would have to guess at', async () => {
    const server = await start();
    const text = JSON.stringify(hello({ say: 'größe' }), null, 2).replaceAll('\n', '\r\n');
    const send = (body, headers = {}) => server.call(submit, { body, headers: { ...JSON_TYPE, ...headers } });
    await send(Buffer.from(`\uFEFF${text}`));
    await send(Buffer.from(`\uFEFF${text}`, 'utf16le'));
    await send(Buffer.from(text, 'latin1'), { 'Content-Type': 'application/json; charset=ISO-8859-1' });

    for (const id of [1, 2, 3]) expect((await server.service.execution(id)).jobParameters).toEqual({ say: 'größe' });
    expect(await send(Buffer.from(text, 'latin1'))).toMatchObject({
      status: 400,
      text: expect.stringContaining('UTF-8'),
    });
    expect((await send(text, { 'Content-Type': 'application/json; charset=klingon' })).status).toBe(415);
    expect((await send(text, { 'Content-Encoding': 'gzip' })).status).toBe(415);
  });

  test('gives a job a 64 KB multibyte parameter whole, and refuses one over the limit', async () => {
    const server = await start();
    const say = '金😀é'.repeat(7300);
    await server.call(submit, { json: hello({ say }) });

    expect((await server.call('GET /api/v1/executions/1?wait=100')).body.parameters).toEqual({ say });
    expect((await server.call(`GET ${LIBERTY}/jobexecutions/1`)).body.jobParameters).toEqual({ say });
    expect((await server.call('GET /api/v1/executions/1/log')).text).toContain(`   ${say}\n`);
    const refused = await server.call(submit, { json: hello({ say: say.repeat(4) }) });
    expect([refused.status, refused.text]).toEqual([400, expect.stringContaining('over 262144 bytes')]);
    expect(await server.service.count({})).toBe(1);
  });
});

test('200 submits at once, to two servers of one repository, all run once', async () => {
  const first = await start();
  const servers = [first, await start({ home: first.home, maxJobs: 1 })];
  const answers = await Promise.all(
    Array.from({ length: 200 }, (_, n) => {
      const { submit, hello } = APIS[n % 2];
      return servers[n < 150 ? 0 : 1].call(submit, { json: hello({ exit: `${n}` }) });
    }),
  );

  expect(answers.map(({ status }) => status)).toEqual(Array(200).fill(201));
  for (const [n, { body }] of answers.entries()) {
    const [{ executionId }, ...others] = await first.service.executions(body.instanceId);
    const { batchStatus, exitStatus } = await servers[n < 150 ? 0 : 1].service.waitFor(executionId);
    expect([batchStatus, exitStatus, others]).toEqual(['COMPLETED', `${n}`, []]);
  }
  expect((await first.call('GET /api/v1/jobs?limit=0')).body.total).toBe(200);
});

test("only Liberty's API takes JSON under another type, as curl -d sends it", async () => {
  const server = await start();
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
  const answers = APIS.map(({ submit, hello }) => server.call(submit, { body: JSON.stringify(hello()), headers }));

  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([415, 201]);
});

test('a broken form is refused', async () => {
  const server = await start();
  const part = (name, more = '') => `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n{}\r\n`;
  const forms = [
    ['', `${part('jobdata')}--b--`],
    ['; boundary=b', part('jobdata')],
    ['; boundary=b', part('jsl', '; filename="job.xml"')],
    ['; boundary=b', `${part('jsl')}${part('jsl')}--b--`],
    ['; boundary=b', `${part('jsl', '\r\nContent-Type: text/xml; charset=klingon')}--b--`],
  ];

  for (const [boundary, body] of forms) {
    const headers = { 'Content-Type': `multipart/form-data${boundary}` };
    const { status, text } = await server.call(APIS[1].submit, { body, headers });
    expect([status, text], body).toEqual([400, expect.stringContaining('ZBT7408E')]);
  }
});

test('a client that goes away in the middle of its body starts nothing', async () => {
  const server = await start();
  const headers = { ...signedIn('batchAdmin'), ...JSON_TYPE, 'Content-Length': 1000 };
  const sending = request(`${server.url}/api/v1/jobs`, { method: 'POST', headers }).on('error', () => {});
  sending.write(JSON.stringify(APIS[0].hello()));
  const [, response] = await once(server.http, 'request');
  sending.destroy();
  await once(response, 'close');

  expect((await server.call('GET /api/v1/jobs')).body.total).toBe(0);
});

test("another site's page changes nothing, though the browser adds credentials", async () => {
  const server = await start();
  await server.run('halt');
  const changes = [
    ...APIS.map(({ submit, hello }) => [submit, hello()]),
    ['POST /api/v1/jobs/1/abandon'],
    [`PUT ${LIBERTY}/jobinstances/1?action=restart`],
    [`DELETE ${LIBERTY}/v2/jobinstances?jobInstanceId=1`],
  ];
  const foreign = [
    { Origin: 'http://127.0.0.1:1' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { 'Sec-Fetch-Site': 'same-site' },
  ];

  for (const headers of foreign) {
    for (const [change, json] of changes) expect((await server.call(change, { json, headers })).status).toBe(403);
  }
  const preflight = await server.call('OPTIONS /api/v1/jobs', { as: '', headers: foreign[0] });
  expect([preflight.status, preflight.headers.get('Access-Control-Allow-Origin')]).toEqual([403, null]);
  expect((await server.call('GET /api/v1/jobs')).body.items).toMatchObject([{ batchStatus: 'STOPPED', executions: 1 }]);
  const own = { Origin: server.url, 'Sec-Fetch-Site': 'same-origin' };
  expect((await server.call('POST /api/v1/jobs/1/abandon', { headers: own })).status).toBe(200);
});

test('a wrong password gets a challenge, and guessing is throttled', async () => {
  const server = await start();
  const guess = () => server.call('GET /api/v1/me', { headers: { Authorization: `Basic ${btoa('guest:wrong')}` } });

  expect((await guess()).headers.get('WWW-Authenticate')).toMatch(/^Basic realm="test"/);
  for (let tries = 0; tries < 5; tries++) await guess();
  const { status, headers } = await guess();
  expect([status, headers.has('Retry-After')]).toEqual([429, true]);
});
