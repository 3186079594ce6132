import { expect, test } from 'vitest';
import { zbatch } from '../../support/cli.js';
import { eventually } from '../../support/eventually.js';
import { tempFolder } from '../../support/folders.js';
import { jobXml } from '../../support/job-xml.js';
import { useQueues } from '../../support/queues.js';
import { startServer } from '../../support/server.js';
import { jobsOf } from '../../support/server-jobs.js';

const mq = useQueues();

function copyJob(reader: object, writer: object) {
  const listed = (values: object) =>
    `<properties>${Object.entries(values)
      .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
      .join('')}</properties>`;
  const streams = `<reader ref="mqReader">${listed(reader)}</reader><writer ref="mqWriter">${listed(writer)}</writer>`;
  return jobXml(`<step id="copy"><chunk>${streams}</chunk></step>`);
}

test('on a server the grant gives the connection and the queues, and a stop ends a wait', async () => {
  const parameter = (name: string) => `#{jobParameters['${name}']}`;
  const job = copyJob({ queue: 'IN', wait: parameter('wait') }, { queue: parameter('to'), port: parameter('port') });
  const jobs = jobsOf(
    await startServer({
      xml: `<jmsConnectionFactory id="mq"><properties.wmqJms hostName="127.0.0.1" port="${mq.manager.port}"/></jmsConnectionFactory>
        <zbatch><grant application="app" connectionFactoryRef="mq" queue="PAY.*"/></zbatch>`,
      applications: { app: { 'jobs/nightly.xml': job } },
    }),
  );
  await mq.put('IN', ['1', '2']);
  expect((await jobs.run('nightly', { to: 'PAYROLL' })).error).toContain('ZBT9144E');
  expect((await jobs.run('nightly', { to: 'PAY.EU', port: `${mq.manager.port}` })).error).toContain('ZBT9143E');

  const waiting = await jobs.submit('nightly', { to: 'PAY.EU', wait: '600' });
  const received = [];
  await eventually(async () => expect(received.push(...(await mq.texts('PAY.EU')))).toBe(2));
  await jobs.act(waiting, 'stop');
  expect((await jobs.ended(waiting)).batchStatus).toBe('STOPPED');
  expect([received, await mq.texts('IN')]).toEqual([['1', '2'], []]);
});

test('a dry run shows the messages and changes no queue', async () => {
  await mq.put('DRY', ['first', 'second']);
  const cwd = tempFolder({ 'copy.xml': copyJob(mq.on('DRY'), mq.on('DRY.OUT')) });
  const { code, stdout, stderr } = await zbatch(cwd, ['run', 'copy.xml', '--dry-run']);
  expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('second')]);
  const left = [await mq.texts('DRY'), await mq.texts('DRY.OUT'), await mq.texts('DRY.SYNC')];
  expect(left).toEqual([['first', 'second'], [], []]);
});
