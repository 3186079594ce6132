import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { LIBERTY, restSite } from '../../support/rest.js';

const start = restSite();

test('health is down while the server is not ready, or its repository fails', async () => {
  const server = await start({ home: tempFolder() });
  const health = () => server.call('GET /health', { as: '' });

  expect(await health()).toMatchObject({ status: 200, text: '{"status":"UP"}' });
  server.state.isReady = false;
  expect(await health()).toMatchObject({ status: 503, text: '{"status":"DOWN"}' });
  server.state.isReady = true;
  await sql`DROP TABLE EXECUTIONLEASE`.execute(server.repository.tables);
  expect((await health()).status).toBe(503);
});

test("a fault of the server's own goes to its log, and the client gets only the incident", async () => {
  const server = await start({ home: tempFolder() });
  await sql`DROP TABLE EXECUTIONLEASE`.execute(server.repository.tables);

  for (const path of ['/api/v1/jobs', `${LIBERTY}/jobinstances`]) {
    const { status, text } = await server.call(`GET ${path}`);
    const [, incident] = /ZBT7411E.*incident (\w+)/.exec(text);
    expect(status).toBe(500);
    expect(text).not.toContain('EXECUTIONLEASE');
    expect(server.logged.pop().text).toMatch(new RegExp(`${incident}: GET ${path} .*EXECUTIONLEASE`, 's'));
  }
});

test('metrics count ended and active executions, records and requests by route', async () => {
  const server = await start();
  await server.run('count', { count: '5' });
  await server.run('halt');
  await server.hold();
  await server.call('GET /api/v1/jobs/99');
  const { headers, text } = await server.call('GET /metrics');

  expect(headers.get('Content-Type')).toMatch(/^text\/plain; version=0\.0\.4/);
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'zbatch_executions_ended_total{job_name="count",batch_status="COMPLETED"} 1',
      'zbatch_executions_ended_total{job_name="halt",batch_status="STOPPED"} 1',
      'zbatch_executions_active{batch_status="STARTED"} 1',
      'zbatch_execution_duration_seconds_count{job_name="count"} 1',
      'zbatch_records_total{job_name="count",outcome="skipped"} 3',
      'zbatch_http_request_duration_seconds_count{method="GET",route="/api/v1/jobs/{instanceId}",status="404"} 1',
      expect.stringMatching(/^zbatch_last_completed_timestamp_seconds\{job_name="count"\} \d{10}/),
      expect.stringMatching(/^process_resident_memory_bytes \d/),
    ]),
  );
});

test('the OpenAPI document has the parameters and bodies that requests are checked by', async () => {
  const { body, text } = await (await start()).call('GET /openapi.json');
  const { paths, components } = body;
  const namesOf = (operation) => operation.parameters.map((parameter) => `${parameter.in} ${parameter.name}`);

  expect(paths['/api/v1/executions/{executionId}'].get.parameters).toMatchObject([
    { name: 'executionId', in: 'path', required: true, schema: { type: 'integer' } },
    { name: 'wait', in: 'query', required: false, schema: { type: 'integer', maximum: 300 } },
  ]);
  expect(namesOf(paths['/api/v1/jobs'].post)).toEqual(['header idempotency-key']);
  expect(namesOf(paths[`${LIBERTY}/v4/jobinstances`].get)).toContain('query jobName');
  expect(namesOf(paths[`${LIBERTY}/v3/jobinstances`].get)).not.toContain('query jobName');
  expect(components.schemas.Submission).toMatchObject({
    properties: { application: { type: 'string', minLength: 1 } },
    additionalProperties: false,
  });
  const references = Array.from(text.matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g), ([, name]) => name);
  expect(new Set(references)).toEqual(new Set(Object.keys(components.schemas)));
});

test('a path of no API goes on to later middleware, and still names the product', async () => {
  const server = await start();
  server.app.use((ctx) => {
    if (ctx.path === '/') ctx.body = 'console';
  });
  const answers = [await server.call('GET /', { as: '' }), await server.call('GET /nothing', { as: '' })];

  expect(answers.map(({ status, headers }) => [status, headers.has('X-Zbatch-Version')])).toEqual([
    [200, true],
    [404, true],
  ]);
});
