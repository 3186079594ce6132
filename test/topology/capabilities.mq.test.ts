import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { startQueueManager } from '../support/queue-manager.js';
import { DISPATCHER, topology } from '../support/topology.js';
import { jobStep, v, xjcl } from '../support/xjcl.js';

const application = {
  'index.js': `export default { artifacts: {
    Where: ({ job }) => ({ run() { job.exitStatus = process.env.SERVER; } }) } };`,
  'jobs/work.xml': xjcl(
    `<job-scheduling-criteria><required-capability expression="${v('needs')}"/></job-scheduling-criteria>`,
    jobStep('a', 'Where'),
  ),
};

test('over MQ, a job reaches the executor that has what it requires, and waits until there is one', async () => {
  const manager = await startQueueManager('MQS1');
  onTestFinished(manager.stop);
  const connection = `<properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${manager.port}"/>`;
  const mq = `<jmsConnectionFactory id="batchConnectionFactory">${connection}</jmsConnectionFactory>
    <jmsQueue id="batchJobSubmissionQueue"><properties.wmqJms baseQueueName="JSR.BATCH.QUEUE"/></jmsQueue>`;
  const executor = `${mq}<batchJmsExecutor/><jmsActivationSpec id="batchActivationSpec">${connection}</jmsActivationSpec>`;
  const { start } = topology(`sqlite:${join(tempFolder(), 'jobs.db')}`, application, '', manager.environment);
  const { submit, until, endOf } = await start('plain', DISPATCHER + executor);

  const early = await submit('work', { needs: 'db2' });
  await until(early, ({ waiting }) => waiting?.includes('No live executor has what it requires: db2'));
  await start('mainframe', `${executor}<zbatch><capability name="db2"/></zbatch>`);
  expect((await endOf(early)).exitStatus).toBe('mainframe');

  const ids = await Promise.all(['db2 IS NULL', 'db2', 'db2 IS NULL', 'db2'].map((needs) => submit('work', { needs })));
  const places = (await Promise.all(ids.map(endOf))).map(({ exitStatus }) => exitStatus);
  expect(places).toEqual(['plain', 'mainframe', 'plain', 'mainframe']);
}, 240_000);
