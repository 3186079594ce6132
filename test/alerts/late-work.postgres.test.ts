import { createHmac } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { usePostgres } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { DISPATCHER, executor, topology } from '../support/topology.js';
import { defaults, jobStep, props, v, xjcl } from '../support/xjcl.js';
import { startReceiver } from './receiver.js';

const postgres = usePostgres();

const APPLICATION = {
  'index.ts': `import { appendFileSync } from 'node:fs';
    import { job, parameter, step, subscribe, waitForFile } from 'zbatch';
    const wait = { path: parameter('input'), marker: 'done', lateAfter: '0s' };
    export default {
      jobs: [job('post').properties({ 'zbatch.startBy': '1s' }).steps(step('wait').batchlet(waitForFile, wait))],
      subscribers: {
        late: subscribe(['alert/fileLate', 'alert/notStarted'], ({ name, body }) =>
          appendFileSync('heard', name + ' ' + body.alertId + '\\n')),
      },
    };`,
};

const GRID_JOB = xjcl(
  defaults({ within: '1h' }),
  props({ 'zbatch.startBy': v('within') }),
  jobStep('wait', 'waitForFile', props({ path: 'cards', quietPeriod: '0s', 'zbatch.restartable': 'true' })),
);

test('each alert fires once across dispatchers, and reaches a webhook through a restart', async () => {
  const receiver = await startReceiver();
  const repository = await postgres.newDatabase();
  const site = topology(repository, APPLICATION);
  const watching = `${DISPATCHER}<batchJmsEvents/><zbatch>
    <webhook id="ops" url="${receiver.url}/hook" secret="s3cret"><header name="X-Key" value="k"/></webhook></zbatch>`;
  const [one, two, first] = await Promise.all([
    site.start('one', watching),
    site.start('two', watching),
    site.start('first', `${executor()}<batchJmsEvents/>`),
  ]);
  const alerts = async (query = '') => (await two.call(`/alerts${query}`)).items;
  const delivered = (count: number) =>
    eventually(
      async () => receiver.requests,
      ({ length }) => length >= count,
    );

  // The file is late. Its name is a secret.
  const secretParameters = { input: 'cards' };
  const { instanceId } = await one.call('/jobs', { application: 'app', job: 'post', secretParameters });
  const isOfFile = ({ kind }) => kind === 'fileLate';
  const late = (await one.until(instanceId, (job) => job.alerts.some(isOfFile))).alerts.find(isOfFile);
  expect(late).toMatchObject({ open: true, jobName: 'post', stepName: 'wait', messageId: 'ZBT6701W' });
  expect(await (await two.fetch('/metrics')).text()).toContain('zbatch_alerts_open{kind="fileLate",job_name="post"} 1');
  const sent = (await delivered(late.alertId)).find(({ alert }) => isOfFile(alert));
  const signature = createHmac('sha256', 's3cret').update(`${sent.headers['zbatch-timestamp']}.${sent.body}`);
  expect(sent.headers).toMatchObject({ 'x-key': 'k', 'zbatch-signature': `sha256=${signature.digest('hex')}` });
  expect(sent.alert).toEqual({ ...late, text: `ZBT6701W: ${late.message}` });
  expect(sent.body).not.toContain('cards');
  for (const name of ['cards', 'done']) writeFileSync(join(site.workFolder, name), '1\n');
  const { batchStatus, executionId } = await one.endOf(instanceId);
  expect(batchStatus).toBe('COMPLETED');
  expect(await (await one.fetch(`/api/v1/executions/${executionId}/log`)).text()).toContain('ZBT6701W');
  expect(await alerts()).toEqual([]);

  // No executor is left to read these jobs, and the webhook is down.
  await first.stop();
  const taken = receiver.requests.length;
  receiver.answer = (response) => response.writeHead(503).end();
  const queued = [
    await two.submit('post', { input: 'cards' }),
    (await one.call('/jobs', { application: 'app', jobXml: GRID_JOB, parameters: { within: '1ms' } })).instanceId,
  ];
  const waiting = await eventually(alerts, ({ length }) => length === 2);
  expect(waiting.map((alert) => [alert.instanceId, alert.kind]).sort()).toEqual(queued.map((id) => [id, 'notStarted']));
  const listed = await zbatch(site.workFolder, ['alerts', '--repository', `${repository}?tablePrefix=WLP`]);
  expect(listed.stdout).toMatch(/notStarted +open +Job post, instance \d+, had not started by/);
  await delivered(taken + 2);
  await eventually(
    async () =>
      [one, two, first]
        .map(logOf)
        .join()
        .match(/ZBT9770W/g),
    (found) => found?.length >= 1 + late.alertId,
  );
  await Promise.all([one.stop(), two.stop()]);

  const refused = receiver.requests.length;
  receiver.answer = (response) => response.end();
  const last = await site.start('last', watching + executor());
  const retried = (await delivered(refused + 2)).slice(refused);
  expect(retried.map(({ alert }) => alert.alertId).sort()).toEqual(waiting.map(({ alertId }) => alertId).sort());
  for (const id of queued)
    expect(await last.endOf(id)).toMatchObject({ batchStatus: 'COMPLETED', alerts: [{ open: false }] });

  const all = (await last.call('/alerts?state=all')).items;
  const heard = await eventually(
    async () => readFileSync(join(site.workFolder, 'heard'), 'utf8').trim().split('\n'),
    (lines) => new Set(lines).size >= all.length,
  );
  expect([...new Set(heard)].sort()).toEqual(all.map(({ kind, alertId }) => `alert/${kind} ${alertId}`).sort());
  expect(taken).toBe(late.alertId);
  expect(
    [one, two, first, last]
      .map(logOf)
      .join()
      .match(/ZBT9770W|ZBT6701W/g),
  ).toHaveLength(all.length);
});

test('a job that nobody submits raises an alert, which an administrator can close', async () => {
  // Each second stands for a night.
  const server = await startServer({
    xml: `<zbatch><expectedJob job="post" startBy="* * * * * *" timeZone="UTC"/></zbatch>`,
  });
  const access = ['--server', server.url, '--token-file', server.tokenFile, '--ca', server.certificateFile];
  const alerts = (...args: string[]) => zbatch(server.folder, ['alerts', ...args, ...access]);

  await server.printed(/ZBT9772W: Job post was expected to start/);
  expect(await (await server.fetch('/metrics')).text()).toMatch(
    /zbatch_alerts_total{kind="notStarted",job_name="post"} [1-9]/,
  );
  const [newest] = (await alerts('--all', '--json')).json();
  expect(newest).toMatchObject({ kind: 'notStarted', jobName: 'post', instanceId: null });
  expect((await alerts('close', String(newest.alertId), '--json')).json()).toMatchObject({ open: false });
  expect(await alerts('close', '999999')).toMatchObject({ code: 2, stderr: expect.stringContaining('ZBT9774E') });
  expect((await (await server.fetch('/api/v1/audit')).json()).items[1]).toMatchObject({
    action: 'close an alert',
    refusal: null,
  });
});

const logOf = ({ folder }) => readFileSync(join(folder, 'logs/messages.log'), 'utf8');
